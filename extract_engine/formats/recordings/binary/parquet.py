"""Parquet and Feather, through Polars."""

import base64
import io
import re
from dataclasses import replace

import polars as pl

from ...limits import check_memory, check_shape
from ..options import ReadOptions
from ..table import ELAPSED, Table, named_columns

# A file stores a repeated text once, and each step that handles it would copy it for every row.
LONGEST_USUAL_TEXT = 1000
TEXT_COPIES = 4
_STAMP = "%Y-%m-%dT%H:%M:%S%.f"
_PARQUET_SCHEMA = re.compile(rb"ARROW:schema\x18[\x80-\xff]*.((?:[\w+/]{4})*(?:[\w+/=]{4})?)", re.S)
_OFFSET_ZONE = re.compile(rb"\x06\0\0\0([-+]\d\d:\d\d)\0")


def read(data: bytes, options: ReadOptions) -> Table:
    is_parquet = data.startswith(b"PAR1")
    data, offset = _with_zones_in_utc(data, is_parquet)
    scan = pl.scan_parquet(io.BytesIO(data)) if is_parquet else pl.scan_ipc(io.BytesIO(data))
    check_shape(scan.select(pl.len()).collect().item(), len(scan.collect_schema()))
    return frame_table(scan.collect(), "parquet" if is_parquet else "feather", options, offset)


def _with_zones_in_utc(data: bytes, is_parquet: bool) -> tuple[bytes, str]:
    """Polars fails on a zone such as +05:30. This renames it in the footer, and returns it."""
    end = len(data) - (8 if is_parquet else 10)
    start = max(0, end - int.from_bytes(data[end : end + 4], "little"))
    if is_parquet:
        if not (found := _PARQUET_SCHEMA.search(data, start)):
            return data, ""
        start, end = found.span(1)
    schema = base64.b64decode(data[start:end]) if is_parquet else data[start:end]
    if not (offsets := _OFFSET_ZONE.findall(schema)):
        return data, ""
    schema = _OFFSET_ZONE.sub(b"\3\0\0\0UTC\0\0\0\0", schema)
    schema = base64.b64encode(schema) if is_parquet else schema
    return data[:start] + schema + data[end:], offsets[0].decode()


def frame_table(
    frame: pl.DataFrame, format_name: str, options: ReadOptions, offset: str = ""
) -> Table:
    # pandas stores an index without a name under this one.
    names = [name.replace("__index_level_0__", "index") for name in frame.columns]
    columns, text_bytes = (
        named_columns(names, (as_cells(own, offset) for own in frame.get_columns())),
        0,
    )
    for index, column in enumerate(columns):
        if frame.dtypes[index] == pl.Duration:
            columns[index] = replace(column, unit=ELAPSED)
        elif column.is_text:
            size = int(column.cells.str.len_bytes().cast(pl.Int64).sum())
            if size > LONGEST_USUAL_TEXT * len(frame):
                column.release()
                column.unused = "free text"
            else:
                check_memory(TEXT_COPIES * (text_bytes := text_bytes + size))
    return Table(format_name, columns, options)


def as_cells(series: pl.Series, offset: str = "") -> pl.Series:
    """A typed column as numbers or text, with times at their full precision."""
    dtype = series.dtype
    if isinstance(dtype, pl.Datetime):
        if offset and dtype.time_zone == "UTC":
            local = series.dt.offset_by(offset.replace(":", "h") + "m")
            return local.dt.to_string(_STAMP + offset)
        return series.dt.to_string(_STAMP + ("%:z" if dtype.time_zone else ""))
    if dtype == pl.Time:
        return series.dt.to_string("%H:%M:%S%.f")
    if dtype == pl.Duration:
        return series.dt.total_nanoseconds() / 1e9
    if dtype == pl.Boolean:
        return series.cast(pl.UInt8)
    if dtype.is_integer() or dtype.is_float():
        return series
    if dtype.is_nested() or dtype in (pl.Binary, pl.Object):
        return pl.repeat(None, len(series), dtype=pl.String, eager=True)
    return series.cast(pl.String)
