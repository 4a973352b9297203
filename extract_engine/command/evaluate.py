"""`extract-labeler evaluate`."""

import json
from argparse import Namespace
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..evaluation.scores import Compared, Scores, evaluate
from .console import print_table, say
from .job import samples_in_unit
from .pairing import MICROSECONDS, Pair, read_pairs
from .ranges import Range

JSON_VERSION = 1
TOLERANCE_SAMPLES, TOLERANCE_SECONDS = 5, 0.05
Edges = dict[str, Any] | None  # the median differences, and their unit


def run(parsed: Namespace) -> int:
    notes: list[str] = []
    pairs = read_pairs(parsed, notes)
    units = {pair.in_samples for pair in pairs if pair.labels or pair.truth}
    if len(units) > 1:
        notes.append("Some files count samples and some seconds, so edges and kappa are left out.")
    for note in notes:
        say(f"note: {note}")
    scores = evaluate(
        [
            Compared(own.labels, own.truth, own.extent, _tolerance(parsed.tolerance, own))
            for own in pairs
        ],
        states=parsed.states,
    )
    edges: Edges = None
    if len(units) > 1:
        if "same state" in scores.tallies:
            raise InputError("States are scored by time, so give every file in the same unit.")
        scores = replace(scores, kappa=None)
    elif differences := scores.edge_differences:
        unit, size = ("samples", 1) if units.pop() else ("seconds", MICROSECONDS)
        edges = {"start": differences[0] / size, "end": differences[1] / size, "unit": unit}
    if parsed.json:
        print(json.dumps(_as_json(scores, edges), indent=2))
    else:
        _print(scores, edges)
    return 0


def _tolerance(given: Range | None, pair: Pair) -> float:
    if given is None:
        return TOLERANCE_SAMPLES if pair.in_samples else TOLERANCE_SECONDS * MICROSECONDS
    if pair.recording is not None:
        return given.second * samples_in_unit(given, pair.recording)
    if given.in_seconds == pair.in_samples and (pair.labels or pair.truth):
        unit = "samples" if pair.in_samples else "seconds"
        raise InputError(f"The files count {unit}. Give --tolerance in {unit}, or --recording.")
    return given.second * (MICROSECONDS if given.in_seconds else 1)


def _as_json(scores: Scores, edges: Edges) -> dict[str, object]:
    measures = ("matched", "proposed", "true", "precision", "recall", "f1")
    return {
        "version": JSON_VERSION,
        "scores": {
            rule: {name: getattr(own, name) for name in measures}
            for rule, own in scores.tallies.items()
        },
        "work_left": scores.work_left,
        "kappa": scores.kappa,
        "edge_differences": edges,
    }


def _print(scores: Scores, edges: Edges) -> None:
    rows = [["Right if", "Matched", "Proposed", "True", "Precision", "Recall", "F1"]]
    for rule, own in scores.tallies.items():
        shares = (f"{share:.3f}" for share in (own.precision, own.recall, own.f1))
        rows.append([rule, *map(str, (own.matched, own.proposed, own.true)), *shares])
    print_table(rows)
    if scores.work_left is not None or scores.kappa is not None:
        print()
    if scores.work_left is not None:
        print(f"Work left  {scores.work_left:.3f}")
    if time := scores.tallies.get("same state"):
        print(f"Time right {time.recall:.3f}")
    if scores.kappa is not None:
        print(f"Kappa      {scores.kappa:.3f}")
    if edges:
        print("Edges      starts differ by {start:g}, ends by {end:g} {unit}".format(**edges))
