"""Excel and OpenDocument workbooks. A sheet is read like a text file, titles and units included."""

import csv
import io
from dataclasses import replace
from datetime import date, time, timedelta

from python_calamine import CalamineWorkbook

from ...files import reading
from ...limits import check_shape
from ..archives import choose_table
from ..options import ReadOptions
from ..table import Table
from ..text.delimited import read_delimited


def read(data: bytes, options: ReadOptions) -> Table:
    text, sheet, sheets = sheet_as_text(data, options.table)
    table = read_delimited(text, replace(options, separator="bar", encoding="utf-8"))
    if len(sheets) > 1 and options.table is None:
        table.warnings.append(f"Read '{sheet}', the largest of {len(sheets)} sheets.")
    used = replace(table.options, separator=None, encoding=None, table=sheet)
    return replace(table, format="excel", tables=sheets, options=used)


def sheet_as_text(data: bytes, wanted: str | None) -> tuple[bytes, str, list[str]]:
    """The wanted or else the largest sheet, with bars between cells; its name; and those of all."""
    with reading("a workbook"):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: workbook.get_sheet_by_name(name) for name in workbook.sheet_names}
        sizes = {name: own.height * own.width for name, own in sheets.items() if own.height}
        largest = max(sizes, key=sizes.__getitem__, default=None)
        name = choose_table(list(sizes), wanted or largest, "sheet")
        check_shape(sheets[name].total_height, sheets[name].total_width)
        rows = sheets[name].to_python(skip_empty_area=False)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="|", lineterminator="\n")
    writer.writerows([_text(cell) for cell in row] for row in rows)
    return text.getvalue().encode(), name, list(sizes)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, date | time):
        text = cell.isoformat()
        return text.removesuffix("000") if "." in text else text  # Excel keeps milliseconds
    if isinstance(cell, timedelta):
        return repr(cell.total_seconds())
    return " ".join(str(cell).splitlines())
