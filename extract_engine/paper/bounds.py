"""Recover where the event starts and ends inside its windows."""

import numpy as np

from ..core.arrays import Floats, Interval


def event_bounds(weights: Floats, density: float, instances: int, length: Interval) -> Interval:
    """The run of columns that are more alike than chance, held within `length` (in columns)."""
    by_chance = weights.shape[1] * density ** (instances - 1)
    scores = weights.sum(axis=1) - by_chance
    start, end = maximum_subarray(scores)
    shortest, longest = length
    if end - start > longest:
        return best_run(scores, longest, range(start, end - longest + 1))
    if end - start < shortest:
        starts = range(max(0, end - shortest), min(start, len(scores) - shortest) + 1)
        return best_run(scores, shortest, starts)
    return start, end


def maximum_subarray(scores: Floats) -> Interval:
    totals = np.concatenate(([0], np.cumsum(scores, dtype=float)))
    end = int((totals[1:] - np.minimum.accumulate(totals[:-1])).argmax()) + 1
    return end - 1 - int(totals[:end][::-1].argmin()), end


def best_run(scores: Floats, length: int, starts: range) -> Interval:
    """The run with the highest sum; among equals, the middle one."""
    sums = np.array([scores[start : start + length].sum(dtype=float) for start in starts])
    best = np.flatnonzero(np.isclose(sums, sums.max()))
    start = starts[best[len(best) // 2]]
    return start, start + length
