"""Whether a file holds a row for each label, a row for each sample, or could hold either."""

import re
from collections.abc import Iterator
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np

from ...core.arrays import Floats
from ...errors import InputError
from ..recordings.cells.kinds import Kind, kind_of
from ..recordings.signatures import binary_format, is_wfdb_annotations
from ..recordings.sources import sheet_as_text
from ..recordings.text.decoding import to_utf8
from ..recordings.timing.column import may_hold_time
from . import edge_impulse, elan, label_studio, textgrid
from .columns import LabelColumns
from .dialects import Cells
from .entries import as_times
from .tables import label_rows

FileKind = Literal["recording", "labels", "either"]

HEAD_BYTES, TEXT_BYTES = 2**20, 2**16
TOP_ROWS = 200
FEWEST_ROWS = 20  # that can show a steady rate


def file_kind(path: str | PathLike[str]) -> FileKind:
    """From the file's top. What cannot be understood is left to the reader of recordings."""
    with suppress(OSError, InputError), Path(path).open("rb") as file:
        head = file.read(HEAD_BYTES)
        if head[252:272].split() == [b"1", b"EDF", b"Annotations"] or is_wfdb_annotations(head):
            return "labels"
        text = next(texts_in(head, [], TEXT_BYTES), "")
        return _kind_of_text(text.rpartition("\n")[0] or text if len(head) > TEXT_BYTES else text)
    return "recording"


def texts_in(data: bytes, warnings: list[str], most: int | None = None) -> Iterator[str]:
    """A text file's one, or a workbook's tabs with the largest first. Other formats have none."""
    if (format_name := binary_format(data)) == "workbook":
        text, largest, tabs = sheet_as_text(data, None)
        yield text.decode()
        yield from (sheet_as_text(data, tab)[0].decode() for tab in tabs[:10] if tab != largest)
    elif not (format_name or is_wfdb_annotations(data)):
        yield to_utf8(data[:most], None, warnings)[0].decode()


def _kind_of_text(text: str) -> FileKind:
    if text.lstrip().startswith(("[", "{")):
        keys = edge_impulse.KEY, '"predictions"', '"annotations"', '"annotation_id"'
        return "labels" if any(key in text for key in keys) else "recording"
    is_tiered = elan.ELAN_START.match(text) or textgrid.TEXTGRID_START.match(text)
    if is_tiered or label_studio.is_table_export(text):
        return "labels"
    # Each row takes time, and the top of a table of numbers alone mostly shows it to be samples.
    top = "".join(text.splitlines(keepends=True)[:TOP_ROWS])
    is_numbers = top != text and re.fullmatch(r"[-+\d\s.,;eE]*", text)
    if is_numbers and _kind_of_text(top) == "recording":
        return "recording"
    if (found := label_rows(text)) is None:
        return "recording"
    rows, columns, _ = found
    is_tools = columns.format != "table" or "confidence" in columns.fields
    return "labels" if columns.names and is_tools else _kind_of_rows(rows, columns)


def _kind_of_rows(rows: list[Cells], columns: LabelColumns) -> FileKind:
    """Labels have names and lie apart. Samples come at a steady rate, with values beside them."""

    def holds(kind: Kind, *keys: int | str) -> bool:
        return any(kind_of(row[key]) == kind for key in keys for row in rows[: 5 * FEWEST_ROWS])

    edges = columns.edges[0]
    starts, ends = (
        as_times([row["" if n is None else n] for row in rows]) for n in (edges.start, edges.end)
    )
    ends = np.where(
        np.isnan(ends), starts, ends + starts if edges.convention.end == "duration" else ends
    )
    is_apart, is_steady = _are_apart(starts, ends), _is_steady(starts)
    if columns.format == "elan":  # unlike samples after a sensor's name
        return "labels" if ((starts >= 0) & (starts < ends)).all() else "recording"
    if edges.end is None and not any(row["label"] for row in rows):  # times, or a rising channel
        is_apart = all(np.diff(starts) > 0) and not columns.others()
        is_steady &= not any(map(may_hold_time, columns.names))
    elif columns.format == "audacity":
        if any(re.fullmatch(r"-?\d*\.\d+", row["label"]) for row in rows):
            return "recording"
        if holds(Kind.TEXT, "label") or (is_apart and not is_steady):
            return "labels"
        return "either" if is_apart else "recording"
    elif columns.names:
        is_measured = holds(Kind.NUMBER, *columns.others())
        if "recording" in columns.fields:
            return "labels"
        if holds(Kind.TEXT, "label"):
            return "either" if is_measured and (is_steady or not is_apart) else "labels"
        if len(rows) < FEWEST_ROWS or not is_measured:
            return "labels" if is_apart and not is_steady else "either"
    return "either" if is_apart and len(rows) > 2 and not is_steady else "recording"


def _are_apart(starts: Floats, ends: Floats) -> bool:
    """Most rows end after they start, and before the next but two starts."""
    order = np.argsort(starts)
    faults = np.sum(ends[order][:-3] > starts[order][3:]) + 2 * np.sum(ends < starts)
    is_varied = 4 * len(np.unique(starts)) >= len(starts)
    return bool(is_varied and 2 * faults <= len(starts) and not np.isnan(starts).all())


def _is_steady(starts: Floats) -> bool:
    steps = np.diff(starts)
    return len(steps) > FEWEST_ROWS and bool(np.isclose(steps, np.median(steps), 0.02).mean() > 0.9)
