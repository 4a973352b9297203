"""Type names for the arrays and intervals that the engine passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Numbers = NDArray[Any]  # whole or fractional
Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Interval = tuple[int, int]  # [start, end) in samples
