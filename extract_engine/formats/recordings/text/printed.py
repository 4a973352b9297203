"""Lines that a program printed for people, such as "10:00:01.250 -> ax: 0.1, ay: 0.3".

Such lines differ only in their numbers, so the text around the numbers is a template for them all.
"""

import re
from collections import Counter
from dataclasses import replace

import polars as pl

from ...limits import check_text
from ..joining import joined, split_streams
from ..options import ReadOptions
from ..table import Table, counted, named_columns, unique_names
from .header import is_unit
from .lines import NEVER_IN_TEXT, SEPARATOR_LINES, Line

RAREST_TEMPLATE = 0.1  # as a share of the lines
LONGEST_LINE = 2000
_STAMP = r"(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:\.\d+)?"
_VALUE = rf"{_STAMP}|[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|nan|-?inf"
# A digit within a word, as in "A0" or "m/s^2", is no value.
_VALUE_IN_LINE = re.compile(rf"(?<![\w.^])({_VALUE})", re.ASCII)
_NAME = re.compile(r"([^\W\d][\w .()\[\]/°%^]*?)['\"]? ?[:=][ ,]*[(\[]?$")

Template = tuple[str, ...]  # the texts before, between and after the values


def read_printed(data: bytes, lines: list[Line], options: ReadOptions) -> Table | None:
    """None if the lines are a plain table."""
    sample = [text for _, text in lines[-SEPARATOR_LINES:] if len(text) < LONGEST_LINE]
    uses = Counter(map(_template, sample))
    fewest = max(2, RAREST_TEMPLATE * len(sample))
    templates = [own for own, count in uses.items() if count >= fewest and _is_printed(own)]
    if 2 * sum(uses[own] for own in templates) <= len(sample):
        return None
    check_text(2 * len(data), data.count(b"\n"), max(map(len, templates)))
    texts = pl.read_csv(
        data, has_header=False, separator=NEVER_IN_TEXT, quote_char=None, schema={"": pl.String}
    ).to_series()
    first = options.first_line or lines[0][0]
    texts = texts[first - 1 :].str.replace_all(r"\s+", " ").str.strip_chars()
    # The order in which a round of lines is printed shows at the top of the file.
    order = dict.fromkeys(_template(text) for _, text in lines[:SEPARATOR_LINES])
    templates.sort(key=lambda own: [*order, own].index(own))
    tables = [_table(own, texts, first, lines, options) for own in templates]
    table = tables[0] if len(tables) == 1 else _side_by_side(tables)
    if others := int((texts != "").sum()) - sum(map(len, tables)) - bool(table.names_line):
        table.warnings.append(f"Left out {counted(others, 'line')} unlike the others.")
    return table


def _template(text: str) -> Template:
    between = _VALUE_IN_LINE.split(" ".join(text.split()))[::2]
    return tuple(own.strip() for own in between)


def _is_printed(template: Template) -> bool:
    values = len(template) - 1
    # "(1.5)" alone is an accountant's negative number.
    is_bracketed = any(
        template[index].endswith(("(", "[", "<", "b'")) and template[index + 1] in ("", ",", ";")
        for index in range(min(2, values - 1))
    )
    has_arrow = values > 1 and template[1].startswith("->")
    named = sum(_NAME.search(text) is not None for text in template[:-1])
    is_stamped = values > 1 and template[0] in ("", "[")
    return (is_bracketed and template[-1] != "") or has_arrow or 2 * named > values - is_stamped


def _table(
    template: Template, texts: pl.Series, first: int, lines: list[Line], options: ReadOptions
) -> Table:
    literals = (re.sub(r"([\\.+*?()|\[\]{}^$])", r"\\\1", text) for text in template)
    cells = texts.str.extract_groups("^" + f" ?({_VALUE}) ?".join(literals) + "$").struct.unnest()
    is_read = cells.to_series().is_not_null()
    numbers = first + is_read.arg_true().to_numpy().astype(int)
    (names, units), names_line = _names_and_units(template), None
    above = [line for line in lines if len(numbers) and line[0] < numbers[0]]
    if above and not any(names):
        own = re.split(r"\s*[,;\t]\s*", above[-1][1].rpartition("->")[2].strip(" ()[]"))
        is_stamped = template[1].startswith("->")
        if len(own) == len(names) - is_stamped > 1:
            names, names_line = [""] * is_stamped + own, above[-1][0]
    columns = named_columns(names, cells.filter(is_read).get_columns())
    columns = [replace(own, unit=unit) for own, unit in zip(columns, units, strict=True)]
    return Table("text", columns, options, lines=numbers, names_line=names_line)


def _names_and_units(template: Template) -> tuple[list[str], list[str]]:
    """Between two values stand the unit of the first and the name of the second."""
    names, units = [], []
    for index, text in enumerate(template):
        first, _, rest = text.replace(",", " ").partition(" ")
        has_unit = index > 0 and is_unit(first) and not rest.startswith((":", "="))
        units.append(first if has_unit else "")
        match = _NAME.search(text[len(first) :] if has_unit else text)
        names.append(match[1].strip() if match else "")
    return names[:-1], units[1:]


def _side_by_side(tables: list[Table]) -> Table:
    """Each round of printing has several lines: by their times, or else by their order."""
    if all(own.columns[0].cells.head(1).str.contains(":").any() for own in tables):
        titles = (own.columns[-1].name for own in tables)
        return joined(split_streams(dict(zip(unique_names(titles), tables, strict=True))), [])
    rows = max(map(len, tables))
    columns = [column for table in tables for column in table.columns]
    cells = (own.cells.extend_constant(None, rows - len(own.cells)) for own in columns)
    names = [own.name if own.is_named else "" for own in columns]
    return replace(max(tables, key=len), columns=named_columns(names, cells))
