"""Parquet, through Polars."""

import io

import polars as pl

from ...files import reading
from ...limits import check_shape
from ..options import ReadOptions
from ..table import Table, named_columns


def read(data: bytes, options: ReadOptions) -> Table:
    with reading("Parquet"):
        scan = pl.scan_parquet(io.BytesIO(data))
        check_shape(scan.select(pl.len()).collect().item(), len(scan.collect_schema()))
        frame = scan.collect()
        cells = [as_cells(series) for series in frame.get_columns()]
    # pandas stores an index without a name under this one.
    names = [name.replace("__index_level_0__", "index") for name in frame.columns]
    return Table("parquet", named_columns(names, cells), options)


def as_cells(series: pl.Series) -> pl.Series:
    """A typed column as numbers or text, with times at their full precision."""
    dtype = series.dtype
    if isinstance(dtype, pl.Datetime):
        return series.dt.to_string("%Y-%m-%dT%H:%M:%S%.f" + ("%:z" if dtype.time_zone else ""))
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
