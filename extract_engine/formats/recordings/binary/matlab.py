"""MATLAB files up to version 7, through SciPy."""

import io
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy.io import loadmat, whosmat

from ...limits import check_shape
from ..options import ReadOptions
from ..table import Table
from .variables import Array, table_of


def read(data: bytes, options: ReadOptions) -> Table:
    check_shape(sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(data))), 1)
    variables = dict(_flattened(loadmat(io.BytesIO(data), simplify_cells=True), prefix=""))
    return table_of(variables, "matlab", options)


def _flattened(struct: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Array]]:
    """Arrays of numbers, text or cells, with a struct's fields under dotted names."""
    for name, value in struct.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__") and not isinstance(value, list):
            array = np.asarray(value)
            if array.dtype.kind in "biufUO":
                yield prefix + name, array
