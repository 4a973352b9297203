"""Run as a script: turn a MATLAB file up to version 7 on standard input into NumPy arrays.

SciPy's reader can crash its process on a damaged file, so it is given one of its own. The output
is an array of names, followed by each variable. The argument is the most values to load.
"""

import io
import math
import sys
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat, whosmat


def convert(data: bytes, most_values: int) -> bytes:
    if sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(data))) > most_values:
        raise SystemExit(f"it holds more than the limit of {most_values:,} values")
    variables = dict(_flattened(loadmat(io.BytesIO(data), simplify_cells=True), prefix=""))
    output = io.BytesIO()
    for array in (np.array(list(variables), str), *variables.values()):
        np.save(output, array, allow_pickle=False)
    return output.getvalue()


def _flattened(struct: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, NDArray[Any]]]:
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


if __name__ == "__main__":
    sys.stdout.buffer.write(convert(sys.stdin.buffer.read(), int(sys.argv[1])))
