"""`extract-labeler evaluate`."""

import json
from argparse import Namespace
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..core.arrays import Interval
from ..core.labels import Label
from ..core.recording import Recording
from ..errors import InputError
from ..evaluation.metrics import Tally, corrections, tally, tally_marks
from ..formats.labels.entries import Bounds, Entry, LabelSheet
from ..formats.labels.importing import entries_for_lone, read_sheet
from ..formats.labels.placing import place
from ..formats.recordings.reader import open_recording
from .arguments import read_options
from .console import print_table, say

JSON_VERSION = 1
THRESHOLDS = (0.5, 0.75)
# Stands in for a recording that was not given: long enough for any label, in microseconds.
ENDLESS = Recording(np.broadcast_to(0.0, (2**52, 1)), [""], rate=1e6)

Pair = tuple[list[Label], list[Label]]  # the labels and the truth of one recording


def run(parsed: Namespace) -> int:
    sheets = read_sheet(parsed.labels), read_sheet(parsed.truth)
    warnings = [warning for sheet in sheets for warning in sheet.warnings]
    if parsed.recording is None:
        pairs = _without_recordings(*sheets)
    else:
        recording = open_recording(parsed.recording, read_options(parsed)).recording
        labels, truth = (
            _placed(entries_for_lone(sheet, parsed.recording.name, warnings), recording, warnings)
            for sheet in sheets
        )
        pairs = [(labels, truth)]
    for warning in warnings:
        say(f"note: {warning}")
    tallies, work_left = _score(pairs)
    if parsed.json:
        print(json.dumps(_as_json(tallies, work_left), indent=2))
    else:
        _print(tallies, work_left)
    return 0


def _placed(entries: list[Entry], recording: Recording, warnings: list[str]) -> list[Label]:
    """The instances and marks. Here a row with no status is an instance."""
    labels = place(entries, recording, warnings, status="accepted")
    return [label for label in labels if label.is_instance or label.is_mark]


def _without_recordings(labels: LabelSheet, truth: LabelSheet) -> list[Pair]:
    groups = [(labels.entries, truth.entries)]
    if len(labels.recordings) > 1 or len(truth.recordings) > 1:
        if not labels.recordings or not truth.recordings:
            raise InputError(
                "One file covers several recordings and the other names none. Give it a "
                "recording column, or choose one with --recording."
            )
        groups = [(labels.entries_for(name), truth.entries_for(name)) for name in truth.recordings]
        if unscored := [name for name in labels.recordings if not truth.entries_for(name)]:
            say(f"note: Not scored, having no truth: {', '.join(unscored[:10])}.")
    return [_in_one_unit(*group) for group in groups]


def _in_one_unit(labels: list[Entry], truth: list[Entry]) -> Pair:
    for in_samples in (True, False):
        first, second = _measured(labels, in_samples), _measured(truth, in_samples)
        if first is not None and second is not None:
            return _placed(first, ENDLESS, []), _placed(second, ENDLESS, [])
    raise InputError(
        "The two files are not both in samples or both in seconds. Give the recording with "
        "--recording, so that they can be compared."
    )


def _measured(entries: list[Entry], in_samples: bool) -> list[Entry] | None:
    """The entries by their samples or by their seconds, or None if some have none."""
    is_whole = all(
        own.bounds[0].start.isdecimal() and "." not in own.bounds[0].end for own in entries
    )

    def suits(bounds: Bounds) -> bool:
        measure = bounds.convention.measure
        counts_samples = measure == "samples" or (measure in ("plain", "unknown") and is_whole)
        return counts_samples == in_samples and ":" not in bounds.start

    measured = []
    for entry in entries:
        if (bounds := next(filter(suits, entry.bounds), None)) is None:
            return None
        convention = replace(bounds.convention, measure="samples" if in_samples else "elapsed")
        measured.append(replace(entry, bounds=(replace(bounds, convention=convention),)))
    return measured


def _by_label(pairs: list[Pair]) -> list[tuple[list[Interval], list[Interval]]]:
    """Names count only if a file has several: "event" may stand for "stride"."""
    names = [{label.label for pair in pairs for label in pair[side]} for side in (0, 1)]
    by_name = max(map(len, names)) > 1 and bool(names[0] & names[1])
    groups: dict[object, tuple[list[Interval], list[Interval]]] = defaultdict(lambda: ([], []))
    for number, (labels, truth) in enumerate(pairs):
        for side, own in enumerate(([label for label in labels if label.is_instance], truth)):
            for label in own:
                groups[number, by_name and label.label][side].append((label.start, label.end))
    return list(groups.values())


def _score(pairs: list[Pair]) -> tuple[dict[str, Tally], float | None]:
    truth = [label for _, own in pairs for label in own]
    if not truth:
        raise InputError("The truth holds no instances or marks, so there is nothing to score.")
    if all(label.is_mark for label in truth):
        tallies = (
            tally_marks(own, [start for start, _ in marks]) for own, marks in _by_label(pairs)
        )
        return {"holds a mark": sum(tallies, Tally())}, None
    groups = _by_label([(labels, [t for t in own if t.is_instance]) for labels, own in pairs])
    by_overlap = {
        f"IoU {threshold}": sum((tally(*group, threshold) for group in groups), Tally())
        for threshold in THRESHOLDS
    }
    edges = 2 * sum(len(own) for _, own in groups)
    return by_overlap, sum(corrections(*group) for group in groups) / edges


def _as_json(tallies: dict[str, Tally], work_left: float | None) -> dict[str, object]:
    measures = ("matched", "proposed", "true", "precision", "recall", "f1")
    scores = {
        rule: {name: getattr(own, name) for name in measures} for rule, own in tallies.items()
    }
    return {"version": JSON_VERSION, "scores": scores, "work_left": work_left}


def _print(tallies: dict[str, Tally], work_left: float | None) -> None:
    rows = [["Right if", "Matched", "Proposed", "True", "Precision", "Recall", "F1"]]
    for rule, own in tallies.items():
        shares = (f"{share:.3f}" for share in (own.precision, own.recall, own.f1))
        rows.append([rule, *map(str, (own.matched, own.proposed, own.true)), *shares])
    print_table(rows)
    if work_left is not None:
        print(f"\nWork left  {work_left:.3f}")
