"""MATLAB files up to version 7, through SciPy."""

import io
import math

import numpy as np
from scipy.io import loadmat, whosmat

from ...limits import check_shape
from ..options import ReadOptions
from ..table import Table
from .variables import flattened, table_of


def read(data: bytes, options: ReadOptions) -> Table:
    check_shape(sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(data))), 1)
    arrays = {
        name: np.asarray(value)
        for name, value in flattened(loadmat(io.BytesIO(data), simplify_cells=True))
        if not name.startswith("__") and not isinstance(value, list)
    }
    readable = {name: own for name, own in arrays.items() if own.dtype.kind in "biufUO"}
    return table_of(readable, "matlab", options)
