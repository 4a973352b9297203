"""Other views of a signal, in which instances that the plain one hides may show."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from ..core.arrays import median, spread_evenly
from ..core.signal import Signal

BLOCKS, SHORTEST_BLOCK, SAMPLED = 96, 24, 64  # samples: in a block, and looked at in each
STEADY_BLOCKS = 9  # a gain must hold for most of these, which a single event does not
LEAST_CHANGE = 3
JUMPY = 0.15  # the median move from sample to sample, in deviations of all moves; noise has 1.1


def levelled(signal: Signal) -> Signal | None:
    """With one noise floor throughout, against a gain that changes. None if it has one already."""
    width = max(SHORTEST_BLOCK, signal.size // BLOCKS)
    firsts = np.arange(0, signal.size - width - 1, width)
    if len(firsts) < 2 * STEADY_BLOCKS or not len(signal.values):
        return None
    at = firsts[:, None] + np.arange(0, width, -(-width // SAMPLED))
    before, middle, after = (signal.values.take(at + lag, axis=1) for lag in range(3))
    bends = np.sort(np.abs(before - 2 * middle + after), axis=2)[:, :, at.shape[1] // 3]
    floors = median_filter(bends, (1, STEADY_BLOCKS), mode="mirror")
    low, high = np.sort(floors, axis=1)[:, [len(firsts) // 10, -1 - len(firsts) // 10]].T
    changing = (high > LEAST_CHANGE * low) & (low > 1e-4)
    if 2 * changing.sum() < len(changing):
        return None
    values = signal.values.copy()
    for row in np.flatnonzero(changing):
        gains = np.interp(
            np.arange(signal.size), firsts + width / 2, np.maximum(floors[row], low[row])
        )
        own = (values[row] - np.median(middle[row])) / gains
        values[row] = (own - own.mean()) / own.std()
    return replace(signal, values=values)


def is_jumpy(signal: Signal) -> bool:
    at = spread_evenly(np.arange(signal.size - 1), BLOCKS * SAMPLED)
    moves = np.sort(np.abs(signal.values.take(at + 1, axis=1) - signal.values.take(at, axis=1)))
    return bool(moves.size and median(moves[:, len(at) // 2] - JUMPY * moves.std(axis=1)) < 0)
