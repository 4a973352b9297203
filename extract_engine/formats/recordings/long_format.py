"""Turn a table with a row for each series and time into one with a column for each series."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from ..limits import MAX_CHANNELS, check_shape
from .label_column import is_label_name
from .table import Column, Table, unique_names
from .timing.column import TimeColumn

_KEY_NAME = re.compile(
    r"(series|variable|field|entity|sensor|channel|signal|metric|measurement|parameter|tag|topic"
    r"|axis|key|name)( (id|name|type))?"
)


def widened(table: Table, time: TimeColumn, time_names: list[str]) -> Table | None:
    """The wide table, or None if this one is wide already."""
    others = [column for column in table.columns if column.name not in time_names]
    keys = _keys([c for c in others if not is_label_name(c)], time)
    if not keys:
        return None
    texts = pl.DataFrame({key.name: key.cells.cast(pl.String).str.strip_chars() for key in keys})
    frame = texts.select(
        time=time.instants, key=pl.concat_str(pl.all(), separator=" ", ignore_nulls=True)
    )
    # Two values of one series at one time get a row each.
    repeat = pl.int_range(pl.len()).over("time", "key").alias("repeat")
    frame = frame.with_row_index().with_columns(row=pl.struct("time", repeat).rank("dense") - 1)
    first_rows = np.unique(frame["row"].to_numpy(), return_index=True)[1]
    series = frame.partition_by("key", maintain_order=True)

    labels = [column for column in others if is_label_name(column)]
    taken = {column.name for column in (*keys, *labels)}
    values = _measured([column for column in others if column.name not in taken], frame["key"])
    check_shape(len(first_rows), len(series) * len(values))
    wide = table.take(first_rows)
    columns = [column for column in wide.columns if column.name in time_names]
    for own in series:
        for column in values:
            name = own["key"][0] if len(values) == 1 else f"{own['key'][0]} {column.name}"
            columns.append(Column(name, _placed(column.cells, own, len(wide))))
    for column in labels:
        labelled = frame.filter(column.cells.cast(pl.String).str.strip_chars() != "")
        columns.append(replace(column, cells=_placed(column.cells, labelled, len(wide))))
    names = unique_names(column.name for column in columns)
    table.warnings.append(
        f"The file is in long format: each {' and '.join(repr(key.name) for key in keys)} "
        "became a channel of its own."
    )
    return replace(wide, columns=[replace(c, name=n) for c, n in zip(columns, names, strict=True)])


def _keys(columns: list[Column], time: TimeColumn) -> list[Column]:
    """The columns that say which series a row belongs to."""
    candidates = [
        column
        for column in sorted(columns, key=lambda column: not _has_key_name(column))
        if (_has_key_name(column) or _holds_words(column))
        and 1 < column.cells.n_unique() <= min(MAX_CHANNELS, len(column.cells) // 2)
    ]
    if len(columns) < 2 or not candidates:
        return []
    times = time.instants.n_unique()
    for key in candidates:
        if _tells_rows_apart([key], time, times):
            return [key]
    if len(candidates) < len(columns) and _tells_rows_apart(candidates, time, times):
        return candidates
    # Series that are sampled at their own times show only by name.
    named = (key for key in candidates if _has_key_name(key) and _holds_words(key))
    return [key for key in named if _run_together(key, time)][:1]


def _run_together(key: Column, time: TimeColumn) -> bool:
    """Series overlap in time, while the phases of one series follow each other."""
    frame = pl.DataFrame({"key": key.cells, "time": time.instants}).sort("time")
    return frame["key"].rle_id().n_unique() > 2 * key.cells.n_unique()


def _has_key_name(column: Column) -> bool:
    return _KEY_NAME.fullmatch(column.words) is not None


def _holds_words(column: Column) -> bool:
    head = column.cells.drop_nulls().head(20)
    return column.is_text and bool(head.str.contains(r"^\s*[^\W\d]").all())


def _tells_rows_apart(keys: list[Column], time: TimeColumn, times: int) -> bool:
    rows = len(time.instants)
    cells = [time.instants, *(key.cells for key in keys)]
    pairs = pl.DataFrame({str(index): own for index, own in enumerate(cells)}).n_unique()
    return times <= 0.75 * rows and pairs >= 0.98 * rows


def _measured(columns: list[Column], key: pl.Series) -> list[Column]:
    """Leave out what only describes a series, such as its unit or its table's number."""
    series = key.n_unique()
    varying = [c for c in columns if pl.DataFrame({"a": key, "b": c.cells}).n_unique() > series]
    return varying or columns


def _placed(cells: pl.Series, own: pl.DataFrame, rows: int) -> pl.Series:
    return cells.clear(rows).scatter(own["row"], cells.gather(own["index"]))
