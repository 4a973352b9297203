"""Excel and OpenDocument workbooks, as text."""

import io
from datetime import date, time, timedelta

from python_calamine import CalamineWorkbook

from ...limits import check_shape
from ...spreadsheet import csv_text
from ..archives import choose_table


def read(data: bytes, wanted: str | None) -> tuple[bytes, str, list[str]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {name: workbook.get_sheet_by_name(name) for name in workbook.sheet_names}
    sizes = {name: own.height * own.width for name, own in sheets.items() if own.height}
    largest = max(sizes, key=sizes.__getitem__, default=None)
    name = choose_table(list(sizes), wanted or largest, "sheet")
    check_shape(sheets[name].total_height, sheets[name].total_width)
    rows = sheets[name].to_python(skip_empty_area=False)
    return csv_text((map(_text, row) for row in rows), "|").encode(), name, list(sizes)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, date | time):
        text = cell.isoformat()
        return text.removesuffix("000") if "." in text else text  # Excel keeps milliseconds
    if isinstance(cell, timedelta):
        return repr(cell.total_seconds())
    return " ".join(str(cell).splitlines())
