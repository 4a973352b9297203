"""A table that was saved with a row for each channel."""

import re
from itertools import zip_longest

from ...limits import check_memory
from ..options import SEPARATORS, ReadOptions
from .lines import BYTES_A_CHARACTER

MOST_ROWS = 32
FEWEST_SAMPLES, SAMPLES_A_ROW = 50, 20


def upright(data: bytes, options: ReadOptions) -> bytes | None:
    """The text with a line of names and one for each sample, or None if it has that already."""
    if options.names_line or options.skip_lines or data.count(b"\n", 0, 2**16) > MOST_ROWS:
        return None
    if data.count(b"\n") > MOST_ROWS:
        return None
    check_memory(BYTES_A_CHARACTER * len(data))
    symbols = [SEPARATORS[options.separator]] if options.separator else "\t;, "
    symbol = next((own for own in map(str.encode, symbols) if own in data), b",")
    lines = filter(None, (line.strip(b"[] \t" + symbol) for line in data.splitlines()))
    rows = [line.split(None if symbol == b" " else symbol) for line in lines]
    if min(map(len, rows), default=0) < max(FEWEST_SAMPLES, SAMPLES_A_ROW * len(rows)):
        return None
    if not all(_is_number(cell) for row in rows for cell in row[1:10]):
        return None
    named = [[b"", *row] if _is_number(row[0]) else row for row in rows]
    return b"\n".join(map(symbol.join, zip_longest(*named, fillvalue=b""))) + b"\n"


def _is_number(cell: bytes) -> bool:
    return re.fullmatch(rb"(?i)\s*([-+]?[\d.,]+(e[-+]?\d+)?|nan|)\s*", cell) is not None
