"""Rewrite the rarer spellings of time into ones that the parser knows."""

import re
from dataclasses import replace

import polars as pl

from ..table import Column, Table, unique_names
from .column import may_hold_time

_DAY = r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)"
RESPELLINGS = (
    (rf"^{_DAY}[T_ -]?([0-2]\d)([0-5]\d)([0-5]\d)\b", "$1-$2-${3}T$4:$5:$6"),
    (rf"^{_DAY}T([0-2]\d)([0-5]\d)([0-5]\d)Z$", "$1-$2-${3}T$4:$5:${6}Z"),
    (rf"^{_DAY}([0-2]\d)([0-5]\d)$", "$1-$2-${3}T$4:$5"),
    (r"^[A-Z][a-z]{2} ([A-Z][a-z]{2}) +(\d\d?) ([\d:.]+) (\d{4})$", "$2 $1 $4 $3"),  # C's ctime
    (r"^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? (.*\d)", "$1"),
    (r"^\d+ days? (\d\d:\d\d:\d\d)", "$1"),  # a pandas timedelta; the days return at midnight
)
# Eight digits may well be milliseconds, unless the column calls itself a date.
DATE_RESPELLING = rf"^{_DAY}$", "$1-$2-$3"
DATE_PARTS = ("year", "month", "day", "hour", "minute", "second")


def with_known_spellings(table: Table) -> Table:
    columns = [_respelled(own) if may_hold_time(own.name) else own for own in table.columns]
    return replace(table, columns=_with_parts_joined(columns))


def _respelled(column: Column) -> Column:
    head = column.cells.head(50).drop_nulls().cast(pl.String).str.strip_chars()
    for pattern, spelling in (*RESPELLINGS, *[DATE_RESPELLING] * ("date" in column.words)):
        if len(head) and all(re.match(pattern, cell) for cell in head):
            text = column.cells.cast(pl.String).str.strip_chars()
            return replace(column, cells=text.str.replace(pattern, spelling))
    return column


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
