"""The two sides of `evaluate`, from files or folders, as a pair of label lists a recording."""

import re
from argparse import Namespace
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..core.arrays import Interval
from ..core.labels import Label, Status
from ..core.recording import Recording
from ..errors import InputError
from ..formats.labels.entries import Bounds, Entry, LabelSheet
from ..formats.labels.importing import entries_for_lone, is_label_file, read_sheet
from ..formats.labels.placing import place
from ..formats.recordings.reader import open_recording
from .arguments import read_options

MICROSECONDS = 1e6
# Stands in for a recording that was not given: long enough for any label, in microseconds.
ENDLESS = Recording(np.broadcast_to(0.0, (2**52, 1)), [""], rate=MICROSECONDS)
# What the name of a label file adds to that of its recording, and the suffix of either.
ENDING = re.compile(r"(\.(labels|truth|audacity|selections|label-studio)|_events)?\.[a-z]\w*$")

Group = tuple[list[Entry], list[Entry]]


class Pair(NamedTuple):
    labels: list[Label]
    truth: list[Label]
    extent: Interval  # the recording, or without it from the first start to the last end
    in_samples: bool = True  # or else in microseconds
    recording: Recording | None = None


def read_pairs(parsed: Namespace, notes: list[str]) -> list[Pair]:
    paths = parsed.labels, parsed.truth
    if any(path.is_dir() for path in paths):
        if parsed.recording is not None:
            raise InputError("--recording names one recording, so give two files and no folder.")
        labels, truth = (_by_recording(path, notes) for path in paths)
        if labels.keys().isdisjoint(truth):
            raise InputError(
                "No recording is on both sides. Files are paired by name, as walk.labels.csv "
                "is with walk.truth.csv or walk.csv."
            )
        _note_names("Not scored, having no truth", [n for n in labels if n not in truth], notes)
        _note_names(
            "Scored as missed, having no labels", [n for n in truth if n not in labels], notes
        )
        return [_pair(labels.get(name, []), own) for name, own in truth.items()]
    sheets = read_sheet(paths[0]), read_sheet(paths[1])
    notes += [warning for sheet in sheets for warning in sheet.warnings]
    if parsed.recording is None:
        return [_pair(*group) for group in _groups(*sheets, notes)]
    recording = open_recording(parsed.recording, read_options(parsed)).recording
    first, second = (
        _placed(entries_for_lone(sheet, parsed.recording.name, notes), recording, notes)
        for sheet in sheets
    )
    return [Pair(first, second, (0, len(recording.values)), recording=recording)]


def without_recording(entries: list[Entry], status: Status) -> list[Label] | None:
    """In samples or in microseconds, or None if only the recording can place the rows."""
    measured = _measured(entries, in_samples=True) or _measured(entries, in_samples=False)
    return None if measured is None else place(measured, ENDLESS, [], status=status)


def _note_names(what: str, names: list[str], notes: list[str]) -> None:
    if names:
        notes.append(f"{what}: {', '.join(names[:10])}{', …' * (len(names) > 10)}.")


def _by_recording(path: Path, notes: list[str]) -> dict[str, list[Entry]]:
    """A file in a folder goes by its own name, unless it covers several recordings."""
    names = {path: path.name}
    if path.is_dir():
        inside = {own: own.relative_to(path).as_posix() for own in sorted(path.rglob("*"))}
        names = {
            own: name
            for own, name in inside.items()
            if "/." not in f"/{name}" and is_label_file(own)
        }
        if not names:
            raise InputError(f"{path} holds no label files.")
    found: dict[str, list[Entry]] = {}
    for file, name in names.items():
        try:
            sheet = read_sheet(file)
        except InputError as error:
            raise InputError(f"{file}: {error}") from error
        notes += [f"{file}: {warning}" for warning in sheet.warnings]
        own = {name: sheet.entries}
        if len(sheet.recordings) > path.is_dir():
            own = defaultdict(list)
            for entry in sheet.entries:
                own[entry.recording or name].append(entry)
        for recording, entries in own.items():
            if (stem := ENDING.sub("", recording)) in found:
                raise InputError(f"{path} has the labels of {stem} twice. Keep one of them.")
            found[stem] = entries
    return found


def _placed(entries: list[Entry], recording: Recording, warnings: list[str]) -> list[Label]:
    """The instances, marks and excluded time. Here a row with no status is an instance."""
    labels = place(entries, recording, warnings, status="accepted")
    return [
        label
        for label in labels
        if label.is_instance or label.is_mark or label.status == "excluded"
    ]


def _groups(labels: LabelSheet, truth: LabelSheet, notes: list[str]) -> list[Group]:
    if len(labels.recordings) <= 1 and len(truth.recordings) <= 1:
        return [(labels.entries, truth.entries)]
    if not labels.recordings or not truth.recordings:
        raise InputError(
            "One file covers several recordings and the other names none. Give it a "
            "recording column, or choose one with --recording."
        )
    unscored = [name for name in labels.recordings if not truth.entries_for(name)]
    _note_names("Not scored, having no truth", unscored, notes)
    return [(labels.entries_for(name), truth.entries_for(name)) for name in truth.recordings]


def _pair(labels: list[Entry], truth: list[Entry]) -> Pair:
    for in_samples in (True, False):
        measured = _measured(labels, in_samples), _measured(truth, in_samples)
        if measured[0] is not None and measured[1] is not None:
            first, second = _placed(measured[0], ENDLESS, []), _placed(measured[1], ENDLESS, [])
            edges = [edge for own in first + second for edge in (own.start, own.end)] or [0]
            return Pair(first, second, (min(edges), max(edges)), in_samples)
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
