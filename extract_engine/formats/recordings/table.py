"""A file's columns, before any of them is taken for time, a channel or a label."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from ...core.arrays import Floats, Ints
from ...core.recording import Origin
from .cells.numbers import to_numbers
from .options import ReadOptions, find_name

ELAPSED = "elapsed s"  # the unit of a column whose type is a duration


class Event(NamedTuple):
    """An annotation or a marker that the file keeps beside its samples."""

    name: str
    start: float  # seconds from the first sample
    duration: float = 0.0
    peak: float | None = None  # of a wave, on the same scale as its start


@dataclass(eq=False)
class Column:
    name: str
    cells: pl.Series  # numbers, or text that is still to be parsed
    unit: str = ""
    is_named: bool = True  # by the file
    unused: str = ""  # why the file itself says that this is no channel

    @property
    def words(self) -> str:
        return words(self.name)

    @property
    def is_text(self) -> bool:
        return self.cells.dtype == pl.String

    def release(self) -> None:
        """Free the cells once they are converted, whichever tables still hold this column."""
        self.cells = pl.Series(dtype=pl.Null).clear(len(self.cells))


@dataclass(frozen=True)
class Table:
    format: str
    columns: list[Column]
    options: ReadOptions  # as given, with what has been worked out so far
    rate: float | None = None  # as the file states it
    lines: Ints | range | None = None  # each row's line in a text file, from 1
    tables: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    origin: Origin = field(default_factory=Origin)
    names_line: int | None = None
    waveform: Floats | None = None  # a sound's columns, as the one array that they are views of
    annotators: list[str] = field(default_factory=list)  # whose events could be read instead
    is_partial: bool = False  # whether only the top was read, for a preview

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    def column(self, name: str) -> Column:
        return self.columns[find_name(name, [column.name for column in self.columns], "column")]

    def numbers(self, column: Column, most: int | None = None) -> pl.Series:
        """Of its first rows, or of all; null where a cell holds none."""
        return to_numbers(column.cells.slice(0, most), self.options.decimal)

    def place(self, row: int) -> str:
        """Where a user finds this row."""
        return f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def take(self, rows: Ints) -> "Table":
        if np.array_equal(rows, np.arange(len(self))):
            return self
        columns = [replace(column, cells=column.cells.gather(rows)) for column in self.columns]
        if isinstance(self.lines, range):
            return replace(self, columns=columns, lines=self.lines.start + rows.astype(np.int64))
        lines = None if self.lines is None else self.lines[rows]
        return replace(self, columns=columns, lines=lines)

    def with_unused(self, reasons: Mapping[str, str]) -> "Table":
        columns = [
            replace(own, unused=reasons[own.name]) if own.name in reasons else own
            for own in self.columns
        ]
        return replace(self, columns=columns)


def words(name: str) -> str:
    """A name in lower-case words: "SampleTime_(ms)" is "sample time ms"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+|#", spaced.casefold()))


def loose_spelling(text: str) -> str:
    """The same for "Walk", "walk." and "walk" in full-width letters."""
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".")


def first_spellings(names: Iterable[str]) -> dict[str, str]:
    """For each name, the first that is spelled almost like it."""
    firsts: dict[str, str] = {}
    return {name: firsts.setdefault(loose_spelling(name), name) for name in dict.fromkeys(names)}


def unique_names(names: Iterable[str], spell: Callable[[str], str] = str) -> list[str]:
    """Number the columns that have no name, and those that `spell` as an earlier one does."""
    repeats: Counter[str] = Counter()
    unique: dict[str, str] = {}
    for number, given in enumerate(names, start=1):
        name = base = given or f"column {number}"
        while spell(name) in unique:
            repeats[base] += 1
            name = f"{base} ({repeats[base] + 1})"
        unique[spell(name)] = name
    return list(unique.values())


def named_columns(names: list[str], cells: Iterable[pl.Series]) -> list[Column]:
    return [
        Column(name, series, is_named=bool(given))
        for given, name, series in zip(names, unique_names(names), cells, strict=True)
    ]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = 10) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" * (len(names) > most))


def cut_off(got: float, declared: float) -> list[str]:
    """Every binary reader's check. `declared` is infinite if the file only lacks its ending."""
    if got >= declared:
        return []
    share = f"it holds {100 * got // declared:.0f}% of what it declares"
    cause = "its ending is missing" if declared == np.inf else share
    return [f"The file is cut off: {cause}. What is there was read. Copy it again if you can."]
