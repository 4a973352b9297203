"""The minimum, maximum, mean and RMS of channels within each instance."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats, Ints

LEVELS = {"min": "Min", "max": "Max", "mean": "Mean", "rms": "RMS"}
BLOCK_VALUES = 2**20  # a bout of a state may be hours long


def levels(values: Floats, channels: Sequence[int], starts: Ints, ends: Ints) -> Floats:
    """Channels × `LEVELS` × instances. Missing values are left out, and a point has its sample."""
    found = np.full((len(channels), len(LEVELS), len(starts)), np.nan)
    step = BLOCK_VALUES // max(1, len(channels))
    for index in range(len(starts) if channels else 0):
        start, end = starts[index], max(ends[index], starts[index] + 1)
        low, high = found[:, 0, index], found[:, 1, index]
        count, total, squares = np.zeros((3, len(channels)))
        for first in range(start, end, step):
            block = values[first : min(first + step, end)][:, channels].astype(np.float64)
            np.fmin(low, np.fmin.reduce(block), out=low)
            np.fmax(high, np.fmax.reduce(block), out=high)
            is_missing = np.isnan(block)
            block[is_missing] = 0
            count += len(block) - is_missing.sum(axis=0)
            total += block.sum(axis=0)
            squares += np.einsum("ij,ij->j", block, block)
        count[count == 0] = np.nan
        found[:, 2, index], found[:, 3, index] = total / count, np.sqrt(squares / count)
    return found
