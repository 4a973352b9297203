"""The paper's two comparison algorithms, Dist and MDL.

Both start from the closest pair of z-normalised subsequences, with squared distances summed over
the channels. The paper tries every length and prunes; here the search for the pair is exact, at
lengths that are 5% apart.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import fftconvolve

from ..core.arrays import Floats, Interval, Ints
from ..core.kernels import kernel

LENGTH_RATIO = 1.05
NEIGHBOURHOOD_SHARE = 0.1  # of all distances, among which the threshold is sought
LEVELS = 64  # a subsequence is described in 6 bits a sample, before entropy coding
# Of a channel's deviation. Flatter windows match nothing, or idle stretches would be the motif.
FLAT = 0.1


def dist(values: Floats, length: Interval) -> list[Interval]:
    """The closest pair at any length, and the subsequences within a threshold of either."""
    searches = (Subsequences(values, own) for own in _lengths(len(values), length))
    best = max(searches, key=lambda own: own.likeness, default=None)
    if best is None:
        return []
    distances = best.distances_to_pair()
    threshold = neighbourhood(distances)
    starts = [own for own in best.candidates(distances) if distances[own] <= threshold]
    return best.regions(starts)


def mdl(values: Floats, length: Interval) -> list[Interval]:
    """The closest pair and its nearest candidates, as many and as long as save the most bits."""
    best_saving, best = -np.inf, []
    for own in _lengths(len(values), length):
        search = Subsequences(values, own)
        starts = search.candidates(search.distances_to_pair())
        savings = bits_saved(search.quantised(starts))[1:]
        if savings.max() > best_saving:
            best_saving, best = savings.max(), search.regions(starts[: savings.argmax() + 2])
    return best


class Subsequences:
    """The subsequences of one length, and the closest two that do not overlap."""

    def __init__(self, values: Floats, length: int) -> None:
        self.length = length
        self._signal = signal = _standardised(values)
        sums, squares = (np.cumsum(np.pad(own, ((0, 0), (1, 0))), 1) for own in (signal, signal**2))
        means = (sums[:, length:] - sums[:, :-length]) / length
        energy = squares[:, length:] - squares[:, :-length] - length * means**2
        self._scales = (energy > length * FLAT**2) / np.sqrt(np.maximum(energy, FLAT**2))

        # Sliding two windows by a sample changes their covariance by these terms' products.
        leaving, entering = signal[:, :-length], signal[:, length:]
        steps, sways = (entering - leaving) / 2, entering - means[:, 1:] + leaving - means[:, :-1]
        *self.pair, self.likeness = _closest_pair(
            self._covariances(0), steps, sways, self._scales, length
        )

    def distances_to_pair(self) -> Floats:
        """Each subsequence's distance from the nearer of the pair."""
        correlations = [
            (self._covariances(start) * self._scales * self._scales[:, [start]]).sum(axis=0)
            for start in self.pair
        ]
        distances = np.sqrt(2 * np.maximum(len(self._signal) - np.maximum(*correlations), 0))
        distances[self.pair] = 0
        return np.asarray(distances)

    def candidates(self, distances: Floats) -> list[int]:
        """The pair, then the starts that overlap no nearer one, nearest first."""
        order = np.concatenate([self.pair, np.argsort(distances, kind="stable")])
        return [int(start) for start in _apart(order, len(distances), self.length)]

    def quantised(self, starts: list[int]) -> Ints:
        """Subsequences × channels × samples, each channel spread over all the levels."""
        windows = sliding_window_view(self._signal, self.length, axis=1)[:, starts].swapaxes(0, 1)
        spread = np.maximum(np.ptp(windows, axis=2, keepdims=True), FLAT)
        shares = (windows - windows.min(axis=2, keepdims=True)) / spread
        return np.ascontiguousarray(np.rint(shares * (LEVELS - 1)), np.int64)

    def regions(self, starts: list[int]) -> list[Interval]:
        return [(start, start + self.length) for start in sorted(starts)]

    def _covariances(self, start: int) -> Floats:
        query = self._signal[:, start : start + self.length]
        query = query - query.mean(axis=1, keepdims=True)
        return np.ascontiguousarray(fftconvolve(self._signal, query[:, ::-1], "valid", axes=1))


def neighbourhood(distances: Floats) -> float:
    """After Minnen: the distance round which the smallest distances, sorted, rise most steeply."""
    nearest = np.sort(distances)[: max(3, round(NEIGHBOURHOOD_SHARE * len(distances)))]
    rises = np.diff(nearest)
    centre = rises @ np.arange(1, len(nearest)) / rises.sum() if rises.any() else 0
    return float(nearest[round(centre)])


@kernel
def bits_saved(windows: Ints) -> Floats:
    """For the first 1, 2, … windows: the bits saved by coding them as offsets from their mean."""
    count, channels, _ = windows.shape
    savings = np.zeros(count)
    for channel in range(channels):
        plain, total = 0.0, np.zeros(windows.shape[2])
        for last in range(count):
            plain += _bits(windows[last, channel])
            total += windows[last, channel]
            centre = np.rint(total / (last + 1)).astype(np.int64)
            savings[last] += plain - _bits(centre)
            for member in range(last + 1):
                savings[last] -= _bits(windows[member, channel] - centre)
    return savings


@kernel
def _bits(levels: Ints) -> float:
    """The length of an entropy code for levels or their differences."""
    counts = np.zeros(2 * LEVELS)
    for level in levels:
        counts[level + LEVELS] += 1
    bits = 0.0
    for count in counts:
        if count:
            bits -= count * np.log2(count / len(levels))
    return bits


@kernel
def _closest_pair(
    covariances: Floats, steps: Floats, sways: Floats, scales: Floats, length: int
) -> tuple[int, int, float]:
    """The two starts with the greatest sum of correlations. Overwrites `covariances`."""
    channels, windows = scales.shape
    best = 0, length, -np.inf
    for first in range(windows - length):
        total = np.zeros(windows - length - first)
        for channel in range(channels):
            own, later = covariances[channel, length:], scales[channel, first + length :]
            if first:
                step, sway = steps[channel, first - 1], sways[channel, first - 1]
                later_steps = steps[channel, first - 1 + length :]
                later_sways = sways[channel, first - 1 + length :]
                for lag in range(len(total)):
                    own[lag] += step * later_sways[lag] + sway * later_steps[lag]
            scale = scales[channel, first]
            for lag in range(len(total)):
                total[lag] += own[lag] * later[lag] * scale
        nearest = int(total.argmax())
        if total[nearest] > best[2]:
            best = first, first + length + nearest, total[nearest]
    return best


@kernel
def _apart(order: Ints, windows: int, length: int) -> list[int]:
    taken = np.zeros(windows, np.bool_)
    starts = []
    for start in order:
        if not taken[start]:
            starts.append(start)
            taken[max(0, start - length + 1) : start + length] = True
    return starts


def _lengths(samples: int, length: Interval) -> Iterator[int]:
    own, longest = max(2, length[0]), min(length[1], samples // 2)
    while own <= longest:
        yield own
        own = max(own + 1, min(round(own * LENGTH_RATIO), longest))


def _standardised(values: Floats) -> Floats:
    """Channels × samples, with missing values at the channel's mean."""
    signal = np.ma.masked_invalid(np.reshape(values, (len(values), -1)).T.astype(float))
    signal = (signal - signal.mean(axis=1, keepdims=True)) / signal.std(axis=1, keepdims=True)
    return np.ascontiguousarray(signal.filled(0))
