"""Read label tables: our CSV, Audacity, Raven, BIDS and hand-made ones."""

import csv
import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import polars as pl

from ...core.labels import STATUSES, Band
from ...errors import InputError
from ..recordings.cells.kinds import MISSING, VALUES, Kind, decimal_mark, is_comment, kind_of
from ..recordings.cells.numbers import plain_numbers
from ..recordings.cells.spellings import usual_spelling
from ..recordings.cells.stamps import is_stamp
from ..recordings.label_column import BACKGROUND
from ..recordings.options import SEPARATORS
from ..recordings.table import words
from ..recordings.timing.units import named_unit
from ..spreadsheet import from_cell
from .columns import BIDS_MISSING, EdgeColumns, LabelColumns, label_columns, measure_of
from .dialects import Row, as_plain_table, cell_at, elan_columns
from .entries import Bounds, Convention, Entry, LabelSheet, as_number, label_name

HEADER_SEARCH_LINES = 50
_BIDS_NAMES = {BIDS_MISSING: "", f"'{BIDS_MISSING}": BIDS_MISSING}
_AUDACITY_LINE = re.compile(r"(-?\d+[.,]\d+)\t(-?\d+[.,]\d+)(?:\t([^\t]*)(?:\t([01]\.\d+))?)?\t*")
_SPECIES = re.compile(r"^[A-Z][a-z]+ [a-z]+(_|, )(?=\S)")  # BirdNET's scientific name


def read_audacity(text: str) -> LabelSheet | None:
    """None if the text is something else. A line after a backslash holds frequencies."""
    entries: list[Entry] = []
    for line_number, line in enumerate(io.StringIO(text), start=1):
        if line.startswith("\\") and entries:
            low, high, *_ = *line[1:].replace(",", ".").split(), "", ""
            entries[-1] = replace(entries[-1], band=_band(low, high))
        if not line.strip() or line.startswith("\\"):
            continue
        if (match := _AUDACITY_LINE.fullmatch(line.strip(" \n"))) is None:
            return None
        start, end = (match[group].replace(",", ".") for group in (1, 2))
        bounds = Bounds(start, end, Convention("elapsed"))
        name = label_name(_SPECIES.sub("", match[3]) if match[4] else from_cell(match[3] or ""))
        confidence = min(1.0, float(match[4])) if match[4] else None
        entries.append(Entry(f"Line {line_number}", (bounds,), name, confidence=confidence))
    return LabelSheet("audacity", entries, []) if entries else None


def _find_header(text: str) -> tuple[str, int, LabelColumns] | None:
    """The separator, the header's line and its meaning. The widest header above the data wins."""
    found = []
    for separator, symbol in SEPARATORS.items():
        for line, cells in islice(_rows(text[:100_000], separator), HEADER_SEARCH_LINES):
            columns = label_columns(cells, symbol)
            if columns and (columns.format == "bids" or Kind.NUMBER not in map(kind_of, cells)):
                known = len(columns.fields) + sum(
                    1 + (own.end is not None) for own in columns.edges
                )
                if separator != "space" or known == len(cells):
                    found.append((known, separator, line, columns))
    return max(found, key=lambda own: own[0])[1:] if found else None


def label_rows(text: str) -> tuple[list[Row], LabelColumns, str] | None:
    """The rows, their meaning and the separator. None if the text has no row for each label."""
    if (header := _find_header(text) or _without_header(text)) is None:
        return None
    separator, header_line, columns = header
    rows = list(_rows(text, separator))
    above = {cells[0]: cell_at(cells, 1) for line, cells in rows if line < header_line}
    rows = [row for row in rows if row[0] > header_line and row[1] != columns.names]
    rows = [row for row in rows if not _is_aside(row[1], columns, is_first=row is rows[0])]
    is_points = columns.is_points and columns.format == "table"
    if is_points and any(_is_background(cells, columns) for _, cells in rows):
        return None  # a label for each sample
    if columns.format == "boris" and (offset := above.get("Time offset (s)")):
        width = max([len(columns.names), *(len(cells) for _, cells in rows)])
        rows = [(line, [*cells, *[""] * (width - len(cells)), offset]) for line, cells in rows]
        columns = replace(columns, fields=columns.fields | {"offset": width})
    return rows, columns, separator


def read_label_table(text: str) -> LabelSheet | None:
    if (found := label_rows(text)) is None:
        return None
    warnings: list[str] = []
    rows, columns = as_plain_table(_with_plain_numbers(*found, warnings), found[1], warnings)
    return LabelSheet(columns.format, [_entry(*row, columns) for row in rows], warnings)


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=SEPARATORS[separator], skipinitialspace=True)
    try:
        for cells in reader:
            if any(trimmed := [cell.strip() for cell in cells]):
                yield reader.line_num, trimmed
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} has a quote that is never closed.") from error


def _without_header(text: str) -> tuple[str, int, LabelColumns] | None:
    """Rows of a start, an end and perhaps a label; or of one mark each."""
    line, _, rest = text.lstrip().partition("\n")
    if all(
        map(_is_lone_time, text.strip().split("\n", HEADER_SEARCH_LINES)[1:-1] or [rest or line])
    ):
        names = [] if _is_lone_time(line) else [line.strip()]  # one column, whatever its name
        convention = (
            Convention(measure_of(words(line)), named_unit(line))
            if names
            else Convention("unknown")
        )
        first = text[: text.find(line)].count("\n") + len(names)
        if not re.search(r"[,;\t|]", "".join(names)) and (rest.strip() or not names):
            return (
                "semicolon",
                first,
                LabelColumns("table", [EdgeColumns(0, None, convention)], {}, True, names),
            )
    separator = next((name for name, symbol in SEPARATORS.items() if symbol in line), "comma")
    cells = next(_rows(line, separator), (0, [""]))[1]
    kinds = [kind_of(cell) for cell in cells]
    if separator == "tab" and (elan := elan_columns(cells)):
        return separator, 0, elan
    if kinds[0] != Kind.NUMBER or len(cells) > 3:
        return None
    end = 1 if kinds[1:2] == [Kind.NUMBER] else None
    edges = EdgeColumns(0, end, Convention("unknown"))
    return separator, 0, LabelColumns("table", [edges], {"label": 1 if end is None else 2})


def _is_lone_time(line: str) -> bool:
    return not line.strip() or (
        kind_of(line.strip()) in VALUES and not re.search(r",|\d \d+$", line)
    )


def _is_aside(cells: list[str], columns: LabelColumns, *, is_first: bool) -> bool:
    """A comment, or a row of units below the header."""
    starts = [kind_of(cell_at(cells, own.start)) for own in columns.edges]
    if Kind.NUMBER in starts or Kind.QUANTITY in starts:
        return False
    return is_comment(cells[0]) or (is_first and not re.search(r"\d", "".join(cells)))


def _is_background(cells: list[str], columns: LabelColumns) -> bool:
    label = columns.fields.get("label")
    return label is not None and cell_at(cells, label).casefold() in ("", *BACKGROUND)


def _with_plain_numbers(
    rows: list[Row], columns: LabelColumns, separator: str, warnings: list[str]
) -> list[Row]:
    indices = {index for own in columns.edges for index in (own.start, own.end)}
    indices |= {
        columns.fields.get(role) for role in ("confidence", "count", "offset", "low", "high")
    }
    numeric = [index for index in indices if index is not None]
    cells_by_line = ((line, cell_at(own, index)) for line, own in rows for index in numeric)
    decimal = decimal_mark(cells_by_line, separator, warnings)
    rows = [(line, cells + [""] * (max(numeric) + 1 - len(cells))) for line, cells in rows]
    for index in numeric:
        texts = pl.Series([cells[index] for _, cells in rows], dtype=pl.String)
        for (_, cells), plain in zip(rows, plain_numbers(texts, decimal), strict=True):
            if not is_stamp(stamp := usual_spelling(cells[index])):
                cells[index] = "" if plain.casefold() in MISSING else plain
            else:
                cells[index] = stamp
    return rows


def _entry(line: int, cells: list[str], columns: LabelColumns) -> Entry:
    place = f"Line {line}"
    bounds = [_bounds(cells, own) for own in columns.edges if cells[own.start]]
    if not bounds:
        raise InputError(f"{place} has no start. Give it one, or delete the line.")
    fields = {role: cell_at(cells, index) for role, index in columns.fields.items()}
    label = from_cell(fields.get("label", ""))
    written = fields.get("status", "")
    status = next((own for own in STATUSES if own == written.casefold()), None)
    if status is None and written.casefold() not in MISSING:
        raise InputError(f"{place} has the status '{written}'. Use {', '.join(STATUSES)} or none.")
    return Entry(
        place,
        tuple(bounds[:2]),
        label_name(_BIDS_NAMES.get(label, label) if columns.format == "bids" else label),
        from_cell(fields.get("recording", "")),
        status,
        _confidence(fields.get("confidence", ""), place),
        _count(fields.get("count", ""), place),
        from_cell(fields.get("note", "")),
        fields.get("unsure", "").casefold() not in (*MISSING, "0", "false", "no"),
        _band(fields.get("low", ""), fields.get("high", "")),
        fields.get("observation", ""),
    )


def _band(low_text: str, high_text: str) -> Band | None:
    """Audacity writes -1 for an edge that is not set."""
    low, high = max(0.0, as_number(low_text)), as_number(high_text)
    if high < 0 < low:
        return low, math.inf
    return (low, high) if low < high else None


def _bounds(cells: list[str], edges: EdgeColumns) -> Bounds:
    """A unit beside the numbers, as in "1.5 s", counts like one in the header."""
    texts = cells[edges.start], cell_at(cells, edges.end)
    start, end = (re.fullmatch(r"([\d.]+) ?(ms|s|min)", text) for text in texts)
    if start is None or (texts[1] and (end is None or end[2] != start[2])):
        return Bounds(*texts, edges.convention)
    convention = replace(edges.convention, measure="time", unit=start[2])
    return Bounds(start[1], end[1] if end else "", convention)


def _confidence(text: str, place: str) -> float | None:
    if text and not 0 <= as_number(text) <= 1:
        raise InputError(f"{place} has the confidence '{text}'. Give 0 to 1, or leave it empty.")
    return float(text) if text else None


def _count(text: str, place: str) -> int | None:
    if text and not (as_number(text).is_integer() and as_number(text) >= 1):
        raise InputError(f"{place} has the count '{text}'. Give 1 or more, or leave it empty.")
    return int(float(text)) if text else None
