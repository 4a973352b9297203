"""Runs an operation on each unbroken, evenly sampled piece of a channel."""

from collections.abc import Callable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.even_grid import JITTER, LONGEST_BRIDGE
from ..core.recording import Clock, Recording

SPARSE_GAPS = 3  # a channel that is sampled more slowly than the others bridges so many of its own


@dataclass(frozen=True, eq=False)
class Sampling:
    rate: float | None
    places: Floats | None = None  # of each sample, in usual steps; None if they are even


_samplings: WeakKeyDictionary[Clock, Sampling] = WeakKeyDictionary()


def sampling_of(recording: Recording) -> Sampling:
    """A recording with uneven steps has no rate of its own, and gets that of its usual step."""
    clock, size = recording._clock, len(recording.values)
    if clock is None or len(clock.seconds) != size + 1:
        return Sampling(recording.rate)
    if clock not in _samplings:
        steps = np.diff(clock.seconds)
        rate = recording.rate or 1 / float(np.median(steps))
        is_even = np.abs(steps * rate - 1).max() <= JITTER
        _samplings[clock] = Sampling(rate, None if is_even else clock.seconds[:-1] * rate)
    return _samplings[clock]


def by_piece(values: Floats, sampling: Sampling, operate: Callable[[Floats], Floats]) -> Floats:
    """Short gaps are bridged for `operate`, nothing crosses a long one, and missing stays so."""
    is_known = np.isfinite(values)
    if sampling.places is None and is_known.all():
        return operate(np.asarray(values, float))
    known, result = np.flatnonzero(is_known), np.full(len(values), np.nan)
    if len(known):
        places = known.astype(float) if sampling.places is None else sampling.places[known]
        cuts = _long_gaps(places)
        for samples, own in zip(np.split(known, cuts), np.split(places, cuts), strict=True):
            grid = own[0] + np.arange(round(own[-1] - own[0]) + 1)
            result[samples] = np.interp(own, grid, operate(np.interp(grid, own, values[samples])))
    return result


def _long_gaps(places: Floats) -> Ints:
    gaps = np.diff(places)
    usual = np.median(gaps) if len(gaps) else 1
    return np.flatnonzero(gaps > max(LONGEST_BRIDGE, SPARSE_GAPS * usual)) + 1
