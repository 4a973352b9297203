"""HDF5, which MATLAB files also are from version 7.3, through h5py."""

import io
from typing import Any

import h5py
import numpy as np

from ....errors import InputError
from ...limits import check_shape
from ..options import ReadOptions
from ..table import Table
from .variables import Array, table_of

MOST_NAMES = 4096  # a longer cell array holds no names


def read(data: bytes, options: ReadOptions) -> Table:
    is_matlab = data.startswith(b"MATLAB")
    with h5py.File(io.BytesIO(data), "r") as file:
        items = {"": file}
        file.visititems(items.__setitem__)
        if any("pandas_type" in item.attrs for item in items.values()):
            raise InputError("The file is a pandas store. Save the frame with to_parquet instead.")
        datasets = {name: own for name, own in items.items() if _is_readable(name, own)}
        check_shape(sum(own.nbytes for own in datasets.values()) // 8, 1)
        variables = {name: _array(own, is_matlab) for name, own in datasets.items()}
        for name, item in () if is_matlab else items.items():
            variables |= {f"{name}/{key}": np.asarray(own) for key, own in item.attrs.items()}
    named = {name.strip("/").replace("/", "."): own for name, own in variables.items()}
    return table_of(named, "matlab" if is_matlab else "hdf5", options)


def _is_readable(name: str, item: Any) -> bool:
    """A dataset may point at other files, which an uploaded one must not reach."""
    if not isinstance(item, h5py.Dataset) or name.startswith("#"):
        return False
    return not item.external and not item.is_virtual and item.size is not None


def _array(item: Any, is_matlab: bool) -> Array:
    kind = item.attrs.get("MATLAB_class")
    if kind == b"cell" and item.size <= MOST_NAMES:
        cells = [item.file[reference] for reference in item[()].flat]
        if all(_is_readable("", own) and own.attrs.get("MATLAB_class") == b"char" for own in cells):
            return np.array([_matlab_text(own) for own in cells])
    if kind == b"char":
        return np.array(None)
    # MATLAB stores the dimensions in reverse.
    return np.asarray(item).T if is_matlab else _unpacked(np.asarray(item[()]), item.attrs)


def _unpacked(array: Array, about: Any) -> Array:
    """By netCDF's conventions for missing and for scaled values."""
    fills = [np.ravel(about[key]) for key in ("_FillValue", "missing_value") if key in about]
    if array.dtype.kind not in "iuf" or not (fills or {"scale_factor", "add_offset"} & {*about}):
        return array
    values = array * np.ravel(about.get("scale_factor", 1))[0].astype(float)
    values += np.ravel(about.get("add_offset", 0))[0]
    return np.where(np.isin(array, np.concatenate([[], *fills])), np.nan, values)


def _matlab_text(item: Any) -> str:
    return "".join(map(chr, item[()].flat))
