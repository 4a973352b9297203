"""An event as a burst: a stretch in which some measures stand out, whatever its shape.

The classifier cannot start from one example or from marks alone. For an event with a shape, the
chain of states gives it a first guess to learn from. For a saccade or a spindle, this does.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from ..core.arrays import Floats, Ints, spread_evenly
from ..core.signal import runs
from .measures import MARGIN, UNIT, Measures

SAMPLED_FRAMES, MOST_INSTANCES, MOST_MEASURES = 1024, 64, 12
BASELINE_LENGTHS = 8  # a level counts from its mean over this many event lengths
SHARPNESS = 4  # a measure weighs as this power of how far it stands out
SMOOTHING = 0.12  # of the length
BURST_SHARE = 0.08  # of the recording, with nothing else to go by


@dataclass(frozen=True, eq=False)
class Bursts:
    activity: Floats  # of each frame: 0 as usual, and 1 as in the instances
    salience: float  # the way from 0 to 1, in spreads of the background
    length: float  # in frames

    def above(self, level: float, least_mass: float) -> tuple[Ints, Floats]:
        """In frames, the strongest first, and their mean activity.

        `least_mass` is a share of what a whole instance has above the level.
        """
        found = runs(self.activity > level)
        sums = np.concatenate(([0], np.cumsum(self.activity - level)))
        masses = sums[found[:, 1]] - sums[found[:, 0]]
        order = np.argsort(-masses, kind="stable")
        order = order[masses[order] > least_mass * (1 - level) * self.length]
        return found[order], np.minimum(level + masses[order] / np.diff(found[order])[:, 0], 2)


def bursts_like(measures: Measures, instances: Ints, length: float) -> Bursts:
    """`instances` and `length` are in frames."""
    view = _View(measures, length)
    starts, ends = spread_evenly(instances, MOST_INSTANCES).T
    contrasts = view.means(starts, ends)
    count, means = len(starts), contrasts.mean(axis=1)
    signs = np.where(view.is_level, np.sign(means), 1)  # a dip in energy is no burst
    spreads = np.sqrt((contrasts.var(axis=1) * count + 2) / (count + 2) + 0.5)
    activity = view.mixed(np.maximum(signs * means, 0) / spreads, signs)
    low, usual = np.percentile(uniform_filter1d(activity, view.half)[view.sampled], [15, 50])
    inside = [
        activity[start:end].mean() for start, end in zip(*view.clipped(starts, ends), strict=True)
    ]
    height = max(float(np.median(inside) - usual), 1e-3)
    return Bursts((activity - usual) / height, height / max(usual - low, 1e-3), length)


def likeliest_bursts(measures: Measures, length: float) -> Ints:
    """With nothing to go by: the peaks of the measures whose top values stand out the most."""
    view = _View(measures, length)
    means = view.means(view.sampled - view.length // 2, view.sampled + (view.length + 1) // 2)
    tops = np.quantile(means, 1 - BURST_SHARE / 2, axis=1)
    activity = view.mixed(np.maximum(tops, 0), np.ones(len(tops)))
    return runs(activity > np.quantile(activity[view.sampled], 1 - BURST_SHARE))


class _View:
    """The measures in units of their own spread, with drift taken out of the levels."""

    def __init__(self, measures: Measures, length: float) -> None:
        self._measures, self._length = measures, length
        self.length, self.half = max(1, round(length)), max(1, round(length / 2))
        self.is_level = np.array([each.kind == "level" for each in measures.about])
        self.sampled = spread_evenly(np.arange(measures.size), SAMPLED_FRAMES)
        self._centres, self._spreads = (
            np.zeros((len(self.is_level), 1)),
            np.ones((len(self.is_level), 1)),
        )
        usual = np.sort(self.means(self.sampled, self.sampled + self.half), axis=1)
        low, middle, high = usual[:, [int(q * len(self.sampled)) for q in (0.15, 0.5, 0.85)]].T
        self._centres[:, 0] = middle
        self._spreads[:, 0] = np.maximum((high - low) / 2, 0.3 * usual.std(axis=1)) + 1e-2

    def clipped(self, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        starts = np.clip(starts, 0, self._measures.size - 1)
        return starts, np.clip(ends, starts + 1, self._measures.size)

    def means(self, starts: Ints, ends: Ints) -> Floats:
        """Measures × stretches."""
        reach, middles = BASELINE_LENGTHS * self.length // 2, (starts + ends) // 2
        means = self._plain_means(starts, ends)
        means -= self.is_level[:, None] * self._plain_means(middles - reach, middles + reach)
        return np.asarray((means - self._centres) / self._spreads)

    def mixed(self, strengths: Floats, signs: Floats) -> Floats:
        """For each frame, the strongest measures' weighted mean."""
        weights = ((strengths + 1e-6) / (strengths.max() + 1e-6)) ** SHARPNESS
        strongest = np.argsort(-weights, kind="stable")[:MOST_MEASURES]
        parts = np.zeros((2, self._measures.size), np.float32)
        for index in strongest:
            weight = signs[index] * weights[index] / weights[strongest].sum()
            scale = np.float32(weight / self._spreads[index, 0])
            parts[int(self.is_level[index])] += scale * self._measures.values(index)
        total = parts.sum(axis=0) - uniform_filter1d(parts[1], BASELINE_LENGTHS * self.length)
        return np.asarray(gaussian_filter1d(total, max(0.3, SMOOTHING * self._length)))

    def _plain_means(self, starts: Ints, ends: Ints) -> Floats:
        (starts, ends), sums = self.clipped(starts, ends), self._measures.sums
        totals = sums.take(ends + MARGIN, axis=1) - sums.take(starts + MARGIN, axis=1)
        return np.asarray(totals / (UNIT * (ends - starts)))
