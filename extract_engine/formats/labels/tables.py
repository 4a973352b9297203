"""Read label tables: our CSV, Audacity, Raven, BIDS and hand-made ones."""

import io
import math
import re
from dataclasses import replace
from itertools import islice
from typing import NoReturn

import polars as pl

from ...core.labels import STATUSES, Band
from ...errors import InputError
from ..recordings.cells.kinds import MISSING, VALUES, Kind, decimal_mark, is_comment, kind_of
from ..recordings.cells.numbers import plain_numbers
from ..recordings.cells.spellings import usual_spelling
from ..recordings.cells.stamps import is_stamp
from ..recordings.label_column import BACKGROUND, NO_BREAK_SPACE
from ..recordings.options import SEPARATORS
from ..recordings.table import unique_names, words
from ..recordings.timing.units import named_unit
from ..spreadsheet import cell_at, csv_rows, from_cell
from .columns import EdgeColumns, LabelColumns, label_columns, measure_of
from .dialects import DIALECTS, Cells, elan_columns
from .entries import Bounds, Convention, Entry, LabelSheet, as_number, from_further_cell, label_name
from .extras import with_cells

HEADER_SEARCH_LINES = 50
_AUDACITY_LINE = re.compile(r"(-?\d+[.,]\d+)\t(-?\d+[.,]\d+)(?:\t([^\t]*)(?:\t([01]\.\d+))?)?\t*")
_AUDACITY = LabelColumns("audacity", [EdgeColumns(0, 1, Convention("elapsed"))])
_NUMERIC_FIELDS = {"confidence", "count", "offset", "low", "high"}
_SPECIES = re.compile(r"^[A-Z][a-z]+ [a-z]+(_|, )(?=\S)")  # BirdNET's scientific name


def label_rows(text: str) -> tuple[list[Cells], LabelColumns, str] | None:
    """The rows, their meaning and the separator. None if the text has no row for each label."""
    if tracked := _audacity_rows(text):
        return tracked, _AUDACITY, "tab"
    if (header := _find_header(text) or _one_column(text) or _without_header(text)) is None:
        return None
    separator, header_line, columns = header
    rows: list[Cells] = []
    above = {}
    for line, cells in csv_rows(text, SEPARATORS[separator]):
        if line < header_line and columns.format == "boris" and cells[0] == "Time offset (s)":
            above["offset"] = cell_at(cells, 1)
        if line > header_line and cells != columns.names and not is_aside(cells, columns, rows):
            rows.append(by_meaning(line, cells, columns) | above)
    is_named = columns.is_points and columns.format == "table" and "label" in columns.fields
    if is_named and any(row["label"].casefold() in ("", *BACKGROUND) for row in rows):
        return None  # a label for each sample
    return rows, columns, separator


def by_meaning(line: int, cells: list[str], columns: LabelColumns) -> Cells:
    fields = {role: cell_at(cells, index) for role, index in columns.fields.items()}
    return Cells(str, [*enumerate(cells), *fields.items(), ("place", f"Line {line}")])


def read_label_table(text: str) -> LabelSheet | None:
    return (found := label_rows(text)) and read_rows(*found)


def read_rows(rows: list[Cells], columns: LabelColumns, separator: str) -> LabelSheet:
    warnings: list[str] = []
    _make_numbers_plain(rows, columns, separator, warnings)
    if columns.format in DIALECTS:
        rows = list(DIALECTS[columns.format](rows, columns, warnings))
    further = {index: from_cell(columns.names[index]) for index in columns.further()}
    names = dict(zip(further, unique_names(further.values()), strict=True))
    entries = [
        with_cells(_entry(row, columns), ((names[n], from_further_cell(row[n])) for n in names))
        for row in rows
    ]
    return LabelSheet(columns.format, entries, warnings)


def _audacity_rows(text: str) -> list[Cells]:
    """Empty if the text is something else. A line after a backslash holds frequencies."""
    rows: list[Cells] = []
    for number, line in enumerate(io.StringIO(text), start=1):
        if line.startswith("\\") and rows:
            rows[-1].update(zip(("low", "high"), line[1:].replace(",", ".").split(), strict=False))
        elif match := _AUDACITY_LINE.fullmatch(line.strip(" \n")):
            start, end, name, score = match.groups("")
            rows.append(row := Cells(str, enumerate(own.replace(",", ".") for own in (start, end))))
            row.update(place=f"Line {number}", label=_SPECIES.sub("", name) if score else name)
            row["confidence"] = min(score, "1")
        elif line.strip():
            return []
    return rows


def _find_header(text: str) -> tuple[str, int, LabelColumns] | None:
    """The separator, the header's line and its meaning. The widest header above the data wins."""
    found = []
    for separator, symbol in SEPARATORS.items():
        for line, cells in islice(csv_rows(text[:100_000], symbol), HEADER_SEARCH_LINES):
            columns = label_columns(cells, symbol)
            if columns and (columns.format == "bids" or Kind.NUMBER not in map(kind_of, cells)):
                known = sum(1 + (own.end is not None) for own in columns.edges)
                known += len(columns.fields)
                if separator != "space" or known == len(cells):
                    found.append(((known, len(cells)), separator, line, columns))
    return max(found, key=lambda own: own[0])[1:] if found else None


def _one_column(text: str) -> tuple[str, int, LabelColumns] | None:
    """Of times, under any name."""
    name, *times = text.strip().split("\n", HEADER_SEARCH_LINES)[:HEADER_SEARCH_LINES]
    if kind_of(name.strip()) in VALUES or re.search(r"[,;\t|]", name) or not times:
        return None
    if not {kind_of(own.strip()) for own in times} <= {Kind.EMPTY, *VALUES}:
        return None
    edges = EdgeColumns(0, None, Convention(measure_of(words(name)), named_unit(name)))
    line = text[: text.find(name)].count("\n") + 1
    return "semicolon", line, LabelColumns("table", [edges], {}, True, [name.strip()])


def _without_header(text: str) -> tuple[str, int, LabelColumns] | None:
    """Rows of a start, an end and perhaps a label; or of one mark each."""
    line = text.lstrip().partition("\n")[0]
    symbols = (name for name, symbol in SEPARATORS.items() if symbol in line)
    separator = "tab" if is_stamp(line) else next(symbols, "comma")
    cells = next(csv_rows(line, SEPARATORS[separator]), (0, [""]))[1]
    kinds = [kind_of(cell) for cell in cells]
    if separator == "tab" and (elan := elan_columns(cells)):
        return separator, 0, elan
    if kinds[0] != Kind.NUMBER or len(cells) > 3:
        return None
    end = 1 if kinds[1:2] == [Kind.NUMBER] else None
    edges = EdgeColumns(0, end, Convention("unknown"))
    return separator, 0, LabelColumns("table", [edges], {"label": 1 if end is None else 2})


def is_aside(cells: list[str], columns: LabelColumns, earlier: list[Cells]) -> bool:
    """A comment, or a row of units below the header."""
    starts = [kind_of(cell_at(cells, own.start)) for own in columns.edges]
    if Kind.NUMBER in starts or Kind.QUANTITY in starts:
        return False
    return is_comment(cells[0]) or not (earlier or re.search(r"\d", "".join(cells)))


def _make_numbers_plain(
    rows: list[Cells], columns: LabelColumns, separator: str, warnings: list[str]
) -> None:
    edges = (index for own in columns.edges for index in (own.start, own.end) if index is not None)
    numeric: list[int | str] = [*edges, *columns.fields.keys() & _NUMERIC_FIELDS]
    cells = ((int(row["place"][5:]), row[key]) for row in rows for key in numeric)
    decimal = decimal_mark(cells, separator, warnings)
    for key in numeric:
        texts = pl.Series([row[key] for row in rows], dtype=pl.String)
        for row, plain in zip(rows, plain_numbers(texts, decimal), strict=True):
            stamp = usual_spelling(row[key])
            row[key] = stamp if is_stamp(stamp) else "" if plain.casefold() in MISSING else plain


def _entry(row: Cells, columns: LabelColumns) -> Entry:
    def refuse(role: str, remedy: str) -> NoReturn:
        raise InputError(
            f"{row['place']} has the {role} '{row[role]}'. {remedy}, or leave it empty."
        )

    bounds = [_bounds(row, own) for own in columns.edges if row[own.start]]
    if not bounds:
        raise InputError(f"{row['place']} has no start. Give it one, or delete the line.")
    status = next((own for own in STATUSES if own == row["status"].casefold()), None)
    if status is None and row["status"].casefold() not in MISSING:
        refuse("status", f"Use one of {', '.join(STATUSES)}")
    confidence, count = (
        as_number(row[own]) if row[own] else None for own in ("confidence", "count")
    )
    if confidence is not None and not 0 <= confidence <= 1:
        refuse("confidence", "Give 0 to 1")
    if count is not None and not (count.is_integer() and count >= 1):
        refuse("count", "Give 1 or more")
    if columns.format == "table" and "confidence" not in columns.fields:  # typed or pasted
        row["label"] = re.sub(NO_BREAK_SPACE, " ", row["label"])
    return Entry(
        row["place"],
        tuple(bounds[:2]),
        label_name(from_cell(row["label"])) if row["label"] or status != "excluded" else "",
        from_cell(row["recording"]),
        status,
        confidence,
        int(count) if count else None,
        from_cell(row["note"]),
        _is_set(row["unsure"]),
        _band(row["low"], row["high"]),
        row["observation"],
        _is_set(row["state"]),
    )


def _is_set(cell: str) -> bool:
    return cell.casefold() not in (*MISSING, "0", "false", "no")


def _band(low_text: str, high_text: str) -> Band | None:
    """Audacity writes -1 for an edge that is not set."""
    low, high = max(0.0, as_number(low_text)), as_number(high_text)
    if high < 0 < low:
        return low, math.inf
    return (low, high) if low < high else None


def _bounds(row: Cells, edges: EdgeColumns) -> Bounds:
    """A unit beside the numbers, as in "1.5 s", counts like one in the header."""
    texts = row[edges.start], "" if edges.end is None else row[edges.end]
    start, end = (re.fullmatch(r"([\d.]+) ?(ms|s|min)", text) for text in texts)
    if start is None or (texts[1] and (end is None or end[2] != start[2])):
        is_repeated = [own and own[2] == edges.convention.unit for own in (start, end)]
        first = start[1] if start and is_repeated[0] else texts[0]
        last = end[1] if end and is_repeated[1] and edges.convention.end != "duration" else texts[1]
        return Bounds(first, last, edges.convention)
    convention = replace(edges.convention, measure="time", unit=start[2])
    return Bounds(start[1], end[1] if end else "", convention)
