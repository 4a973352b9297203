"""Parse the rows of delimited text, as numbers where they are clean and else as text."""

import re
from typing import Any

import polars as pl

from ....errors import InputError
from ...limits import check_memory
from ..cells.kinds import Kind
from ..label_column import is_label_name
from ..options import SEPARATORS, ReadOptions
from ..timing.column import may_hold_time
from .block import Block
from .header import Header
from .lines import NEVER_IN_TEXT

EXACT_DIGITS = 15  # of a float
BYTES_A_TEXT = 32  # a cell's reference, and what is made of it


def read_frame(data: bytes, header: Header, block: Block, options: ReadOptions) -> pl.DataFrame:
    """The header's columns, and one more if some line has more cells."""
    as_text: dict[str, Any] = {str(index): pl.String for index in range(len(header.names) + 1)}
    decimal_comma = options.decimal == "comma"
    # Polars would take the point in "1.200" for a decimal mark even then.
    has_points = decimal_comma and data.count(b".") > sum(
        row.text.count(".") for row in block.above
    )
    is_plain = not (decimal_comma and (has_points or options.separator == "comma"))
    typed = as_text | {
        str(index): pl.Float64
        for index, kind in enumerate(block.kinds)
        if is_plain and kind == Kind.NUMBER and _is_plain_signal(index, header, block, options)
    }
    exact = dict(list(typed.items())[:-1])
    for schema, quote in ((exact, '"'), (typed, '"'), (as_text, '"'), (as_text, None)):
        if schema is as_text:
            check_memory(len(data) + BYTES_A_TEXT * len(schema) * data.count(b"\n"))
        try:
            frame = pl.read_csv(
                data,
                has_header=False,
                separator=SEPARATORS.get(options.separator or "", NEVER_IN_TEXT),
                quote_char=quote,
                skip_lines=header.first_line - 1,
                schema=schema,
                decimal_comma=decimal_comma and is_plain,
                truncate_ragged_lines=schema is not exact,
                missing_columns="insert",
                extra_columns="raise" if schema is exact else "ignore",
            )
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            continue
        if quote is None:
            return frame.with_columns(pl.col(pl.String).str.strip_chars(' "'))
        if re.search(rb'[,;\t|] +"', data[:100_000]):  # Polars sees no quote after a space
            return frame.with_columns(pl.col(pl.String).str.replace(r'^ +"(.*?)"? *$', "$1"))
        if not _swallowed_lines(frame, data):
            return frame
    raise InputError(
        f"The rows from line {header.first_line} on do not form a table. Check the separator."
    )


def _swallowed_lines(frame: pl.DataFrame, data: bytes) -> bool:
    """A quote that is never closed takes the following samples into one cell."""
    if b'"' not in data:
        return False
    texts = (cells for cells in frame.get_columns() if cells.dtype == pl.String)
    return any(cells.str.contains(r"\n[-\d][^\n]*\n[-\d]").any() for cells in texts)


def _is_plain_signal(index: int, header: Header, block: Block, options: ReadOptions) -> bool:
    """Times and labels stay text, to keep every digit."""
    if index == 0 or may_hold_time(header.names[index]) or is_label_name(header.names[index]):
        return False
    if options.time_column and options.time_column in (header.names[index], f"column {index + 1}"):
        return False
    number = next(row.cells[index] for row in block.rows if row.kind(index) == Kind.NUMBER)
    if len(number) > EXACT_DIGITS and number.isdigit():
        return False
    return re.fullmatch(r"[-+]?\d*[.,]?\d*([eE][-+]?\d+)?", number) is not None
