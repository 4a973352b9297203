"""Untangle a table that holds several series: by turns in its rows, or each with its own time."""

import re
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
import polars as pl

from ...errors import InputError
from ..limits import MAX_CHANNELS, check_shape
from .joining import joined, split_streams
from .label_column import is_label_name
from .options import is_none
from .table import Column, Table, unique_names
from .timing.column import SAMPLE_ROWS, TimeColumn
from .timing.units import Steps, usual_step

FEWEST_ROWS = 8  # that show a series to have a rate of its own
MOST_TURNS = 32
_KEY_NAME = re.compile(
    r"(series|variable|field|entity|sensor|channel|signal|metric|measurement|parameter|tag|topic"
    r"|axis|key|name)( (id|name|type))?"
)
_SOURCE_NAME = re.compile(r"\b(id|type|kind|device|node|source|address|mac|imu|side|name)\b")


def with_own_clocks_joined(table: Table, time_names: list[str]) -> Table | None:
    """None unless time columns of different rates each stand before their own channels."""
    starts = [index for index, own in enumerate(table.columns) if own.name in time_names]
    groups = [table.columns[a:b] for a, b in pairwise([*starts, len(table.columns)])]
    if table.options.time_column or len(groups) < 2 or min(map(len, groups)) < 2:
        return None
    # Their names differ only in what tells the sensors apart, or some of them end early.
    is_alike = len({re.sub(r"[\d ]", "", group[0].words) for group in groups}) == 1
    times = [table.numbers(group[0]).drop_nulls() for group in groups]
    if min(map(len, times)) < 2 or not (is_alike or len(set(map(len, times))) > 1):
        return None
    steps = [usual_step(own.to_numpy()) for own in times]
    if max(steps) < 1.01 * min(steps):
        return None
    parts = {}
    for group in groups:  # the slower ones end in empty cells, or in zeros
        is_timed = table.numbers(group[0]).fill_null(0) != 0
        rows = np.arange(is_timed.arg_true().to_numpy().max(initial=0) + 1)
        parts[group[1].name] = replace(table, columns=group, rate=None).take(rows)
    return joined(split_streams(parts), table.warnings)


def widened(table: Table, time: TimeColumn | None, time_names: list[str]) -> Table | None:
    """The table with columns for each series, or None if its rows are not split."""
    others = [own for own in table.columns if own.name not in time_names and not own.unused]
    keys = _keys([own for own in others if not is_label_name(own.name)], time, table)
    if not keys:
        return None
    texts = pl.DataFrame({key.name: _key_texts(key) for key in keys})
    frame = texts.select(key=pl.concat_str(pl.all(), separator=" ", ignore_nulls=True))
    if table.options.split_column and frame["key"].n_unique() > min(
        MAX_CHANNELS, 0.75 * len(frame)
    ):
        raise InputError(
            f"Column '{keys[0].name}' has too many different values to name the sensors. Split "
            "the rows by another column, or by 'none'."
        )
    turns = pl.int_range(pl.len()).over("key")
    frame = frame.with_columns(time=turns if time is None else time.instants)
    table.warnings.append(
        f"The file is in long format: each {' and '.join(repr(key.name) for key in keys)} "
        "got channels of its own."
    )
    labels = [own for own in others if is_label_name(own.name) and own not in keys]
    values = _measured([own for own in others if own not in keys + labels], frame["key"])
    table = replace(table, options=replace(table.options, split_column=keys[0].name))
    series = frame.with_row_index().partition_by("key", maintain_order=True)
    strays = [own for own in series if len(own) < FEWEST_ROWS]
    series = [own for own in series if len(own) >= FEWEST_ROWS]
    is_shared = frame["time"].n_unique() <= 0.75 * len(frame)
    if is_shared or sum(map(len, strays)) > len(frame) / 20 or not all(map(_is_steady, series)):
        return _pivoted(table, frame, time_names, values, labels)
    if strays:
        names = ", ".join(own["key"][0][:40] for own in strays[:10])
        table.warnings.append(f"Left out, having fewer than {FEWEST_ROWS} rows: {names}.")
    table = replace(table, columns=_shared_columns(table, time_names) + values + labels)
    parts = {own["key"][0]: table.take(own["index"].to_numpy()) for own in series}
    return joined(split_streams(parts), table.warnings)


def _shared_columns(table: Table, time_names: list[str]) -> list[Column]:
    return [own for own in table.columns if own.name in time_names or own.unused]


def _key_texts(key: Column) -> pl.Series:
    texts = key.cells.cast(pl.String).str.strip_chars()
    return texts if key.is_text else texts.str.strip_suffix(".0")


def _is_steady(series: pl.DataFrame) -> bool:
    return Steps(series["time"].sort().cast(pl.Float64).to_numpy()).is_steady


def _pivoted(
    table: Table,
    frame: pl.DataFrame,
    time_names: list[str],
    values: list[Column],
    labels: list[Column],
) -> Table:
    """A row for each time at which any series has a value."""
    # Two values of one series at one time get a row each.
    repeat = pl.int_range(pl.len()).over("time", "key").alias("repeat")
    frame = frame.with_row_index().with_columns(row=pl.struct("time", repeat).rank("dense") - 1)
    first_rows = np.unique(frame["row"].to_numpy(), return_index=True)[1]
    series = frame.partition_by("key", maintain_order=True)

    check_shape(len(first_rows), len(series) * len(values))
    wide = table.take(first_rows)
    columns = _shared_columns(wide, time_names)
    for own in series:
        for column in (each for each in values if each.cells.gather(own["index"]).count()):
            name = own["key"][0] if len(values) == 1 else f"{own['key'][0]} {column.name}"
            columns.append(Column(name, _placed(column.cells, own, len(wide))))
    for column in labels:
        labelled = frame.filter(column.cells.cast(pl.String).str.strip_chars() != "")
        columns.append(replace(column, cells=_placed(column.cells, labelled, len(wide))))
    names = unique_names(column.name for column in columns)
    return replace(wide, columns=[replace(c, name=n) for c, n in zip(columns, names, strict=True)])


def _keys(columns: list[Column], time: TimeColumn | None, table: Table) -> list[Column]:
    """The columns that say which series a row belongs to."""
    if (wanted := table.options.split_column) is not None:
        return [] if is_none(wanted) else [table.column(wanted)]
    free = [own for own in columns if own.name not in (table.options.channels or ())]
    by_turns = (key for key in free if len(columns) > 1 and _takes_turns(key, columns, table))
    return (time and _keys_by_time(columns, time)) or list(islice(by_turns, 1))


def _takes_turns(key: Column, columns: list[Column], table: Table) -> bool:
    """Its few values alternate, and each one's rows are far smoother than all rows together."""
    is_source = _has_key_name(key) or _SOURCE_NAME.search(key.words) is not None
    if not is_source and not _holds_words(key):
        return False
    keys = key.cells.head(SAMPLE_ROWS)
    count = keys.n_unique()
    if not 1 < count <= min(MOST_TURNS, len(keys) // FEWEST_ROWS) or keys.null_count():
        return False
    if keys.rle_id().n_unique() < 0.2 * len(keys):
        return False
    if is_source and (keys == keys.shift(count)).sum() > 0.9 * (len(keys) - count):
        return True
    jumps = pl.col("value").diff().abs()
    for column in (own for own in columns[:MOST_TURNS] if own is not key):
        numbers = table.numbers(column, SAMPLE_ROWS)
        frame = pl.DataFrame({"key": keys, "value": numbers})
        within, across = frame.select(a=jumps.over("key").mean(), b=jumps.mean()).row(0)
        if within and across and within < 0.25 * across:
            return True
    return False


def _keys_by_time(columns: list[Column], time: TimeColumn) -> list[Column]:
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
