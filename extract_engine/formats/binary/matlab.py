"""MATLAB files: through SciPy up to version 7, and through h5py from 7.3."""

import io
import math
from collections.abc import Iterator, Mapping
from typing import Any

import h5py
import numpy as np
from scipy.io import loadmat, whosmat

from ..files import reading
from ..limits import check_shape
from ..options import ReadOptions
from ..table import Table
from .variables import Array, table_of


def read(data: bytes, options: ReadOptions) -> Table:
    with reading("a MATLAB file"):
        variables = _hdf5_variables(data) if data.startswith(b"MATLAB 7.3") else _variables(data)
        return table_of(variables, "matlab", options)


def _variables(data: bytes) -> dict[str, Array]:
    check_shape(sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(data))), 1)
    return dict(_flattened(loadmat(io.BytesIO(data), simplify_cells=True), prefix=""))


def _flattened(struct: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Array]]:
    """Arrays of numbers or text, with a struct's fields under dotted names."""
    for name, value in struct.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__") and not isinstance(value, list):
            array = np.asarray(value)
            if array.dtype.kind == "O" and all(isinstance(cell, str) for cell in array.flat):
                array = array.astype(str)
            if array.dtype.kind in "biufU":
                yield prefix + name, array


def _hdf5_variables(data: bytes) -> dict[str, Array]:
    datasets = {}

    def collect(name: str, item: Any) -> None:
        if not isinstance(item, h5py.Dataset) or name.startswith("#"):
            return
        # A dataset may point at other files, which an uploaded one must not reach.
        is_inside = not item.external and not item.is_virtual
        if is_inside and item.dtype.kind in "iuf" and item.attrs.get("MATLAB_class") != b"char":
            datasets[name.replace("/", ".")] = item

    with h5py.File(io.BytesIO(data), "r") as file:
        file.visititems(collect)
        check_shape(sum(item.size for item in datasets.values()), 1)
        # MATLAB stores the dimensions in reverse.
        return {name: np.asarray(item).T for name, item in datasets.items()}
