"""Tell the rows that are samples from blank lines, notes, totals and further tables."""

import re
from functools import cached_property

import numpy as np
import polars as pl

from ....core.arrays import Bools, Ints
from ..cells.kinds import MISSING, VALUES, Kind, is_comment
from ..table import counted
from .header import Header

# Between two tables stand at most a title and a few lines of metadata.
ROWS_BETWEEN_TABLES = 4
_SUMMARY = re.compile(r"(grand )?totals?|sum|mean|average", re.IGNORECASE)


class Body:
    """The rows of a text file from the first sample on."""

    def __init__(self, frame: pl.DataFrame, data: bytes, header: Header, kinds: list[Kind]) -> None:
        self._frame = frame
        self._data = data
        self._header = header
        filled = sum(kind != Kind.EMPTY for kind in kinds)
        self._is_one_column = max(filled, sum(map(bool, header.names))) == 1
        self._value_columns = [index for index, kind in enumerate(kinds) if kind in VALUES]

    def sample_rows(self, warnings: list[str]) -> Bools:
        keep = np.ones(len(self._frame), bool)
        empty = np.zeros_like(keep)
        notes: list[int] = []
        odd = np.flatnonzero(self._lacks_values())
        for row, raw in zip(map(int, odd), self._frame[odd].iter_rows(), strict=True):
            cells = ["" if cell is None else str(cell).strip() for cell in raw]
            if not any(cells):
                empty[row] = True
                keep[row] = self._is_one_column or not self._is_blank_line(row)
            elif self._is_header_or_comment(cells):
                keep[row] = False
            elif self._starts_a_table(cells, empty[max(0, row - ROWS_BETWEEN_TABLES) : row]):
                end = self._end_of_table(row, empty)
                keep[end:] = False
                notes = [note for note in notes if note < end]
                warnings.append(
                    f"Another table starts at line {self._line(row)}. Only the first was read; "
                    "skip the lines above it to read the other."
                )
                break
            elif self._texts(cells) and not self._is_one_column:
                keep[row] = False
                notes.append(row)
        return self._without_margins(keep, empty, notes, warnings)

    def _without_margins(
        self, keep: Bools, empty: Bools, notes: list[int], warnings: list[str]
    ) -> Bools:
        if keep.all() and not empty.any() and not self._is_summary(len(keep) - 1):
            return keep
        filled = np.flatnonzero(keep & ~empty)
        if len(filled) and self._is_summary(int(filled[-1])):
            notes.append(int(filled[-1]))
            filled = filled[:-1]
        if len(filled) > 2 and (np.diff(filled) == 2).all():
            keep &= ~empty  # double spacing
        keep[filled[-1] + 1 if len(filled) else 0 :] = False
        if self._is_one_column and len(blanks := np.flatnonzero(keep & empty)):
            warnings.append(
                f"Read {counted(len(blanks), 'blank line')} as missing values, first at line "
                f"{self._line(int(blanks[0]))}."
            )
        if notes:
            warnings.append(
                f"Left out {counted(len(notes), 'line')} of text among the samples, first at "
                f"line {self._line(notes[0])}."
            )
        return keep

    def _is_summary(self, row: int) -> bool:
        return row >= 0 and bool(_SUMMARY.fullmatch(str(self._frame[row, 0]).strip(" :")))

    def _lacks_values(self) -> Bools:
        lacks = np.ones(len(self._frame), bool)
        columns = (self._frame.to_series(index) for index in self._value_columns)
        for cells in sorted(columns, key=lambda own: own.dtype == pl.String):  # the quickest first
            if cells.dtype == pl.String:
                lacks &= (
                    ~cells.str.contains(r"^[\s('\[+\-−.,]*\d|\d:\d\d:\d")
                    .fill_null(False)
                    .to_numpy()
                )
            else:
                lacks &= cells.is_null().to_numpy()
            if not lacks.any():
                break
        if (first := self._frame.to_series(0)).dtype == pl.String:
            for row in first.str.contains(r"^\s*(#|%|//)").arg_true():
                lacks[row] |= is_comment(first[row])
        return lacks

    def _texts(self, cells: list[str]) -> list[str]:
        own = (cells[index] for index in self._value_columns)
        return [cell for cell in own if cell.casefold() not in MISSING]

    def _is_header_or_comment(self, cells: list[str]) -> bool:
        filled = list(filter(None, cells))
        headers = (list(filter(None, row.cells)) for row in self._header.rows)
        return is_comment(cells[0]) or filled in headers

    def _starts_a_table(self, cells: list[str], empty_above: Bools) -> bool:
        names = {cell for cell in self._texts(cells) if not re.match(r"[-+.]?\d", cell)}
        return len(names) > 1 and bool(empty_above.any())

    def _end_of_table(self, row: int, empty: Bools) -> int:
        nearest = max(0, row - ROWS_BETWEEN_TABLES)
        return nearest + int(np.flatnonzero(empty[nearest:row])[-1])

    def _line(self, row: int) -> int:
        return self._header.first_line + row

    def _is_blank_line(self, row: int) -> bool:
        """A line of bare separators is a sample with nothing in it; a blank line is none."""
        ends, line = self._line_ends, self._line(row)
        return line >= len(ends) or not self._data[ends[line - 1] + 1 : ends[line]].strip(b" ")

    @cached_property
    def _line_ends(self) -> Ints:
        ends = np.flatnonzero(np.frombuffer(self._data, np.uint8) == ord("\n"))
        return np.concatenate([[-1], ends])
