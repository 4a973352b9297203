"""A recording's file as a label file: its label column, or the events beside its samples."""

import re
from os import PathLike

import numpy as np
import polars as pl

from ...errors import InputError
from ..files import reading
from ..limits import check_memory
from ..recordings.assembly import in_time
from ..recordings.cells.stamps import is_stamp
from ..recordings.label_column import INSTANCE_COLUMN, find_label_columns, labels_in
from ..recordings.options import ReadOptions
from ..recordings.sources import read_table
from ..recordings.table import Table
from ..recordings.timing.column import may_hold_time
from ..recordings.timing.units import named_unit
from ..spreadsheet import from_cell
from .entries import Bounds, Convention, Entry, LabelSheet, label_name

OUR_COLUMNS = re.compile(rb"[^\n]*,label,instance\r?\n")
BYTES_A_ROW = 64
_REMEDY = "It needs columns such as start and end, or a label column with a row for each sample."


def read_labelled_recording(data: bytes) -> LabelSheet | None:
    """Our own export, whose rows are the samples. It needs no guesses, and only three columns."""
    check_memory(BYTES_A_ROW * data.count(b"\n"))
    with reading("a recording with labels"):
        rows = pl.scan_csv(data, infer_schema=False)
        first = rows.collect_schema().names()[0]
        own = pl.col("row").min().alias("start"), pl.col("row").max().alias("last")
        times = pl.col("time").first().alias("from"), pl.col("time").last().alias("to")
        is_ours = pl.col("label").is_null() == pl.col(INSTANCE_COLUMN).is_null()
        if not rows.select(is_ours.all()).collect().item():
            return None
        runs = (
            rows.select("label", INSTANCE_COLUMN, time=pl.nth(0))
            .with_row_index("row")
            .filter(pl.col("label").is_not_null())
            .group_by("label", INSTANCE_COLUMN, run=pl.col("row") - pl.int_range(pl.len()))
            .agg(*own, *times)
            .sort("start")
            .collect()
        )
    entries = []
    for name, *_, start, last, begin, end in runs.iter_rows():
        bounds = [Bounds(str(start), str(last + 1), Convention("samples"))]
        if begin and end and (may_hold_time(first) or is_stamp(begin)):
            bounds.insert(0, Bounds(begin, end, Convention("time", named_unit(first), "inclusive")))
        entries.append(Entry(f"Row {start + 1}", tuple(bounds), label_name(from_cell(name))))
    return LabelSheet("label-column", entries, [])


def read_own_labels(path: str | PathLike[str]) -> LabelSheet:
    try:
        table = read_table(path, ReadOptions())
        if table.events and not find_label_columns(table):
            return LabelSheet(table.format, _events(table), [])
        table, clock, _ = in_time(table)
    except InputError as error:
        raise InputError(f"The file holds no labels that can be read. {_REMEDY} {error}") from error
    if not (columns := find_label_columns(table)):
        raise InputError(f"The file holds no labels. {_REMEDY}")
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


def _events(table: Table) -> list[Entry]:
    """By their dates if the file has a start, since a scoring may begin after its recording."""
    is_counted = table.format == "wfdb" and table.rate is None
    elapsed = Convention("samples" if is_counted else "elapsed", may_lie_outside=True)
    dated, entries = Convention("time", may_lie_outside=True), []
    for number, own in enumerate(sorted(table.events, key=lambda own: own.start), start=1):
        times = own.start, own.start + own.duration
        bounds = [Bounds(f"{times[0]:.9f}", f"{times[1]:.9f}", elapsed)]
        if table.format == "edf" and (start := table.origin.start):
            first, last = np.datetime64(start) + np.rint(np.multiply(times, 1e6)).astype("m8[us]")
            bounds.insert(0, Bounds(str(first), str(last), dated))
        entries.append(Entry(f"Annotation {number}", tuple(bounds), label_name(own.name)))
        if own.peak is not None:
            peak = Bounds(f"{own.peak:.9f}", "", elapsed)
            entries.append(entries[-1].part(f"{entries[-1].label} peak", (peak,)))
    return entries
