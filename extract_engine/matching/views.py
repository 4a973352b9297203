"""Other views of a signal, in which instances that the plain one hides may show."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter, uniform_filter1d

from ..core.arrays import median, spread_evenly
from ..core.signal import Signal
from .frames import FRAMES_PER_EVENT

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


def detrended(signal: Signal, length: float) -> Signal:
    """Without what is far slower than the event, such as a wandering baseline, or far quicker."""
    values = np.empty_like(signal.values)
    for own, row in zip(values, signal.values, strict=True):
        moves = np.diff(row, prepend=row[0])
        usual = 2 * np.quantile(np.abs(spread_evenly(moves, BLOCKS * SAMPLED)), 0.995)
        level = np.where(np.abs(moves) > usual, 0, moves).cumsum(dtype=float)  # without its jumps
        level -= uniform_filter1d(level, max(3, round(length / 2)), mode="nearest")
        own[:] = gaussian_filter1d(level, length / FRAMES_PER_EVENT / 1.3)
    spreads = values.std(axis=1) + 1e-6
    return replace(signal, values=values / spreads[:, None], spreads=signal.spreads * spreads)


def magnitude(signal: Signal) -> Signal:
    """The length of the vector of all channels, which is the same however a sensor is turned."""
    size = np.sqrt((signal.spreads / signal.spreads.max()) ** 2 @ signal.values**2)
    size = (size - size.mean()) / (size.std() + 1e-6)
    first = signal.having(signal.channels[:1])
    return replace(first, values=size[None].astype(np.float32), missing=first.missing & False)
