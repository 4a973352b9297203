"""Which instance a part belongs to."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Interval, Ints


def owners(parts: Sequence[Interval], instances: Sequence[Interval]) -> Ints:
    """For each part, the index of the sorted instance that holds its middle, or -1.

    A point at an instance's very end is its own, unless the next instance starts there.
    """
    middles = np.array(parts, np.int64).reshape(-1, 2).sum(axis=1) // 2
    starts, ends = np.array(instances, np.int64).reshape(-1, 2).T
    places = np.searchsorted(starts, middles, side="right") - 1
    return np.where(middles <= np.append(ends, -1)[places], places, -1)
