"""The first lines of a text file, split into cells by the separator that suits them."""

import csv
import io
import re
from dataclasses import dataclass
from functools import cached_property

from ...limits import check_memory, check_shape
from ..cells.kinds import VALUES, Kind, is_comment, kind_of
from ..options import SEPARATORS

# The head must reach past any preamble, and stay quick to inspect in a very wide file.
HEAD_LINES, HEAD_BYTES, FEWEST_HEAD_LINES = 1000, 300_000, 40
SEPARATOR_LINES = 100
NEVER_IN_TEXT = "\0"
LINES_IN_A_CELL = 4
BYTES_A_CHARACTER = 64  # once a line is split into cells

Line = tuple[int, str]  # its number, from 1, and its text


@dataclass(frozen=True)
class Row:
    line: int
    last_line: int
    text: str
    cells: list[str]

    @cached_property
    def kinds(self) -> list[Kind]:
        return [kind_of(cell) for cell in self.cells]

    @property
    def is_setting(self) -> bool:
        """Such as "Range=", with a value for each channel."""
        return self.cells[0].endswith("=")

    @property
    def is_comment(self) -> bool:
        return is_comment(self.cells[0]) or self.is_setting

    @property
    def has_values(self) -> bool:
        return not self.is_comment and any(kind in VALUES for kind in self.kinds)

    def kind(self, index: int) -> Kind:
        return self.kinds[index] if index < len(self.cells) else Kind.EMPTY


def head_lines(data: bytes, skip: int) -> list[Line]:
    """The first lines that hold more than separators and missing values."""
    lines: list[Line] = []
    size = 0
    for number, line in enumerate(io.BytesIO(data), start=1):
        check_memory(BYTES_A_CHARACTER * (size + len(line)))
        if number > skip and not re.fullmatch(rb'(?i)(?:[\s,;|"]++|nan?+)*+', line):
            lines.append((number, line.decode().rstrip("\n")))
            size += len(line)
            if len(lines) >= (FEWEST_HEAD_LINES if size > HEAD_BYTES else HEAD_LINES):
                break
    return lines


def split_rows(lines: list[Line], separator: str | None) -> list[Row]:
    rows = []
    position = 0
    while position < len(lines):
        own = _lines_of_row(lines[position : position + LINES_IN_A_CELL])
        text = " ".join(text for _, text in own)
        rows.append(Row(own[0][0], own[-1][0], text, split_cells(text, separator)))
        position += len(own)
    return rows


def split_cells(text: str, separator: str | None) -> list[str]:
    if separator is None:
        return [text.strip().strip('"')]
    if separator == "space":
        text = " ".join(text.split())
    symbol = SEPARATORS[separator]
    try:
        cells = next(csv.reader([text], delimiter=symbol, skipinitialspace=True))
    except csv.Error:
        cells = text.split(symbol)
    return [cell.strip() for cell in cells] or [""]


def find_separator(lines: list[Line]) -> str | None:
    """The separator under which most of the text is values. None for a single column."""
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?[,;]*', lines[0][1], re.IGNORECASE)):
        for name, symbol in SEPARATORS.items():
            if symbol == stated[1]:
                return name
    sample = lines[-SEPARATOR_LINES:]
    for symbol in "\t;,":
        check_shape(0, min((text.count(symbol) for _, text in sample[-3:]), default=0))
    scores = {separator: _text_in_values(sample, separator) for separator in (*SEPARATORS, None)}
    if scores["comma"]:
        del scores[None]  # "1,5" is a number too; that takes more evidence
    best = max(scores, key=scores.__getitem__)
    return None if best == "comma" and _is_one_column_with_decimal_commas(lines) else best


def _lines_of_row(lines: list[Line]) -> list[Line]:
    """One line, or several if a quoted cell holds line breaks."""
    if re.search(r'(^|[,;\t|])"[^"]*$', lines[0][1]):
        quotes = 0
        for count, (_, text) in enumerate(lines, start=1):
            quotes += text.count('"')
            if quotes % 2 == 0:
                return lines[:count]
    return lines[:1]


def _text_in_values(lines: list[Line], separator: str | None) -> int:
    if separator and not any(SEPARATORS[separator] in text for _, text in lines):
        return 0
    rows = [row for row in split_rows(lines, separator) if row.has_values]
    if separator and 2 * sum(len(row.cells) > 1 for row in rows) <= len(rows):
        return 0
    if separator == "space" and 2 * sum(map(_hides_a_separator, rows)) > len(rows):
        return 0
    return sum(
        len(cell) + 1
        for row in rows
        for cell, kind in zip(row.cells, row.kinds, strict=True)
        if kind in VALUES
    )


def _hides_a_separator(row: Row) -> bool:
    return any(
        re.search(r",(?!\d)|[;|]", cell) or ("," in cell and kind == Kind.TEXT)
        for cell, kind in zip(row.cells, row.kinds, strict=True)
    )


def _is_one_column_with_decimal_commas(lines: list[Line]) -> bool:
    """Lines such as "0,5" under a single name, or with fractions such as ",05"."""
    texts = [text.strip() for _, text in lines if not is_comment(text)]
    numbers = [text for text in texts if re.match(r"-?\d", text)]
    if not numbers or not all(re.fullmatch(r"-?\d+(,\d+)?([eE][-+]?\d+)?", n) for n in numbers):
        return False
    above = texts[: texts.index(numbers[0])]
    if above and "," not in above[-1]:
        return True
    # A blank line sets the numbers apart from settings, such as "Unit,mV", but not from names.
    numbered = {text.strip(): number for number, text in reversed(lines)}
    is_apart = not above or numbered[numbers[0]] > numbered[above[-1]] + 1
    return is_apart and any(re.search(r",0\d|^-0,", number) for number in numbers)
