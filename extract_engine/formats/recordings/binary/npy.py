"""NumPy's .npy and .npz. Nothing is ever unpickled."""

import io
import math

import numpy as np
from numpy.lib import format as npy_format

from ....errors import InputError
from ..archives import ZIP_START, member_names, read_member
from ..options import ReadOptions
from ..table import Table
from .variables import Array, table_of


def read(data: bytes, options: ReadOptions) -> Table:
    if not data.startswith(ZIP_START):
        return table_of({"": _array(data)}, "numpy", options)
    names = member_names(data)
    arrays = {name.removesuffix(".npy"): _array(read_member(data, name)) for name in names}
    return table_of(arrays, "numpy", options)


def _array(data: bytes) -> Array:
    """A view of the bytes, so that a false shape in the header cannot claim memory."""
    stream = io.BytesIO(data)
    if npy_format.read_magic(stream) == (1, 0):
        shape, is_fortran, dtype = npy_format.read_array_header_1_0(stream)
    else:
        shape, is_fortran, dtype = npy_format.read_array_header_2_0(stream)
    if dtype.hasobject:
        raise InputError(
            "The array holds pickled Python objects, which are not safe to open. Save it with a "
            "numeric type, such as array.astype(float)."
        )
    flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
    return flat.reshape(shape, order="F" if is_fortran else "C")
