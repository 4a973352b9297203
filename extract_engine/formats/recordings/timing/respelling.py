"""Rewrite the rarer spellings of time into ones that the parser knows."""

from dataclasses import replace

import polars as pl

from ..cells.spellings import DATE_RESPELLING, RESPELLINGS, respelled
from ..options import TIME_UNITS, is_none
from ..table import Column, Table, unique_names
from .column import SAMPLE_ROWS, column_kind, may_hold_time
from .units import named_unit

DATE_PARTS = ("year", "month", "day", "hour", "minute", "second")
FRACTION = "a fraction of a second"
FRACTION_DIGITS = {"ms": 3, "us": 6, "ns": 9}


def with_known_spellings(table: Table) -> Table:
    columns = [
        _with_usual_stamps(own, may_hold_time(own.name) or own.name == table.options.time_column)
        for own in table.columns
    ]
    return _with_fraction_joined(replace(table, columns=_with_parts_joined(columns)))


def _with_usual_stamps(column: Column, is_time: bool) -> Column:
    if not (is_time or column.is_text):
        return column
    head = column.cells.head(50).drop_nulls().cast(pl.String).str.strip_chars()
    if not len(head) or (not is_time and head.str.contains(r"^[\d.]*$").any()):
        return column  # digits alone are a stamp only under a name that says so
    choices = (*RESPELLINGS, *[DATE_RESPELLING] * ("date" in column.words))
    steps, _ = respelled(head.to_list(), choices)
    # In "10:0:7:20", a logger has printed four whole numbers, and the last is milliseconds.
    has_four_fields = head.str.contains(r"\d:\d\d?:\d\d?:\d{1,3}$").all()
    if has_four_fields and column.cells.str.contains(r":\d\b").any():
        steps += [(r":(\d\d)$", ":0$1"), (r":(\d)$", ":00$1"), *[(r":(\d):", ":0$1:")] * 2]
    if not steps:
        return column
    text = column.cells.cast(pl.String).str.strip_chars()
    for pattern, spelling in steps:
        text = text.str.replace(pattern, spelling)
    return replace(column, cells=text)


def _with_fraction_joined(table: Table) -> Table:
    """Join whole seconds and their fraction, if each has a column."""
    wanted, whole = table.options.fraction_column, None
    if is_none(wanted) or any(column.unused == FRACTION for column in table.columns):
        return table
    for column in table.columns:
        if whole and not wanted and _is_fraction(column, whole, table):
            return _joined(whole, column, table)
        is_time = may_hold_time(column.name) or column_kind(column) != "number"
        if is_time and not column.unused and column.name != wanted:
            whole = whole if wanted and whole else column
    if not wanted:
        return table
    chosen = table.options.time_column
    whole = table.column(chosen) if chosen else whole or table.columns[0]
    return _joined(whole, table.column(wanted), table)


def _is_fraction(column: Column, whole: Column, table: Table) -> bool:
    """It stays under a second, and starts again whenever the next second does."""
    unit = named_unit(column.name)
    if unit not in FRACTION_DIGITS or column.unused:
        return False
    seconds = whole.cells.head(SAMPLE_ROWS).cast(pl.String)
    parts = table.numbers(column, SAMPLE_ROWS) * TIME_UNITS[unit]
    if seconds.str.contains(r"[.,]\d*[1-9]\d*$").any() or not parts.is_between(0, 1).all():
        return False
    is_next, falls = seconds != seconds.shift(), parts.diff() < 0
    if is_next.all():
        return unit == "ns" and bool(parts.count())
    return parts.n_unique() > 1 and (is_next == falls).sum() >= 0.95 * (len(parts) - 1)


def _joined(whole: Column, fraction: Column, table: Table) -> Table:
    parts = table.numbers(fraction)
    sizes = (own for own in (0, 3, 6) if (parts < 10**own).all())
    digits = FRACTION_DIGITS.get(named_unit(fraction.name) or "", next(sizes, 9))
    if digits == 0:
        parts, digits = (parts * 1e9).round(), 9
    decimals = parts.cast(pl.Int64, strict=False).cast(pl.String).str.zfill(digits)
    text = whole.cells.cast(pl.String).str.strip_chars()
    around = text.str.extract_groups(r"^(.*?:\d\d?:\d\d|\d+)(?:\.0*)?(.*)$").struct
    stamps = pl.select(pl.format("{}.{}{}", around[0], decimals, around[1])).to_series()
    columns = [
        replace(own, cells=stamps, unit="s") if own is whole else own for own in table.columns
    ]
    options = replace(table.options, fraction_column=fraction.name)
    return replace(table, columns=columns, options=options).with_unused({fraction.name: FRACTION})


def _with_parts_joined(columns: list[Column]) -> list[Column]:
    """Add a column of stamps if the year, month, day and so on each have a column."""
    parts = {own.words: own for own in columns if own.words in DATE_PARTS}
    if not parts.keys() >= set(DATE_PARTS[:3]) or any(own.unused for own in parts.values()):
        return columns
    zeros = pl.zeros(len(columns[0].cells), pl.Int64, eager=True)
    texts = [
        (parts[name].cells if name in parts else zeros)
        .cast(pl.String)
        .str.strip_chars()
        .str.strip_suffix(".0")
        .str.replace(r"^(\d)\b", "0$1")
        for name in DATE_PARTS
    ]
    stamps = pl.select(pl.format("{}-{}-{}T{}:{}:{}", *texts)).to_series()
    name = unique_names([*(own.name for own in columns), "date"])[-1]
    others = [
        replace(own, unused="part of the date") if own.words in parts else own for own in columns
    ]
    return [Column(name, stamps), *others]
