"""The means of tracks over parts of many regions, from running sums."""

import numpy as np

from .arrays import Floats
from .kernels import kernel


def running_sums(*tracks: Floats) -> Floats:
    """Tracks × (frames + 1)."""
    sums = np.zeros((len(tracks), len(tracks[0]) + 1))
    for own, track in zip(sums, tracks, strict=True):
        np.cumsum(track, dtype=float, out=own[1:])
    return sums


@kernel
def part_means(sums: Floats, edges: Floats, cuts: Floats) -> Floats:
    """Tracks × parts × regions. The `cuts` between the parts are shares of a region's length.

    A part is at least one frame long, and stops at the ends of the track.
    """
    means, size = np.empty((len(sums), len(cuts) - 1, len(edges))), sums.shape[1] - 1
    for row in range(len(edges)):
        start, length = edges[row, 0], edges[row, 1] - edges[row, 0]
        for part in range(len(cuts) - 1):
            low, high = start + cuts[part] * length, start + cuts[part + 1] * length
            first = min(max(round(min(low, (low + high - 1) / 2)), 0), size - 1)
            last = min(max(round(high), first + 1), size)
            for track in range(len(sums)):
                means[track, part, row] = (sums[track, last] - sums[track, first]) / (last - first)
    return means
