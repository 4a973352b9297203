"""Rows of cells as CSV, whose text is never run as a formula when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from ..errors import InputError

Row = tuple[int, list[str]]  # its line, and its cells

# Apostrophes in front are escaped too, so that every text reads back as it was.
_NEEDS_GUARD = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


def to_cell(text: str) -> str:
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def from_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _NEEDS_GUARD.match(cell) else cell


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def padded(cells: list[str], width: int) -> list[str]:
    return (cells + [""] * width)[:width]


def csv_rows(text: str, symbol: str) -> Iterator[Row]:
    """Those that hold anything, with their cells trimmed."""
    reader = csv.reader(io.StringIO(text), delimiter=symbol, skipinitialspace=True)
    try:
        for cells in reader:
            if any(trimmed := [cell.strip() for cell in cells]):
                yield reader.line_num, trimmed
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} has a quote that is never closed.") from error


def csv_text(rows: Iterable[Iterable[object]], symbol: str, line_end: str = "\n") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=symbol, lineterminator=line_end).writerows(rows)
    return text.getvalue()
