"""Read any label file, telling its format from its content."""

import csv
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

from ...core.labels import STATUSES, Label, Status
from ...core.recording import Recording
from ...errors import InputError
from .. import limits
from ..files import read_file
from ..recordings.archives import decompressed
from ..recordings.options import AmbiguousFileError, find_name
from ..recordings.table import first_spellings, listed
from . import edge_impulse, elan, label_studio, textgrid
from .entries import Entry, LabelSheet, twins
from .extras import Use, with_columns, with_exclusions
from .kinds import file_kind, texts_in
from .own_labels import OUR_COLUMNS, read_labelled_recording, read_own_labels
from .placing import LABEL_UNITS, place
from .tables import read_label_table

MOST_TYPOS = 10
BYTES_A_CHARACTER = 40  # once a row is an entry and a label


@dataclass(frozen=True)
class LabelImport:
    """What a label file holds for one recording.

    Attributes:
        labels: in the file's order.
        warnings: what was assumed or cut.
        format: the name of the format that was recognised.
        observations: what `observation` may be set to, if the file holds several.
    """

    labels: list[Label]
    warnings: list[str]
    format: str
    observations: list[str] = field(default_factory=list)


def read_labels(
    path: str | PathLike[str],
    recording: Recording,
    *,
    name: str | None = None,
    status: Status = "weak",
    unit: str | None = None,
    observation: str | None = None,
    columns: Mapping[str, Use] | None = None,
    exclude_bad: bool = False,
) -> LabelImport:
    """Read a label file: ours, another tool's, or a hand-made table.

    Args:
        path: the label file.
        recording: turns times into samples.
        name: the recording's file name, to choose its rows from a file that covers several.
        status: for the rows that have none. With "accepted", those with no length are points,
            unless their label also has intervals.
        unit: "samples" or "seconds", for numbers whose header names no unit.
        observation: which to read of several, such as BORIS's or each annotator's.
        columns: what to take each further column as: "attribute", "part" or "ignore".
        exclude_bad: whether MNE's `BAD_` annotations are excluded time.

    Raises:
        InputError: with the line, the cause and the remedy.
    """
    sheet = read_sheet(path, observation, columns, exclude_bad=exclude_bad)
    return import_sheet(sheet, recording, name, status, unit)


def import_sheet(
    sheet: LabelSheet, recording: Recording, name: str | None, status: Status, unit: str | None
) -> LabelImport:
    if status not in STATUSES:
        raise InputError(f"There is no status {status!r}. Use one of {', '.join(STATUSES)}.")
    if unit not in (None, *LABEL_UNITS):
        raise InputError(f"There is no unit {unit!r}. Use {' or '.join(LABEL_UNITS)}.")
    warnings = list(sheet.warnings)
    entries = entries_for_lone(sheet, name, warnings)
    labels = place(entries, recording, warnings, status=status, unit=unit)
    return LabelImport(labels, warnings, sheet.format, sheet.observations)


def entries_for_lone(sheet: LabelSheet, name: str | None, warnings: list[str]) -> list[Entry]:
    """The rows for the one recording that the user paired with this file, even if renamed."""
    recordings = sheet.recordings
    if name is not None and ((entries := sheet.entries_for(name)) or not recordings):
        return entries
    if len(recordings) > 1:
        covered = f"The label file covers {listed(recordings, 5)}"
        covered += f", but not {name}." if name else "."
        if len({entry.observation for entry in sheet.entries}) > 1:
            raise AmbiguousFileError(covered, "observation", sheet.observations)
        raise InputError(covered + (" Check its recording column." if name else " Name one."))
    if name is not None:
        warnings.append(f"The labels were made for {recordings[0]}, and are used for {name}.")
    return sheet.entries


def read_sheet(
    path: str | PathLike[str],
    observation: str | None = None,
    columns: Mapping[str, Use] | None = None,
    *,
    exclude_bad: bool = False,
) -> LabelSheet:
    sheet = with_columns(read_as_written(path, observation), columns or {})
    return with_exclusions(sheet, exclude_bad=exclude_bad)


def read_as_written(path: str | PathLike[str], observation: str | None = None) -> LabelSheet:
    """Before any choice about its further columns and its bad time."""
    warnings: list[str] = []
    data = decompressed(read_file(path, limits.MAX_LABEL_FILE_BYTES))
    may_be_ours = OUR_COLUMNS.match(data) and file_kind(path) != "labels"
    sheet = (may_be_ours and read_labelled_recording(data)) or _read_text(data, warnings)
    sheet = _of_one_observation(sheet or read_own_labels(path), observation)
    same = twins({own.label for own in sheet.entries})
    entries = [replace(e, label=same[e.label]) if e.label in same else e for e in sheet.entries]
    warnings += sheet.warnings + _likely_typos(entries)
    return replace(sheet, entries=entries, warnings=warnings)


def _read_text(data: bytes, warnings: list[str]) -> LabelSheet | None:
    if (text := next(texts_in(data, warnings), None)) is None:
        return None
    if not text.strip():
        return LabelSheet("audacity", [], ["The label file is empty."])
    limits.check_memory(BYTES_A_CHARACTER * len(text))
    return _read_document(text) or read_label_table(text)


def is_label_file(path: str | PathLike[str]) -> bool:
    return file_kind(path) != "recording"


def _of_one_observation(sheet: LabelSheet, wanted: str | None) -> LabelSheet:
    """Two observers' rows together would be each event twice."""
    names = list(dict.fromkeys(own.observation for own in sheet.entries if own.observation))
    if wanted is not None and names:
        wanted = names[find_name(wanted, names, "observation")]
    if len(names) < 2:
        return sheet
    entries = [own for own in sheet.entries if wanted in (None, own.observation)]
    firsts = {own.recording: own.observation for own in reversed(entries)}
    others = {own.observation for own in entries if own.observation != firsts[own.recording]}
    note = f"Only a recording's first observation was read, and not {listed(sorted(others))}."
    kept = [own for own in entries if own.observation == firsts[own.recording]]
    notes = [f"{note} Set the observation to read another."] if others else []
    return LabelSheet(sheet.format, kept, sheet.warnings + notes, names)


def _likely_typos(entries: list[Entry]) -> list[str]:
    typos = [
        f"'{first}' and '{name}' are spelled almost alike, and are kept as two labels."
        for name, first in first_spellings(entry.label for entry in entries if entry.label).items()
        if first != name
    ]
    return typos[:MOST_TYPOS]


def _read_document(text: str) -> LabelSheet | None:
    """None if the text is a plain table."""
    if elan.ELAN_START.match(text):
        return elan.read_elan(text)
    if textgrid.TEXTGRID_START.match(text):
        return textgrid.read_textgrid(text)
    if text.lstrip().startswith(("[", "{")):
        return _read_json(text, json.loads)
    is_export = label_studio.is_table_export(text)
    return _read_json(text, label_studio.table_as_tasks) if is_export else None


def _read_json(text: str, parse: Callable[[str], Any]) -> LabelSheet:
    try:
        document = parse(text)
        if isinstance(document, dict) and edge_impulse.KEY in document:
            return LabelSheet("edge-impulse", edge_impulse.read_structured_labels(document), [])
        return LabelSheet("label-studio", label_studio.read_tasks(document), [])
    except json.JSONDecodeError as error:
        raise InputError(
            f"The label file is not valid JSON at line {error.lineno}. Export it again."
        ) from error
    except (LookupError, TypeError, AttributeError, ValueError, RecursionError, csv.Error) as error:
        raise InputError(
            "The JSON holds neither Label Studio tasks nor Edge Impulse labels. Export "
            "them again as JSON."
        ) from error
