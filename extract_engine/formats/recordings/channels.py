"""Decide which columns are channels, and turn their cells into values."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from ...core.arrays import Floats
from ...core.inputs import MAX_CATEGORIES
from ...core.recording import Clock
from ...errors import InputError
from .cells.numbers import present_text
from .options import TIME_UNITS
from .table import Column, Table, counted, first_spellings

# A named first column that counts up for this long is no signal, whatever its name.
COUNTER_ROWS = 50
_COUNTER_NAME = re.compile(
    r"(#|n|i|no|nr|id|idx|index|row|line|record|scan|(sub )?frame|samples?|n? ?seq|sequence"
    r"|packet|counter|ticks?|unnamed \d+)( ?(#|no|nr|num|number|id|idx|index|count|counter))?"
)
_COUNTER_WORD = re.compile(r"\b(sample|count|counter|index|seq|sequence|packet|frame)\b")
_WRAPS = {*(2**bits for bits in range(4, 33)), *(10**digits for digits in range(2, 10))}
SECOND_CLOCK = "the time again"
CLOCK_POINTS = 2000  # at which a column is compared with the clock
_HOUSEKEEPING_NAME = re.compile(r"\b(status|flags?|not used|unused|reserved|digital|analog|aux)\b")


@dataclass(frozen=True)
class Channel:
    name: str
    values: pl.Series
    categories: list[str]


def as_channel(column: Column, table: Table, clock: Clock | None) -> Channel | str:
    """The channel, or why the column is none."""
    if column.unused:
        return column.unused
    warnings: list[str] = []
    channel = _parsed(column, table, warnings)
    if isinstance(channel, str):
        return channel
    if len(channel.categories) == 1:
        return "the same text throughout"
    if not channel.categories and len(table.columns) > 1:
        if _is_counter(column, channel.values, is_first=column is table.columns[0]):
            return "a counter"
        if clock is not None and (role := _beside_the_clock(column, channel.values, table, clock)):
            return role
        if _HOUSEKEEPING_NAME.search(column.words) and channel.values.drop_nulls().n_unique() == 1:
            return "never changes"
    table.warnings.extend(warnings)
    return channel


def as_chosen_channel(column: Column, table: Table) -> Channel:
    channel = _parsed(column, table, table.warnings)
    if isinstance(channel, str):
        raise InputError(f"Column '{column.name}' cannot be a channel: {channel}. Leave it out.")
    return channel


def stacked(channels: list[Channel]) -> Floats:
    """Samples × channels, each channel contiguous."""
    is_single = all(channel.values.dtype == pl.Float32 for channel in channels)
    shape = len(channels[0].values), len(channels)
    values = np.empty(shape, np.float32 if is_single else np.float64, order="F")
    for index, channel in enumerate(channels):
        first = 0
        for chunk in channel.values.get_chunks():
            values[first : first + len(chunk), index] = chunk.to_numpy()
            first += len(chunk)
    return values


def _parsed(column: Column, table: Table, warnings: list[str]) -> Channel | str:
    cells = column.cells
    numbers = cells if cells.dtype.is_float() else table.numbers(column)
    if column.is_text and numbers.null_count() > cells.null_count():
        text = present_text(cells)
        stray = (numbers.is_null() & text.is_not_null()).arg_true()
        distinct = text.gather(stray).n_unique()
        # "unavailable" may outnumber the readings, but states do not come with many numbers.
        if len(stray) > numbers.count() and numbers.n_unique() <= max(MAX_CATEGORIES, distinct):
            return _categorical(column.name, text)
        if len(stray):
            warnings.append(
                f"In '{column.name}', {counted(len(stray), 'cell')} with no number became missing "
                f"values, first '{text[stray[0]][:40]}' at {table.place(stray[0])}."
            )
    if len(infinite := numbers.is_infinite().arg_true()):
        numbers = numbers.clone().scatter(infinite, None)
        warnings.append(
            f"In '{column.name}', {counted(len(infinite), 'infinite value')} became missing, "
            f"first at {table.place(infinite[0])}."
        )
    return Channel(column.name, numbers, []) if numbers.is_finite().any() else "empty"


def _categorical(name: str, text: pl.Series) -> Channel | str:
    if text.n_unique() > 4 * MAX_CATEGORIES:
        return "free text"
    text = text.str.normalize("NFC")
    # "Walk" and "walk" are one state, under its commonest spelling.
    counts = text.drop_nulls().rename("text").value_counts()
    usual = first_spellings(counts.sort("count", "text", descending=True)["text"])
    categories = sorted(set(usual.values()))
    if len(categories) > MAX_CATEGORIES or len(categories) == text.count() > 2:
        return "free text"
    codes = {spelling: categories.index(own) for spelling, own in usual.items()}
    values = text.replace_strict(codes, default=None, return_dtype=pl.Float64)
    return Channel(name, values, categories)


def _is_counter(column: Column, numbers: pl.Series, *, is_first: bool) -> bool:
    has_name = _COUNTER_NAME.fullmatch(column.words) is not None
    head = numbers.head(COUNTER_ROWS).diff()
    if not has_name and not is_first and (head == 1).sum() < 0.8 * len(head):
        return False
    values = numbers.drop_nulls().to_numpy()
    if len(values) < 2 or (values != np.floor(values)).any():
        return False
    steps = np.diff(values)
    if has_name:  # it may wrap, skip lost packets, or rest while a sub-frame counts
        return bool(np.mean(np.isin(steps, (0, 1))) > 0.5 or (steps > 0).all() or _falls(steps))
    if len(values) < (COUNTER_ROWS if column.is_named or not is_first else 3):
        return False
    if (span := np.ptp(values) + 1) in _WRAPS and (steps == 1 - span).any():
        return bool(np.mean(steps % span == 1) > 0.95)
    is_likely = is_first or not column.is_named or _COUNTER_WORD.search(column.words)
    return bool(is_likely and ((steps == 1).all() or _falls(steps)))


def _beside_the_clock(column: Column, numbers: pl.Series, table: Table, clock: Clock) -> str:
    """Why the time column shows this one to be no signal, or ""."""
    names = [own.name for own in table.columns]
    is_before = clock.name in names[names.index(column.name) :]
    if is_before and not column.is_named and numbers.head(100).n_unique() == 1:
        return "an identifier"
    rows = np.linspace(0, len(numbers) - 1, CLOCK_POINTS).astype(int)
    values, seconds = numbers.gather(rows).to_numpy(), clock.seconds[rows]
    slope = (values[-1] - values[0]) / (seconds[-1] or 1)
    if len(numbers) < COUNTER_ROWS or not any(
        abs(slope * tick - 1) < 0.02 for tick in TIME_UNITS.values()
    ):
        return ""
    is_in_step = np.ptp(values / slope - seconds) < 0.05 * seconds[-1]
    return SECOND_CLOCK if is_in_step and np.mean(np.diff(values) >= 0) > 0.98 else ""


def _falls(steps: Floats) -> bool:
    """A row number, after the rows were reversed."""
    return bool((steps == -1).all())
