"""Find the table in a study's sheet, and tell a sheet from a label file or a recording."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path

from ...core.labels import STATUSES
from ...errors import InputError
from ..files import read_file
from ..labels.columns import label_columns
from ..labels.kinds import texts_in
from ..labels.label_studio import is_table_export
from ..labels.tables import HEADER_SEARCH_LINES
from ..recordings.cells.kinds import Kind, is_comment, kind_of
from ..recordings.options import SEPARATORS
from ..recordings.signatures import binary_format
from ..recordings.table import unique_names
from ..spreadsheet import Row, cell_at, csv_rows, from_cell, padded
from .roles import Role, guess_roles, is_file_name, is_person, may_name_files, named_roles

LARGEST_SHEET = 2**26  # bytes
LARGEST_GLANCED_WORKBOOK = 2**20
GLANCE_BYTES = 65_536
MOST_ROWS_ALIKE = 20  # for one file and label, on average; more are a recording's samples
_PICTURE = re.compile(r"(?i)\.(png|jpe?g|tiff?|bmp)$")


@dataclass(frozen=True)
class StudySheet:
    names: list[str]  # of the columns, each different
    rows: list[Row]  # each with its line, and a cell for every column
    roles: list[Role]  # as guessed without the recordings' paths
    separator: str
    warnings: list[str]

    def column(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.rows]


def read_study_sheet(path: str | PathLike[str]) -> StudySheet:
    """From a CSV or a workbook, whose first tab that names files is taken."""
    warnings: list[str] = []
    for text in texts_in(read_file(path, LARGEST_SHEET), warnings):
        if sheet := _table_in(text, warnings):
            return sheet
    raise InputError("The sheet names no files. Give it columns such as file, label and count.")


def is_study_sheet(path: str | PathLike[str]) -> bool:
    """Whether a file says what is in other files. Ask this before `is_label_file`."""
    with suppress(OSError, InputError), Path(path).open("rb") as file:
        head = file.read(GLANCE_BYTES)
        if binary_format(head):
            head += file.read(LARGEST_GLANCED_WORKBOOK)
        is_cut = bool(file.read(1))
        for text in () if is_cut and binary_format(head) else texts_in(head, []):
            if sheet := _table_in(text.rpartition("\n")[0] if is_cut else text, []):
                return not (
                    is_table_export(text) or _is_label_table(sheet) or _holds_samples(sheet)
                )
    return False


def _rows(text: str, symbol: str) -> Iterator[Row]:
    return ((line, list(map(from_cell, cells))) for line, cells in csv_rows(text, symbol))


def _table_in(text: str, warnings: list[str]) -> StudySheet | None:
    """Of the tables that each separator and header would give, the one that is best understood."""
    if text.lstrip().startswith(("{", "[{", "<")) or not may_name_files(text[:GLANCE_BYTES]):
        return None
    best: tuple[tuple[int, int], str, int, list[str]] | None = None
    for separator, symbol in SEPARATORS.items():
        rows = list(islice(_rows(text[:GLANCE_BYTES], symbol), 2 * HEADER_SEARCH_LINES))
        for line, names in _possible_headers(rows):
            below = [cells for at, cells in rows if at > line]
            even = sum(len(cells) == len(names) for cells in below)
            if not below or (separator == "space" and even < len(below)):
                continue
            columns = [[cell_at(cells, index) for cells in below] for index in range(len(names))]
            roles = guess_roles(names, columns)
            known = sum(own not in ("attribute", "unused") for own in named_roles(names))
            merit = known + ("label" in roles) + ("count" in roles), even * len(names)
            if "file" in roles and len(names) > 1 and (best is None or merit > best[0]):
                best = merit, separator, line, names
    return best and _sheet(text, *best[1:], warnings)


def _possible_headers(rows: list[Row]) -> Iterator[Row]:
    """Those that name a file column, and the row above the first file, or else a blank one."""
    above: Row | None = None
    for line, cells in rows[:HEADER_SEARCH_LINES]:
        if any(map(is_file_name, cells)) and sum(map(bool, cells)) > 1:
            is_header = above and sum(map(bool, above[1])) >= max(2, sum(map(bool, cells)) - 1)
            yield above if above and is_header else (line - 1, [""] * len(cells))
        elif Kind.NUMBER not in map(kind_of, cells) and "file" in named_roles(cells):
            yield line, cells
        above = line, cells


def _sheet(
    text: str, separator: str, line: int, header: list[str], warnings: list[str]
) -> StudySheet:
    rows = [
        (at, padded(cells, len(header)))
        for at, cells in _rows(text, SEPARATORS[separator])
        if at > line and cells != header and not (is_comment(cells[0]) and not any(cells[1:]))
    ]
    columns = [[cells[index] for _, cells in rows] for index in range(len(header))]
    return StudySheet(unique_names(header), rows, guess_roles(header, columns), separator, warnings)


def _is_label_table(sheet: StudySheet) -> bool:
    """Another tool's table, our label CSV, marks, or the regions of one recording."""
    columns = label_columns(sheet.names, SEPARATORS[sheet.separator])
    if columns is None:
        return False
    fields, starts = columns.fields, sheet.column(columns.edges[0].start)
    statuses = sheet.column(fields["status"]) if "status" in fields else []
    if columns.format != "table" or {*map(str.casefold, statuses)} & {*STATUSES}:
        return True
    if not all(starts) or columns.edges[0].start in _having(sheet, "count"):
        return False
    if "start" not in sheet.roles:
        return "count" not in sheet.roles
    files = {*sheet.column(sheet.roles.index("file"))}
    is_for_any = "" in files and "recording" in map(str.casefold, sheet.names)
    is_one = len(files - {""}) <= 1 and not any(map(is_person, sheet.names))
    return is_for_any or is_one or bool({"confidence", "unsure", "low", "high"} & {*fields})


def _holds_samples(sheet: StudySheet) -> bool:
    """A recording too may have a column such as "End of file", "Record" or "Image file"."""
    files = sheet.column(sheet.roles.index("file"))
    if not any(map(is_file_name, files)):
        is_numbered = all(kind_of(own) == Kind.NUMBER for own in files)
        is_told = _having(sheet, "count", "start") or (_having(sheet, "label") and not is_numbered)
        if not is_told or not any(files[:2]) or _PICTURE.search(files[0]):
            return True
    keys = _having(sheet, "file", "folder", "label", "start")
    keys += [index for index, name in enumerate(sheet.names) if is_person(name)]
    different = {tuple(cells[index] for index in keys) for _, cells in sheet.rows}
    return len(sheet.rows) > MOST_ROWS_ALIKE * len(different)


def _having(sheet: StudySheet, *roles: Role) -> list[int]:
    return [index for index, role in enumerate(sheet.roles) if role in roles]
