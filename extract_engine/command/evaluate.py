"""`extract-labeler evaluate`."""

import json
from argparse import Namespace
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from ..core.arrays import Interval
from ..errors import InputError
from ..evaluation.agreement import Agreement
from ..evaluation.metrics import Tally, corrections, tally, tally_marks
from .console import print_table, say
from .pairing import MICROSECONDS, Pair, read_pairs

JSON_VERSION = 1
THRESHOLDS = (0.5, 0.75)

ByLabel = dict[Hashable, tuple[list[Interval], list[Interval]]]


@dataclass(frozen=True)
class Scores:
    tallies: dict[str, Tally]
    work_left: float | None = None
    kappa: float | None = None
    edges: dict[str, Any] | None = None  # the median differences, and their unit


def run(parsed: Namespace) -> int:
    notes: list[str] = []
    pairs = read_pairs(parsed, notes)
    if len({pair.in_samples for pair in pairs if pair.labels or pair.truth}) > 1:
        notes.append("Some files count samples and some seconds, so edges and kappa are left out.")
    for note in notes:
        say(f"note: {note}")
    scores = _score(pairs)
    if parsed.json:
        print(json.dumps(_as_json(scores), indent=2))
    else:
        _print(scores)
    return 0


def _by_label(pairs: list[Pair]) -> list[ByLabel]:
    """For each recording. Names count only if a file has several: "event" may mean "stride"."""
    names = (
        {label.label for pair in pairs for label in pair.labels},
        {label.label for pair in pairs for label in pair.truth},
    )
    by_name = max(map(len, names)) > 1 and bool(names[0] & names[1])
    recordings = []
    for pair in pairs:
        groups: ByLabel = defaultdict(lambda: ([], []))
        for side, own in enumerate(([own for own in pair.labels if own.is_instance], pair.truth)):
            for label in own:
                groups[by_name and label.label][side].append((label.start, label.end))
        recordings.append(groups)
    return recordings


def _score(pairs: list[Pair]) -> Scores:
    truth = [label for pair in pairs for label in pair.truth]
    if not truth:
        raise InputError("The truth holds no instances or marks, so there is nothing to score.")
    if all(label.is_mark for label in truth):
        tallies = (
            tally_marks(own, [start for start, _ in marks])
            for recording in _by_label(pairs)
            for own, marks in recording.values()
        )
        return Scores({"holds a mark": sum(tallies, Tally())})
    pairs = [pair._replace(truth=[own for own in pair.truth if own.is_instance]) for pair in pairs]
    recordings = _by_label(pairs)
    groups = [group for recording in recordings for group in recording.values()]
    by_overlap = {
        f"IoU {threshold}": sum((tally(*group, threshold) for group in groups), Tally())
        for threshold in THRESHOLDS
    }
    work_left = sum(corrections(*group) for group in groups) / (
        2 * sum(len(own) for _, own in groups)
    )
    units = {pair.in_samples for pair in pairs if pair.labels or pair.truth}
    if len(units) > 1:
        return Scores(by_overlap, work_left)
    agreement = Agreement()
    for pair, recording in zip(pairs, recordings, strict=True):
        agreement.add(recording, pair.extent)
    edges: dict[str, Any] | None = None
    if differences := agreement.edge_differences:
        unit, size = ("samples", 1) if units.pop() else ("seconds", MICROSECONDS)
        edges = {"start": differences[0] / size, "end": differences[1] / size, "unit": unit}
    return Scores(by_overlap, work_left, agreement.kappa, edges)


def _as_json(scores: Scores) -> dict[str, object]:
    measures = ("matched", "proposed", "true", "precision", "recall", "f1")
    return {
        "version": JSON_VERSION,
        "scores": {
            rule: {name: getattr(own, name) for name in measures}
            for rule, own in scores.tallies.items()
        },
        "work_left": scores.work_left,
        "kappa": scores.kappa,
        "edge_differences": scores.edges,
    }


def _print(scores: Scores) -> None:
    rows = [["Right if", "Matched", "Proposed", "True", "Precision", "Recall", "F1"]]
    for rule, own in scores.tallies.items():
        shares = (f"{share:.3f}" for share in (own.precision, own.recall, own.f1))
        rows.append([rule, *map(str, (own.matched, own.proposed, own.true)), *shares])
    print_table(rows)
    if scores.work_left is not None:
        print(f"\nWork left  {scores.work_left:.3f}")
    if scores.kappa is not None:
        print(f"Kappa      {scores.kappa:.3f}")
    if scores.edges:
        print(
            "Edges      starts differ by {start:g}, ends by {end:g} {unit}".format(**scores.edges)
        )
