"""Choose a table's time column, and parse it."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import polars as pl

from ....core.arrays import Floats, Ints
from ....errors import InputError
from ..cells.numbers import plain_numbers
from ..cells.stamps import (
    has_date,
    is_time_of_day,
    parse_dates,
    parse_times_of_day,
    possible_orders,
)
from ..options import NO_COLUMN, AmbiguousFileError, is_none
from ..table import ELAPSED, Column, Table, words
from .units import epoch_unit, named_unit

SAMPLE_ROWS = 2000
BLOCK_ROWS = 2**16  # converted at a time, where a whole column would take much memory
LATEST = 1e30  # a larger number is no time
_TIME_WORD = re.compile(
    r"time|stamp|epoch|elapsed|unix|zeit|temps|tiempo|时间|時間|時刻|время|^x value"
    r"|^(t|ts|s|ms|us|ns|secs?|seconds?|(milli|micro|nano)(s|secs?|seconds?)|minutes|hours|date)\b"
    r"|^(min|msec)$|^x (s|ms)\b"
)
_SURELY_TIME = re.compile(r"(time|timestamps?|time stamp|datetime|epoch)( \w{1,7})?")


@dataclass(frozen=True)
class TimeColumn:
    name: str
    kind: Literal["number", "date", "time of day"]
    stamps: pl.Series
    instants: pl.Series  # nanoseconds, or the numbers as they are; null where there is no time
    unit: str = ""
    date_order: str | None = None

    def take(self, rows: Ints) -> "TimeColumn":
        return replace(self, stamps=self.stamps.gather(rows), instants=self.instants.gather(rows))


def may_hold_time(name: str) -> bool:
    return _TIME_WORD.search(words(name)) is not None


def find_time(table: Table) -> tuple[TimeColumn | None, list[str]]:
    """The time column, and the names of all columns that hold time in some form."""
    wanted = table.options.time_column
    leading = _leading_column(table)
    candidates = [own for own in table.columns if _holds_time(own, own is leading, table)]
    names = [column.name for column in candidates]
    # The others only look like time, and are channels again once the user has chosen.
    certain = [
        own.name for own in candidates if may_hold_time(own.name) or column_kind(own) != "number"
    ]
    if is_none(wanted):
        return None, certain
    candidates = _with_date_and_time_joined(candidates)
    if wanted is not None:
        chosen = next((c for c in candidates if c.name == wanted), None) or table.column(wanted)
        time = _parse(chosen, table)
        if 2 * time.instants.null_count() > len(table):
            raise InputError(
                f"Column '{chosen.name}' does not hold times. Choose another time column, or "
                f"'{NO_COLUMN}'."
            )
        return time, [*certain, chosen.name]
    # The finest clock serves best; `sorted` keeps the leftmost of equals first.
    for column in sorted(candidates, key=lambda column: -_variety(column)):
        time = _parse(column, table)
        if 2 * time.instants.count() > len(table) and time.instants.min() != time.instants.max():
            return time, names
    return None, names


def _leading_column(table: Table) -> Column | None:
    """Where a clock with no telling name stands: first, or after what only identifies the rows."""
    for column in table.columns:
        if column.is_named or _holds_time(column, True, table):
            return column
        numbers = table.numbers(column, 100).drop_nulls()
        if not column.unused and numbers.n_unique() > 1:
            break
    return None


def _variety(column: Column) -> float:
    head = column.cells.head(SAMPLE_ROWS)
    return round(head.n_unique() / len(head), 1)


def column_kind(column: Column) -> Literal["number", "date", "time of day"]:
    if column.is_text:
        sample = _stamp_text(column.cells.drop_nulls().head(50)).to_list()
        if 2 * sum(map(has_date, sample)) > len(sample):
            return "date"
        if 2 * sum(map(is_time_of_day, sample)) > len(sample):
            return "time of day"
    return "number"


def _stamp_text(cells: pl.Series) -> pl.Series:
    return cells.str.strip_chars().str.replace("\u202f", " ", literal=True)


def _holds_time(column: Column, is_leading: bool, table: Table) -> bool:
    if column.unused:
        return False
    if column_kind(column) != "number":
        return True
    is_leading |= column.unit == ELAPSED
    has_unit = is_leading and "/" not in column.unit and named_unit(column.unit) is not None
    if not may_hold_time(column.name) and (not is_leading or len(table.columns) == 1):
        return False
    numbers = table.numbers(column, SAMPLE_ROWS).drop_nulls()
    values: Floats = numbers.filter(numbers.is_finite()).to_numpy()
    if len(values) < 2:
        return False
    if _SURELY_TIME.fullmatch(column.words):
        return True
    steps = np.diff(values) * (1 if np.median(np.sign(np.diff(values))) >= 0 else -1)
    runs_on = np.mean(steps >= 0) >= 0.98
    if may_hold_time(column.name) or has_unit:
        # "T" may be a temperature, which rests; a clock keeps going.
        return bool(runs_on and np.mean(steps > 0) > (0.9 if len(column.words) < 4 else 0))
    if len(values) > 2 and epoch_unit(values.min()) == epoch_unit(values.max()) is not None:
        return bool(runs_on and np.mean(steps > 0) > 0.5)
    usual = np.median(steps)
    is_even = usual > 0 and np.mean(np.abs(steps - usual) < 0.3 * usual) > 0.95
    return bool(not column.is_named and len(values) >= 8 and is_even and runs_on and usual != 1)


def _with_date_and_time_joined(columns: list[Column]) -> list[Column]:
    def first_stamp(column: Column) -> str:
        return str(column.cells.drop_nulls()[0]).strip()

    days = (c for c in columns if column_kind(c) == "date" and ":" not in first_stamp(c))
    day = next(days, None)
    clock = next((column for column in columns if column_kind(column) == "time of day"), None)
    if day is None or clock is None:
        return columns
    stamps = _stamp_text(day.cells).fill_null(strategy="forward") + " " + _stamp_text(clock.cells)
    return [Column(f"{day.name} + {clock.name}", stamps), *columns]


def _parse(column: Column, table: Table) -> TimeColumn:
    kind = column_kind(column)
    if kind == "number":
        if table.options.decimal != "comma" and (clean := _clean_numbers(column)) is not None:
            return TimeColumn(column.name, kind, column.cells, clean, column.unit)
        stamps = plain_numbers(column.cells, table.options.decimal)
        instants = _numeric_instants(stamps, table.numbers(column))
        if instants.count() > stamps.cast(pl.Float64, strict=False).count():
            stamps = instants.cast(pl.String)  # the unit stood beside each number
        return TimeColumn(column.name, kind, stamps, instants, column.unit)
    stamps = _stamp_text(column.cells)
    if kind == "time of day":
        return TimeColumn(column.name, kind, stamps, parse_times_of_day(stamps))
    order = table.options.date_order or _date_order(stamps, table)
    return TimeColumn(column.name, kind, stamps, parse_dates(stamps, order), "", order)


def _clean_numbers(column: Column) -> pl.Series | None:
    """The usual case, in NumPy's memory: Polars is slow to give its own back."""
    for own, dtype in ((np.int64, pl.Int64), (np.float64, pl.Float64)) if column.is_text else ():
        array = np.empty(len(column.cells), own)
        for first in range(0, len(array), BLOCK_ROWS):
            block = column.cells.slice(first, BLOCK_ROWS).cast(dtype, strict=False)
            if not (np.abs(values := block.to_numpy()) < LATEST).all():
                break
            array[first : first + BLOCK_ROWS] = values
        else:
            return pl.Series(array)
    return None


def _numeric_instants(stamps: pl.Series, numbers: pl.Series) -> pl.Series:
    numbers = numbers.set(~(numbers.abs() < LATEST).fill_null(False), None)
    whole = stamps.cast(pl.Int64, strict=False)  # exact where a float is not
    return whole if whole.count() == numbers.count() else numbers


def _date_order(stamps: pl.Series, table: Table) -> str:
    """The order in which the most dates are valid and, among those, the clock jumps least."""
    row, example = next((r, s) for r, s in enumerate(stamps) if s is not None and has_date(s))
    orders = possible_orders(example)
    if len(orders) == 1:
        return orders[0]
    sample = stamps.gather_every(max(1, len(stamps) // SAMPLE_ROWS))
    faults = {}
    for order in orders:
        instants = parse_dates(sample, order)
        jumps = instants.drop_nulls().cast(pl.Float64).diff().abs().sum()
        faults[order] = instants.null_count(), round(float(jumps) / 1e9)
    best = min(orders, key=faults.__getitem__)
    valid = [order for order in orders if faults[order][0] == faults[best][0]]
    # A few dates without times may be days of one month, or one day of several months.
    if ":" not in example and len({faults[o] for o in valid}) > 1 and sample.n_unique() <= 12:
        raise AmbiguousFileError(
            f"The date {example} at {table.place(row)} has no clear day and month.",
            "date_order",
            valid,
        )
    return best
