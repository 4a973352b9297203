"""MATLAB files: through SciPy up to version 7, and through h5py from 7.3."""

import io
import subprocess
import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ...files import reading
from ...limits import MAX_VALUES, check_shape
from ..options import ReadOptions
from ..table import Table
from .variables import Array, table_of


def read(data: bytes, options: ReadOptions) -> Table:
    with reading("a MATLAB file"):
        variables = _hdf5_variables(data) if data.startswith(b"MATLAB 7.3") else _variables(data)
        return table_of(variables, "matlab", options)


def _variables(data: bytes) -> dict[str, Array]:
    script = Path(__file__).with_name("matlab_process.py")
    arguments = [sys.executable, "-P", str(script), str(MAX_VALUES)]
    process = subprocess.run(arguments, input=data, capture_output=True, check=False)
    if process.returncode:
        last_words = process.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ValueError(last_words or "it is damaged")
    arrays = io.BytesIO(process.stdout)
    return {name: np.load(arrays) for name in np.load(arrays).tolist()}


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
