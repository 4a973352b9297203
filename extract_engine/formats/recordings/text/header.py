"""Look upward from the data for the columns' names and units, and for a stated rate."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from ...spreadsheet import padded
from ..cells.kinds import Kind
from ..options import TIME_UNITS
from ..timing.units import named_unit
from .block import Block
from .lines import Row

HEADER_ROWS, GROUP_ROWS = 6, 3
VARIED = 0.8  # the share of a row's names that differ
_UNIT = re.compile(
    r"-|h+:mm.*|[(\[].*[)\]]|.*[°%²].*|\w{1,5}/[\w(^)/]+|[kmuµμn]?(?:s|g|m|V|A|W|Wh|N|Pa|T|Hz)"
    r"|(?i:secs?|seconds?|min|deg\w*|rad|dps|bpm|rpm|dB|lux|hPa|counts|volts?|units?|a\.u\.|[CFK])"
)
# After a comma, another one is no decimal mark: "Rate,256,256" has a value for each channel.
_SIZE = r"((?:(?<!,)\d+,\d+|\d+(?:\.\d+)?)(?:e[-+]?\d+)?)"
_GAP = r"""[\s"':=,;]*"""
_RATE = re.compile(
    r"(?:(?:sampl(?:e|ing)|output|data|frame)[ _]?(?:rate|freq(?:uency)?)"
    r"|^[#%/\s]*(?:rate|fs|frequency))"
    rf"[ _]?(?:[(\[]?(k?)hz[)\]]?)?{_GAP}{_SIZE}\s*(k?)",
    re.IGNORECASE | re.MULTILINE,
)
_RATE_IN_WORDS = re.compile(rf"(?<!filter )(?<!pass )(?<!filtered )\bat {_SIZE} ?hz", re.IGNORECASE)
_STEP = re.compile(
    r"(?:delta_x|sampl(?:e|ing)[ _]?(?:interval|period)|^[#%/\s]*(?:dt|interval|increment))"
    rf"\s?(?:[(\[](\w+)[)\]])?{_GAP}{_SIZE}(?![\d:]) ?([a-zµ]*)",
    re.IGNORECASE | re.MULTILINE,
)
# A rate in hertz under another name, or in another language.
_LONE_FREQUENCY = re.compile(
    r"^(?!.*(?:filter|heart|stim|rep))"
    rf"[^\d\n]*(?:rate|taux|chantillon|muestreo|campion|amostra)[^\d\n]*{_SIZE} ?h(?:ert)?z",
    re.IGNORECASE | re.MULTILINE,
)
_PERIOD = re.compile(r"(?:period|interval)[^\d\n]{0,16}(\d+):(\d\d):(\d\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    names: list[str]  # "" where the file gives none
    units: list[str]
    first_line: int  # of the data
    rate: float | None
    rows: list[Row] = field(default_factory=list)  # that gave the names and units
    unused: dict[int, str] = field(default_factory=dict)  # why a column is no channel


def read_header(block: Block, separator: str | None, names_line: int | None = None) -> Header:
    nearby = block.above[-HEADER_ROWS:]
    while nearby and _is_spoiled_sample(nearby[-1], has_names_above=len(nearby) > 1):
        nearby = nearby[:-1]
    first_line = _first_line(block, nearby[-1] if nearby else None)
    if names_line:
        nearby = [row for row in block.above if row.line >= names_line][:HEADER_ROWS]
    cells = [_header_cells(row, block, separator) for row in nearby]
    width = len(block.kinds)
    has_points = any(re.fullmatch(r"-?\d+\.\d+", cell) for row in block.rows for cell in row.cells)
    stated_rate = partial(_stated_rate, groups_thousands=has_points or separator == "comma")
    best = _names_row(nearby, cells, block) if names_line is None else 0 if names_line else None
    if best is None:
        rate = stated_rate(row.text for row in block.above)
        return Header([""] * width, [""] * width, _first_line(block, None), rate)
    names = _with_rows_above(cells, best) or nearby[best].cells
    units = next((own for own in cells[best + 1 :] if _are_units(_over_data(own, block))), [])
    width = max(width, len(names))
    rate = stated_rate(row.text for row in block.above if row is not nearby[best])
    rate = rate or stated_rate(_settings_under_names(block.above))
    names = [re.sub(r"^'(.+)'$", r"\1", name) for name in padded(names, width)]
    return Header(names, padded(units, width), first_line, rate, nearby[best:])


def _names_row(rows: list[Row], cells: list[list[str]], block: Block) -> int | None:
    def merit(index: int) -> tuple[bool, bool, float, int]:
        own = _over_data(cells[index], block)
        variety = _variety(own)
        is_under_groups = index > 0 and _variety(cells[index - 1]) < VARIED
        if is_under_groups and _variety(_with_rows_above(cells, index)) == 1:
            variety = 1
        # A few repeated names do not make a header worse than the metadata above it.
        return not _are_units(own), not rows[index].is_comment, min(variety, VARIED), index

    candidates = (index for index, own in enumerate(cells) if _covers_the_data(own, block))
    return max(candidates, key=merit, default=None)


def _over_data(cells: list[str], block: Block) -> list[str]:
    return [cell for cell, kind in zip(cells, block.kinds, strict=False) if kind != Kind.EMPTY]


def _variety(cells: list[str]) -> float:
    filled = list(filter(None, cells))
    return len(set(filled)) / len(filled) if filled else 1


def _with_rows_above(cells: list[list[str]], index: int) -> list[str]:
    """Names that repeat, or that leave some columns to the row above, take their groups."""
    names, rows = cells[index], cells[max(0, index - GROUP_ROWS) : index]
    if _variety(names) < VARIED and len(rows) > 1 and all(map(all, [*rows, names])):
        for above in reversed(rows):  # each has a name for every column, as pandas writes them
            names = _with_groups(names, above) if _variety(names) < 1 else names
        if _variety(names) == 1:
            return names
    names = cells[index]
    for above in reversed(rows[-2:]):
        joined = _with_groups(names, above)
        has_spans = re.search("x +x", "".join("x" if cell else " " for cell in above))
        if has_spans and names[:1] == [""] and above[0]:
            return [
                own or group for own, group in zip(joined, padded(above, len(names)), strict=True)
            ]
        if _variety(names) >= VARIED or len(set(joined)) <= len(set(names)):
            break
        names = joined
    return names


def _settings_under_names(rows: list[Row]) -> Iterable[str]:
    """Settings that are written with their names in one row and their values in the next."""
    return (
        f"{name}={value}"
        for names, values in pairwise(rows)
        for name, value, kind in zip(names.cells, values.cells, values.kinds, strict=False)
        if kind == Kind.NUMBER
    )


def _stated_rate(lines: Iterable[str], *, groups_thousands: bool) -> float | None:
    text, rate = "\n".join(lines), 0.0
    if groups_thousands:  # the file's decimal mark is a point, so "44,100 Hz" is no 44.1
        text = re.sub(r"(?i)(?<![\d,.])([1-9]\d{0,2}),(\d{3})(?= ?hz)", r"\1\2", text)
    if match := _RATE.search(text):
        rate = _number(match[2]) * (1000 if match[1] or match[3] else 1)
    elif match := _RATE_IN_WORDS.search(text):
        rate = _number(match[1])
    elif match := _STEP.search(text):
        unit = named_unit((match[1] or match[3] or "s").lower())
        step = _number(match[2]) * TIME_UNITS[unit] if unit else 0
        rate = 1 / step if step else 0
    elif match := _PERIOD.search(text):
        step = 3600 * float(match[1]) + 60 * int(match[2]) + int(match[3])
        rate = 1 / step if step else 0
    elif len(lone := _LONE_FREQUENCY.findall(text)) == 1:
        rate = _number(lone[0])
    return rate if 1e-9 < rate < 1e12 else None


def _is_spoiled_sample(row: Row, *, has_names_above: bool) -> bool:
    """Such as "#DIV/0!", or "about 4.5" in a single column. A dash stands for no unit."""
    if set(row.kinds) == {Kind.EMPTY}:
        return "-" not in row.cells
    is_lone_note = len(row.cells) == 1 and not row.is_comment and has_names_above
    return is_lone_note and re.fullmatch(r"[^\W\d]* ?[<>~]?-?\d+\.\d+\??", row.cells[0]) is not None


def _first_line(block: Block, last_header_row: Row | None) -> int:
    """Rows of missing values below the header are samples too."""
    if last_header_row is None:
        return block.rows[0].line if block.above else 1
    is_preamble = len(block.above) > 1 and last_header_row is block.above[-1]
    if is_preamble and len(last_header_row.text.split(",")) > len(block.kinds) == 1:
        return block.rows[0].line  # a blank line below "Unit,mV" is no missing value
    return last_header_row.last_line + 1


def _header_cells(row: Row, block: Block, separator: str | None) -> list[str]:
    cells = list(row.cells)
    if row.is_setting:
        return ["", *cells[1:]] if re.search(r"(?i)(?<!unit)(title|name|label)", cells[0]) else []
    if row.is_comment:
        bare = cells[0].lstrip("#%/ ")
        if bare:
            cells[0] = bare
        elif separator == "space" and len(cells) > len(block.kinds):
            del cells[0]
    if separator == "space" and len(cells) > len(block.kinds):
        cells = re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", " ".join(cells))
        if len(cells) > len(block.kinds):
            return []  # a sentence
    if row.is_comment and len(block.kinds) == 1 and re.search(r"[:=]", cells[0]):
        return []
    is_row_number = all(row.cells[0].isdigit() for row in block.rows)
    if len(cells) == len(block.kinds) - 1 > 1 and is_row_number and block.kinds[-1] != Kind.EMPTY:
        return ["", *cells]  # R leaves its row names without a header cell
    return cells


def _covers_the_data(cells: list[str], block: Block) -> bool:
    columns = [index for index, kind in enumerate(block.kinds) if kind != Kind.EMPTY]
    named = sum(index < len(cells) and cells[index] != "" for index in columns)
    has_unnamed_index = len(cells) > 1 and cells[0] == ""
    return named > 0 and 2 * (named + has_unnamed_index) > len(columns)


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(text) is not None


def _are_units(cells: list[str]) -> bool:
    filled = [cell.strip("'") for cell in cells if cell]
    return 2 * sum(map(is_unit, filled)) >= len(filled) > 0


def _with_groups(names: list[str], groups: list[str]) -> list[str]:
    """Prefix each name with the group that the row above starts over or before it."""
    joined, group = [], ""
    for name, own_group in zip(names, padded(groups, len(names)), strict=True):
        group = own_group or group
        joined.append(f"{group} {name}".strip() if name else "")
    return joined


def _number(text: str) -> float:
    return float(text.replace(",", "."))
