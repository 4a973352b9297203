"""Read delimited text into a table."""

import re
from dataclasses import replace

import numpy as np

from ....core.arrays import Ints
from ....core.recording import Origin
from ....errors import InputError
from ...limits import check_text
from ..cells.kinds import Kind, decimal_mark
from ..options import SEPARATORS, ReadOptions
from ..table import Table, counted, named_columns
from .block import Block, find_block
from .devices import apply_device_rules
from .header import Header, read_header
from .lines import HEAD_LINES, Row, find_separator, head_lines, split_cells, split_rows
from .parsing import read_frame
from .printed import read_printed
from .samples import Body
from .sideways import upright


def read_delimited(data: bytes, options: ReadOptions, warnings: list[str]) -> Table:
    """`data` is UTF-8 with line feeds."""
    if options.first_line is None and (turned := upright(data, options)):
        warnings.append("The samples run along the rows, so each row was read as a channel.")
        table = read_delimited(turned, replace(options, first_line=2, names_line=None), warnings)
        return replace(table, options=options, lines=None, names_line=None)
    skipped = max(options.skip_lines or 0, options.names_line or 0, (options.first_line or 1) - 1)
    lines = head_lines(data, skipped)
    if not (options.separator or options.names_line) and (
        printed := read_printed(data, lines, options)
    ):
        return replace(printed, warnings=warnings + printed.warnings)
    separator = options.separator or find_separator(lines)
    block = _with_skipped_rows(find_block(split_rows(lines, separator)), data, separator, options)
    header = apply_device_rules(read_header(block, separator, options.names_line), block)
    header = replace(header, first_line=options.first_line or max(header.first_line, skipped + 1))
    check_text(0, data.count(b"\n"), len(header.names))
    cells = ((row.line, cell) for row in block.rows for cell in row.cells)
    decimal = options.decimal or decimal_mark(cells, separator, warnings)
    options = replace(options, separator=separator, decimal=decimal)
    _check_width(block, options)
    _warn_of_samples_above(block, header, options, warnings)

    data = _without_cut_off_line(data, block, separator, warnings)
    if data.endswith(b'"'):
        data += b"\n"  # Polars fails on a lone quote at the very end
    if separator == "space":
        data = _with_single_spaces(data)
    return _table(data, header, block, options, warnings)


def _with_skipped_rows(
    block: Block, data: bytes, separator: str | None, options: ReadOptions
) -> Block:
    """Lines that were passed over for the names or the first sample still hold the header."""
    last = options.first_line - 1 if options.first_line else options.names_line
    if not last:
        return block
    first = max(options.skip_lines or 0, last - HEAD_LINES)
    first = min(first, options.names_line - 1) if options.names_line else first
    above = split_rows([own for own in head_lines(data, first) if own[0] <= last], separator)
    if options.names_line and options.names_line not in (row.line for row in above):
        raise InputError(f"Line {options.names_line} holds no names. Choose another line, or 0.")
    if options.first_line and options.names_line is None:
        while above and _is_like_samples(above[-1], block):
            above.pop()
    return replace(block, above=above + ([] if options.first_line else block.above))


def _is_like_samples(row: Row, block: Block) -> bool:
    numeric = [index for index, kind in enumerate(block.kinds) if kind == Kind.NUMBER]
    return row.has_values and 2 * sum(row.kind(own) == Kind.NUMBER for own in numeric) > len(
        numeric
    )


def _warn_of_samples_above(
    block: Block, header: Header, options: ReadOptions, warnings: list[str]
) -> None:
    alike = [
        row for row in block.above if _is_like_samples(row, block) and row.kind(0) == block.kinds[0]
    ]
    if len(alike) > 2 and not (options.first_line or options.names_line):
        warnings.append(
            f"Left out {counted(len(alike), 'line')} of numbers above line {header.first_line}. "
            "If they are samples, set the first line."
        )


def _table(
    data: bytes, header: Header, block: Block, options: ReadOptions, warnings: list[str]
) -> Table:
    frame = read_frame(data, header, block, options)
    is_sample = Body(frame, data, header, block.kinds).sample_rows(warnings)
    count = int(np.count_nonzero(is_sample))
    lines: Ints | range = range(header.first_line, header.first_line + count)
    if is_sample[:count].all():
        frame = frame.head(count)
    else:
        frame, lines = frame.filter(is_sample), header.first_line + np.flatnonzero(is_sample)
    width = len(header.names)
    for surplus in frame.get_columns()[width:]:
        if len(overlong := (surplus.str.strip_chars() != "").arg_true()):
            warnings.append(
                f"Cells beyond column {width} were left out of {counted(len(overlong), 'line')}, "
                f"first at line {lines[overlong[0]]}."
            )
    settings = [] if any(header.names) else block.settings_columns()
    unused = dict.fromkeys(settings, "settings beside the samples") | header.unused
    columns = [
        replace(column, unit=header.units[index], unused=unused.get(index, ""))
        for index, column in enumerate(named_columns(header.names, frame.get_columns()[:width]))
    ]
    numbered = () if any(header.names) else tuple(column.name for column in columns)
    is_plain = (
        width > 1
        and header.first_line == 2 - bool(numbered)
        and '"' not in "".join(own.text for own in header.rows)
    )
    origin = Origin(None, SEPARATORS.get(options.separator or ""), numbered, is_plain=is_plain)
    table = Table("text", columns, options, header.rate, lines, [], warnings, origin=origin)
    return replace(table, names_line=header.rows[0].line if header.rows else None)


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
