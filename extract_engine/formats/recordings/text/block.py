"""Find the block of data among titles, metadata and header rows."""

import re
from collections import Counter
from dataclasses import dataclass, field

from ....errors import InputError
from ..cells.kinds import VALUES, Kind
from .lines import Row

# An earlier run of rows is the file's first table if it has this share of the largest's values.
TABLE_SHARE = 0.1
SETTINGS_ROWS = 40


@dataclass(frozen=True)
class Block:
    above: list[Row]
    rows: list[Row]  # as far as the head of the file reaches
    kinds: list[Kind]  # what each column mostly holds

    def settings_columns(self) -> list[int]:
        """Those that list an instrument's settings beside the first samples."""
        later = self.rows[SETTINGS_ROWS:]
        filled = {index for row in later for index in _filled(row)}
        brief = [i for i, kind in enumerate(self.kinds) if kind != Kind.EMPTY and i not in filled]
        is_list = len(brief) > 1 and self.kinds[brief[0]] == Kind.TEXT
        return brief if is_list and len(later) > SETTINGS_ROWS else []


@dataclass
class _Run:
    """Neighbouring rows that agree on which columns hold values."""

    start: int
    rows: list[Row] = field(default_factory=list)
    kinds: dict[int, Kind] = field(default_factory=dict)

    def admits(self, row: Row) -> bool:
        return all(self.kinds.get(index, kind) == kind for index, kind in _filled(row).items())

    def add(self, row: Row) -> None:
        self.rows.append(row)
        self.kinds |= _filled(row)

    @property
    def value_columns(self) -> list[int]:
        return sorted(index for index, kind in self.kinds.items() if kind in VALUES)

    @property
    def is_metadata(self) -> bool:
        """Each row starts with a key of its own, which is no time."""
        keys = {row.cells[0] for row in self.rows if not re.search(r"\d:\d\d", row.cells[0])}
        return self.kinds.get(0) == Kind.TEXT and len(keys) == len(self.rows)

    @property
    def size(self) -> float:
        return len(self.rows) * len(self.value_columns) * (0.05 if self.is_metadata else 1)

    def matches(self, row: Row) -> bool:
        return all(row.kind(index) == self.kinds[index] for index in self.value_columns)


def find_block(rows: list[Row]) -> Block:
    runs = _runs(rows)
    if not runs:
        raise InputError(
            "The file holds no rows of numbers. A recording has a row for each sample and a "
            "column for each channel. If it does, set the separator."
        )
    largest = max(reversed(runs), key=lambda run: run.size)
    first = next(run for run in runs if run is largest or _is_table(run, largest))
    start = _top_of_data(rows, first)
    if _holds_column_numbers(rows[start : start + 2]) and start == 0:
        start += 1
    data = [row for row in rows[start:] if row.has_values]
    own = [row for row in data if row.line <= first.rows[-1].line or first.admits(row)] or data
    kinds = []
    for index in range(max(len(row.cells) for row in own)):
        seen = Counter(row.kind(index) for row in own if row.kind(index) != Kind.EMPTY)
        kinds.append(seen.most_common(1)[0][0] if seen else Kind.EMPTY)
    return Block(rows[:start], own, kinds)


def _filled(row: Row) -> dict[int, Kind]:
    return {index: kind for index, kind in enumerate(row.kinds) if kind != Kind.EMPTY}


def _runs(rows: list[Row]) -> list[_Run]:
    runs: list[_Run] = []
    is_open = False
    for position, row in enumerate(rows):
        if row.has_values:
            if not (is_open and runs[-1].admits(row)):
                runs.append(_Run(position))
            runs[-1].add(row)
            is_open = True
        elif Kind.TEXT in row.kinds and not row.is_comment:
            is_open = False
    return runs


def _is_table(run: _Run, largest: _Run) -> bool:
    if run.is_metadata or len(run.rows) < 2:
        return False
    is_large = len(run.rows) > 2 and run.size >= TABLE_SHARE * largest.size
    return is_large or run.value_columns == largest.value_columns


def _top_of_data(rows: list[Row], run: _Run) -> int:
    """Climb from a run of clean rows over those that a stray text has spoiled."""
    columns = run.value_columns
    top = run.start
    for position in reversed(range(run.start)):
        row = rows[position]
        if row.is_comment or not _filled(row):
            continue
        values = [row.kind(index) in (Kind.NUMBER, run.kinds[index]) for index in columns]
        if any(values) and len(row.cells) > columns[-1]:
            top = position if values[0] else top
        elif len(_filled(row)) == 1 and position and run.matches(rows[position - 1]):
            continue  # a note between two samples
        elif all(row.kind(index) == Kind.TEXT for index in columns):
            return next(n for n in range(position + 1, top + 1) if rows[n].has_values)
        else:
            break
    return top


def _holds_column_numbers(rows: list[Row]) -> bool:
    """The header "0,1,2" that pandas gives a table without names."""
    if len(rows) < 2:
        return False
    header = rows[0].cells[1:] if rows[0].cells[0] == "" else rows[0].cells
    if len(rows[0].cells) < 2 or header != [str(number) for number in range(len(header))]:
        return False
    if rows[0].cells[0] == "":
        return rows[1].cells[0] == "0"
    return not any(cell.lstrip("-").isdigit() for cell in rows[1].cells)
