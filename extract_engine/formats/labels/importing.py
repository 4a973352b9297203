"""Read any label file, telling its format from its content."""

import csv
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...core.labels import STATUSES, Label, Status
from ...core.recording import Recording
from ...errors import InputError
from .. import limits
from ..files import read_file
from ..recordings.archives import decompressed
from ..recordings.assembly import in_time
from ..recordings.label_column import find_label_columns, labels_in
from ..recordings.options import ReadOptions
from ..recordings.signatures import binary_format
from ..recordings.sources import read_table, sheet_as_text
from ..recordings.table import loose_spelling
from ..recordings.text.decoding import to_utf8
from . import edge_impulse, label_studio, tiers
from .entries import Bounds, Convention, Entry, LabelSheet
from .placing import LABEL_UNITS, place
from .tables import find_header, read_audacity, read_label_table, shows_elan_rows

GLANCE_BYTES = 65_536
LARGEST_LABEL_WORKBOOK = 2**20
MOST_TYPOS = 10
BYTES_A_CHARACTER = 40  # once a row is an entry and a label


@dataclass(frozen=True)
class LabelImport:
    """What a label file holds for one recording.

    Attributes:
        labels: in the file's order.
        warnings: what was assumed or cut.
        format: the name of the format that was recognised.
    """

    labels: list[Label]
    warnings: list[str]
    format: str


def read_labels(
    path: str | PathLike[str],
    recording: Recording,
    *,
    name: str | None = None,
    status: Status = "weak",
    unit: str | None = None,
) -> LabelImport:
    """Read a label file: ours, another tool's, or a hand-made table.

    Args:
        path: the label file.
        recording: turns times into samples.
        name: the recording's file name, to choose its rows from a file that covers several.
        status: for the rows that have none.
        unit: "samples" or "seconds", for numbers whose header names no unit.

    Raises:
        InputError: with the line, the cause and the remedy.
    """
    return import_sheet(read_sheet(path), recording, name, status, unit)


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
    return LabelImport(labels, warnings, sheet.format)


def entries_for_lone(sheet: LabelSheet, name: str | None, warnings: list[str]) -> list[Entry]:
    """The rows for the one recording that the user paired with this file, even if renamed."""
    recordings = sheet.recordings
    if name is not None and ((entries := sheet.entries_for(name)) or not recordings):
        return entries
    if len(recordings) > 1:
        raise InputError(
            f"The label file covers {', '.join(recordings[:5])}{', …' * (len(recordings) > 5)}"
            + (f", but not {name}. Check its recording column." if name else ". Name one of them.")
        )
    if name is not None:
        warnings.append(f"The labels were made for {recordings[0]}, and are used for {name}.")
    return sheet.entries


def read_sheet(path: str | PathLike[str]) -> LabelSheet:
    warnings: list[str] = []
    text = _as_text(decompressed(read_file(path, limits.MAX_LABEL_FILE_BYTES)), warnings)
    if text is not None and not text.strip():
        return LabelSheet("audacity", [], ["The label file is empty."])
    if text is not None:
        limits.check_memory(BYTES_A_CHARACTER * len(text))
    sheet = text and (_read_document(text) or read_audacity(text) or read_label_table(text))
    if not sheet:
        return _read_label_column(path)
    return replace(sheet, warnings=warnings + sheet.warnings + _likely_typos(sheet.entries))


def is_label_file(path: str | PathLike[str]) -> bool:
    """Whether a file holds a row for each label, and not one for each sample."""
    try:
        with Path(path).open("rb") as file:
            head = file.read(LARGEST_LABEL_WORKBOOK)
        text = _as_text(head if binary_format(head) else head[:GLANCE_BYTES], []) or ""
        if len(head) > GLANCE_BYTES:
            text = text.rpartition("\n")[0]
        return _shows_labels(text)
    except (OSError, InputError):
        return False


def _likely_typos(entries: list[Entry]) -> list[str]:
    spellings: dict[str, str] = {}
    typos = [
        f"'{first}' and '{name}' are spelled almost alike, and are kept as two labels."
        for name in dict.fromkeys(entry.label for entry in entries)
        if (first := spellings.setdefault(loose_spelling(name), name)) != name
    ]
    return typos[:MOST_TYPOS]


def _shows_labels(text: str) -> bool:
    if text.lstrip().startswith(("[", "{")):
        keys = edge_impulse.KEY, '"predictions"', '"annotations"', '"annotation_id"'
        return any(key in text for key in keys)
    if tiers.ELAN_START.match(text) or tiers.TEXTGRID_START.match(text):
        return True
    if label_studio.is_table_export(text):
        return True
    if sheet := read_audacity(text):
        is_named = not any(
            own.label.lstrip("-").partition(".")[2].isdigit() for own in sheet.entries
        )
        edges = (own.bounds[0] for own in sheet.entries)
        return is_named and all(float(own.start) <= float(own.end) for own in edges)
    if (header := find_header(text)) is None:
        return shows_elan_rows(text)
    columns = header[2]
    if columns.is_points:
        return "label" in columns.fields and read_label_table(text) is not None
    return columns.edges[0].end is not None or "label" in columns.fields


def _as_text(data: bytes, warnings: list[str]) -> str | None:
    """None for a binary format other than a workbook."""
    if (format_name := binary_format(data)) == "workbook":
        return sheet_as_text(data, None)[0].decode()
    return None if format_name else to_utf8(data, None, warnings)[0].decode()


def _read_document(text: str) -> LabelSheet | None:
    """None if the text is a plain table."""
    if tiers.ELAN_START.match(text):
        return tiers.read_elan(text)
    if tiers.TEXTGRID_START.match(text):
        return tiers.read_textgrid(text)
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


def _read_label_column(path: str | PathLike[str]) -> LabelSheet:
    """A label for each sample, as TRAINSET writes."""
    remedy = "It needs columns such as start and end, or a label column with a row for each sample."
    try:
        table, clock, _ = in_time(read_table(path, ReadOptions()))
    except InputError as error:
        raise InputError(f"The file holds no labels that can be read. {remedy}") from error
    if not (columns := find_label_columns(table)):
        raise InputError(f"The file holds no labels. {remedy}")
    if edges := [own.name for own in table.columns if re.match(r"start|begin|onset", own.words)]:
        raise InputError(
            f"The column '{edges[0]}' is not understood. Name the columns start, end and label."
        )
    entries = []
    for label in labels_in(columns, table):
        bounds = [Bounds(str(label.start), str(label.end), Convention("samples"))]
        if clock is not None:
            start, end = (clock.stamps[sample].decode() for sample in (label.start, label.end))
            bounds.insert(0, Bounds(start, end, Convention("time", table.options.time_unit)))
        entries.append(Entry(table.place(label.start).capitalize(), tuple(bounds), label.label))
    return LabelSheet("label-column", entries, [])
