"""Whether a file holds a row for each label, a row for each sample, or could hold either."""

import re
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
import polars as pl

from ...core.arrays import Floats
from ...errors import InputError
from ..recordings.cells.kinds import Kind, kind_of
from ..recordings.cells.numbers import to_numbers
from ..recordings.cells.stamps import parse_dates, parse_times_of_day
from ..recordings.signatures import binary_format, is_wfdb_annotations
from ..recordings.sources import sheet_as_text
from ..recordings.text.decoding import to_utf8
from . import edge_impulse, label_studio, tiers
from .columns import LabelColumns
from .dialects import cell_at
from .tables import label_rows, read_audacity

FileKind = Literal["recording", "labels", "either"]

HEAD_BYTES, TEXT_BYTES = 2**20, 2**16
FEWEST_ROWS = 20  # that can show a steady rate


def file_kind(path: str | PathLike[str]) -> FileKind:
    """From the file's top. What cannot be understood is left to the reader of recordings."""
    with suppress(OSError, InputError), Path(path).open("rb") as file:
        head = file.read(HEAD_BYTES)
        if head[252:272].split() == [b"1", b"EDF", b"Annotations"] or is_wfdb_annotations(head):
            return "labels"
        text = as_text(head, [], TEXT_BYTES) or ""
        return _kind_of_text(text.rpartition("\n")[0] or text if len(head) > TEXT_BYTES else text)
    return "recording"


def as_text(data: bytes, warnings: list[str], most: int | None = None) -> str | None:
    """None for a binary format other than a workbook."""
    if (format_name := binary_format(data)) == "workbook":
        return sheet_as_text(data, None)[0].decode()
    is_binary = format_name or is_wfdb_annotations(data)
    return None if is_binary else to_utf8(data[:most], None, warnings)[0].decode()


def _kind_of_text(text: str) -> FileKind:
    if text.lstrip().startswith(("[", "{")):
        keys = edge_impulse.KEY, '"predictions"', '"annotations"', '"annotation_id"'
        return "labels" if any(key in text for key in keys) else "recording"
    if tiers.ELAN_START.match(text) or tiers.TEXTGRID_START.match(text):
        return "labels"
    if label_studio.is_table_export(text):
        return "labels"
    if sheet := read_audacity(text):
        edges = [
            [own.bounds[0].start for own in sheet.entries],
            [own.bounds[0].end for own in sheet.entries],
        ]
        names = [
            own.label
            for own in sheet.entries
            if f"\t{own.label}" in text or f"\t'{own.label}" in text
        ]
        if any(re.fullmatch(r"-?\d*\.\d+", own) for own in names):
            return "recording"
        return _judged(_times(edges[0]), _times(edges[1]), _holds_words(names), False)
    if found := label_rows(text):
        return _kind_of_table([cells for _, cells in found[0]], found[1])
    return "recording"


def _kind_of_table(rows: list[list[str]], columns: LabelColumns) -> FileKind:
    def cells(index: int | None) -> list[str]:
        return [cell_at(own, index) for own in rows]

    edges, has_header = columns.edges[0], bool(columns.names)
    if has_header and (columns.format != "table" or "confidence" in columns.fields):
        return "labels"
    starts, ends = _times(cells(edges.start)), _times(cells(edges.end))
    if edges.end is None and "label" not in columns.fields:  # times, or a channel that only rises
        is_rising = len(rows) > 2 and (np.diff(starts) > 0).all() and not columns.others()
        return "either" if is_rising and not _is_steady(starts) else "recording"
    ends = np.where(np.isnan(ends), starts, ends + starts * (edges.convention.end == "duration"))
    is_named = _holds_words(cells(columns.fields.get("label"))) or "recording" in columns.fields
    if columns.format == "elan":  # unlike samples after a sensor's name
        return "labels" if ((starts >= 0) & (starts < ends)).all() else "recording"
    if not has_header:
        is_likely = _are_apart(starts, ends) and edges.end is not None and not _is_steady(starts)
        return "either" if is_likely and len(rows) > 2 else "recording"
    is_measured = any(
        Kind.NUMBER in map(kind_of, cells(own)[:FEWEST_ROWS]) for own in columns.others()
    )
    return _judged(starts, ends, is_named, is_measured, has_header=True)


def _judged(
    starts: Floats, ends: Floats, is_named: bool, is_measured: bool, *, has_header: bool = False
) -> FileKind:
    """Labels have names and lie apart. Samples come at a steady rate, with values beside them."""
    is_apart, is_steady = _are_apart(starts, ends), _is_steady(starts)
    if is_named:
        return "either" if is_measured and is_steady else "labels"
    if len(starts) < FEWEST_ROWS and has_header:
        return "labels" if is_apart or not is_measured else "either"
    if not is_apart and has_header and not is_measured and np.mean(starts <= ends) > 0.9:
        return "either"
    if not is_apart or (is_measured and is_steady):
        return "recording"
    return "either" if is_measured or is_steady else "labels"


def _times(cells: list[str]) -> Floats:
    texts = pl.Series(cells, dtype=pl.String)
    for order in ("ymd", "dmy"):
        if (dates := parse_dates(texts, order)).count():
            return np.asarray(dates.to_numpy() / 1e9)
    seconds = to_numbers(texts, None).fill_null(parse_times_of_day(texts) / 1e9)
    return np.asarray(seconds.to_numpy())


def _holds_words(cells: list[str]) -> bool:
    return Kind.TEXT in map(kind_of, cells[: 5 * FEWEST_ROWS])


def _are_apart(starts: Floats, ends: Floats) -> bool:
    """Most rows end after they start, and before the next but two starts."""
    order = np.argsort(starts)
    faults = np.sum(ends[order][:-3] > starts[order][3:]) + 2 * np.sum(ends < starts)
    is_varied = 4 * len(np.unique(starts)) >= len(starts)
    return bool(is_varied and 2 * faults <= len(starts) and not np.isnan(starts).all())


def _is_steady(starts: Floats) -> bool:
    steps = np.diff(starts)
    return len(starts) >= FEWEST_ROWS and np.isclose(steps, np.median(steps), 0.02).mean() > 0.9
