"""Read delimited text into a table."""

import re
from dataclasses import replace
from typing import Any

import polars as pl

from ....errors import InputError
from ...limits import check_shape
from ..cells.kinds import Kind, decimal_mark
from ..options import SEPARATORS, ReadOptions
from ..table import Table, counted, named_columns
from ..timing.column import may_hold_time
from .block import Block, find_block
from .decoding import to_utf8
from .devices import apply_device_rules
from .header import Header, read_header
from .lines import find_separator, head_lines, split_cells, split_rows
from .samples import Body

NEVER_IN_TEXT = "\0"


def read_delimited(data: bytes, options: ReadOptions) -> Table:
    warnings: list[str] = []
    data, encoding = to_utf8(data, options.encoding, warnings)
    skipped = options.skip_lines or 0
    lines = head_lines(data, skipped)
    separator = options.separator or find_separator(lines)
    block = find_block(split_rows(lines, separator))
    header = apply_device_rules(read_header(block, separator), block)
    header = replace(header, first_line=max(header.first_line, skipped + 1))
    check_shape(data.count(b"\n"), len(header.names))
    cells = ((row.line, cell) for row in block.rows for cell in row.cells)
    decimal = options.decimal or decimal_mark(cells, separator, warnings)
    options = replace(options, encoding=encoding, separator=separator, decimal=decimal)
    _check_width(block, options)

    data = _without_cut_off_line(data, block, separator, warnings)
    if data.endswith(b'"'):
        data += b"\n"  # Polars fails on a lone quote at the very end
    if separator == "space":
        data = _with_single_spaces(data)
    frame = _read_frame(data, header, block, options)
    rows = Body(frame, data, header, block.kinds).sample_rows(warnings)
    if len(rows) < len(frame):
        frame = frame[rows]
    *series, surplus = frame.get_columns()
    if len(overlong := (surplus.str.strip_chars() != "").arg_true()):
        warnings.append(
            f"Cells beyond column {len(series)} were left out of {counted(len(overlong), 'line')}, "
            f"first at line {header.first_line + rows[overlong[0]]}."
        )
    columns = [
        replace(column, unit=header.units[index], unused=header.unused.get(index, ""))
        for index, column in enumerate(named_columns(header.names, series))
    ]
    return Table("text", columns, options, header.rate, header.first_line + rows, [], warnings)


def _check_width(block: Block, options: ReadOptions) -> None:
    """Decimal commas between commas split each number in two, and cannot be told apart."""
    if options.separator != "comma" or not block.above or "." in block.rows[0].text:
        return
    names, row = block.above[-1].cells, block.rows[0]
    is_split = len(names) > 1 and len(names) + 1 < len(row.cells) <= 2 * len(names)
    if is_split and all(row.cells) and all(names) and Kind.NUMBER not in block.above[-1].kinds:
        raise InputError(
            f"Line {row.line} has {len(row.cells)} cells under {len(names)} names. If its commas "
            "are also decimal marks, save the file with semicolons. If not, skip the lines above."
        )


def _without_cut_off_line(
    data: bytes, block: Block, separator: str | None, warnings: list[str]
) -> bytes:
    """A logger that loses power leaves a last line whose digits cannot be trusted."""
    end = data.rfind(b"\n") + 1
    last = data[end:].decode()
    whole = min((len(row.cells) for row in block.rows[:-1]), default=0)
    if not re.match(r"\s*[-\d]", last) or len(split_cells(last, separator)) >= whole:
        return data
    warnings.append("The last line is cut off, and was left out.")
    return data[:end]


def _with_single_spaces(data: bytes) -> bytes:
    data = data.replace(b"\t", b" ")
    while b"  " in data:
        data = data.replace(b"  ", b" ")
    return data.replace(b"\n ", b"\n").replace(b" \n", b"\n").removeprefix(b" ")


def _read_frame(data: bytes, header: Header, block: Block, options: ReadOptions) -> pl.DataFrame:
    """The header's columns and one more. Clean numbers are parsed at once, which is quickest."""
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
    for schema, quote in ((typed, '"'), (as_text, '"'), (as_text, None)):
        try:
            frame = pl.read_csv(
                data,
                has_header=False,
                separator=SEPARATORS.get(options.separator or "", NEVER_IN_TEXT),
                quote_char=quote,
                skip_lines=header.first_line - 1,
                schema=schema,
                decimal_comma=decimal_comma and is_plain,
                truncate_ragged_lines=True,
                missing_columns="insert",
                extra_columns="ignore",
            )
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            continue
        if quote is None or b' "' in data[:100_000]:
            return frame.with_columns(pl.col(pl.String).str.strip_chars(' "'))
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
    """Times stay text, to keep every digit."""
    if index == 0 or may_hold_time(header.names[index]):
        return False
    if options.time_column and options.time_column in (header.names[index], f"column {index + 1}"):
        return False
    number = next(row.cell(index) for row in block.rows if row.kind(index) == Kind.NUMBER)
    return re.fullmatch(r"[-+]?\d*[.,]?\d*([eE][-+]?\d+)?", number) is not None
