"""Each recording's rows of `--labels`, which is a study's sheet or a label file."""

from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..core.labels import DEFAULT_LABEL
from ..errors import InputError
from ..formats.labels.entries import Entry, LabelSheet
from ..formats.labels.extras import Use
from ..formats.labels.importing import entries_for_lone, read_sheet
from ..formats.recordings.table import counted
from ..formats.sheets.pairing import pair_sheet
from ..formats.sheets.paths import PathIndex
from ..formats.sheets.reading import is_study_sheet, read_study_sheet
from .console import say

MOST_LISTED = 10  # rows that found no recording
Entries = dict[str, list[Entry]]


def entries_by_recording(parsed: Namespace, recordings: Mapping[str, Path]) -> Entries:
    """For every recording to be searched. With `--label`, a sheet's other events are left out."""
    path, names = parsed.labels, list(recordings)
    notes: list[str] = []
    try:
        if is_sheet := is_study_sheet(path):
            entries = _from_study_sheet(path, recordings, notes)
        else:
            uses: dict[str, Use] = dict.fromkeys(parsed.attribute_column, "attribute")
            uses.update(dict.fromkeys(parsed.part_column, "part"))
            sheet = read_sheet(path, parsed.observation, uses, exclude_bad=parsed.exclude_bad)
            entries = _from_label_file(sheet, names, notes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    finally:
        for note in notes:
            say(f"note: {path}: {note}")
    without = [name for name in names if not entries[name]]
    if 0 < len(without) < len(names):
        missing = f"No rows for {counted(len(without), 'recording')}, such as {without[0]}."
        say(f"note: {path}: {missing}")
    if is_sheet and parsed.label:
        wanted = {parsed.label, DEFAULT_LABEL}
        others = {name for name in names if wanted.isdisjoint(row.label for row in entries[name])}
        if len(others) == len(names):
            raise InputError(
                f"{path} gives no recording the label '{parsed.label}'. Check --label."
            )
        return {name: rows for name, rows in entries.items() if name not in others or not rows}
    return entries


def _from_study_sheet(path: Path, recordings: Mapping[str, Path], notes: list[str]) -> Entries:
    """By full paths, since the folder may be one subject's; else the study has been moved."""
    sheet = read_study_sheet(path)
    names = {(own.parent.resolve() / own.name).as_posix(): name for name, own in recordings.items()}
    pairing = pair_sheet(sheet, names)
    if not pairing.recordings:
        names = {name: name for name in recordings}
        pairing = pair_sheet(sheet, names)
    notes += pairing.warnings
    rows = [
        replace(own, candidates=[names[each] for each in own.candidates])
        for own in pairing.unpaired_rows
        if own.candidates or len(recordings) > 1
    ]
    notes += map(str, rows[:MOST_LISTED])
    if len(rows) > MOST_LISTED:
        notes.append(f"In all, {counted(len(rows), 'row')} found no recording.")
    if not pairing.recordings:
        raise _names_none()
    entries = {names[key]: own.entries for key, own in pairing.recordings.items()}
    return {name: entries.get(name, []) for name in recordings}


def _from_label_file(sheet: LabelSheet, names: list[str], notes: list[str]) -> Entries:
    """A row that names no recording is for all of them."""
    notes += sheet.warnings
    if len(names) == 1:
        return {names[0]: entries_for_lone(sheet, names[0], notes)}
    index = PathIndex(names)
    partners = {own: index.find(own) for own in sheet.recordings}
    for own in [own for own, paths in partners.items() if len(paths) > 1]:
        notes.append(
            f"'{own}' may be {' or '.join(partners[own][:2])}. Give its folder and suffix."
        )
        partners[own] = []
    entries: Entries = {name: [] for name in names}
    for entry in sheet.entries:
        for name in partners.get(entry.recording, names):
            entries[name].append(entry)
    if sheet.entries and not any(entries.values()):
        raise _names_none()
    return entries


def _names_none() -> InputError:
    return InputError("It names none of the recordings. Check its recording column.")
