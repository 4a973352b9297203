"""The pattern as a chain of states, each with a mean and a variance for every feature."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.kernels import kernel
from .background import Background
from .frames import FRAMES_PER_EVENT, VIEWS, Frames
from .rest import LEAST_EVIDENCE
from .track import Track

MOST_LEARNED = 24  # more instances than this no longer sharpen the pattern
# A variance is shrunk twice, so that one example makes a usable pattern: a state's towards its
# feature's, and that towards FIRST_VARIANCE. Each prior weighs as so many instances. All tuned.
FIRST_VARIANCE, FIRST_WEIGHT, FEATURE_WEIGHT = 0.5, 1, 4
LEAST_VARIANCE = 0.06  # tuned: identical instances must still admit the next one
MEAN_SPREAD = 0.65  # tuned: the share of a feature's remaining variance that lies between states
# A rare event dwarfs the recording's variance. Past this mean square, a feature is measured by
# the event's own, and the event then fares like a common one.
RARE_SQUARE = 1.5
# A feature weighs as the root of its evidence plus this over the instances: few can tell little.
BENEFIT_OF_DOUBT = 0.3


@dataclass(frozen=True, eq=False)
class Model:
    """Variant 0 is learned from every instance, and variant i + 1 from all but instance i.

    An instance is always scored by the variant that has not seen it. Otherwise a wrong one would
    vouch for itself, and a few instances would outscore many.
    """

    track: Track
    terms: Floats  # 3 × variants × states × features: the evidence for x is t₀ + t₁x + t₂x²
    weights: Floats  # of each feature; they sum to 1
    scales: Floats  # of each feature: 1, or more for a rare event
    gains: Floats  # instances × states: the weighted evidence
    feature_gains: Floats  # the mean evidence of each feature over the event
    independent: float  # how many unrelated features the weighted ones are worth

    @property
    def chance(self) -> float:
        """The unit in which chance matches score alike, whatever the features and the length."""
        states = self.track.end - self.track.start
        return float(np.sqrt(FRAMES_PER_EVENT / (self.independent * states)))

    @property
    def row_shares(self) -> Floats:
        """For each row of the signal, its share of the evidence."""
        evidence = (self.weights * (self.feature_gains + 1e-3)).reshape(-1, VIEWS).sum(axis=1)
        return np.asarray(evidence / evidence.sum())


def fit_model(frames: Frames, background: Background, track: Track) -> Model:
    core = track.core
    terms, weights, scales, gains, feature_gains = _learn(
        frames.values, frames.known, track.paths, core.start, core.stop, background.weights
    )
    independent = background.independent(weights)
    return Model(track, terms, weights, scales, gains, feature_gains, independent)


@kernel
def _learn(
    values: Floats, known: Bools, paths: Ints, first: int, last: int, trusted: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    seen, present, scales = _gather(values, known, paths, first, last)
    terms, each = _fit(seen, present, scales, first, last, LEAST_EVIDENCE)
    count, states, features = each.shape
    feature_gains, weights = np.zeros(features, np.float32), trusted.copy()
    for row in range(count):
        for state in range(first, min(last, states)):
            for feature in range(features):
                feature_gains[feature] += each[row, state, feature]
    for feature in range(features):
        feature_gains[feature] = max(feature_gains[feature] / (count * (last - first)), 0)
        if count > 1:
            weights[feature] *= np.sqrt(feature_gains[feature] + BENEFIT_OF_DOUBT / count)
    total = weights.sum()
    for feature in range(features):
        weights[feature] /= total
    gains = np.empty((count, states), np.float32)
    for row in range(count):
        for state in range(states):
            gain = np.float32(0)
            for feature in range(features):
                gain += each[row, state, feature] * weights[feature]
            gains[row, state] = gain
    return terms, weights, scales, gains, feature_gains


@kernel
def _gather(
    values: Floats, known: Bools, paths: Ints, first: int, last: int
) -> tuple[Floats, Floats, Floats]:
    """Instances × (states, features): the values over their scales, and whether each is known."""
    (count, states), features = paths.shape, len(values)
    seen = np.empty((count, states * features), np.float32)
    present = np.empty((count, states * features), np.float32)
    scales = np.empty(features, np.float32)
    for feature in range(features):
        squares = 0.0
        for row in range(count):
            for state in range(first, last):
                squares += values[feature, paths[row, state]] ** 2
        scales[feature] = np.sqrt(max(squares / (count * (last - first) * RARE_SQUARE), 1))
        shrink = np.float32(1) / scales[feature]
        for row in range(count):
            for state in range(states):
                frame, place = np.uint64(paths[row, state]), np.uint64(state * features + feature)
                seen[row, place] = values[feature, frame] * shrink
                present[row, place] = known[feature, frame]
    return seen, present, scales


@kernel
def _fit(
    seen: Floats, present: Floats, scales: Floats, first: int, last: int, least: np.float32
) -> tuple[Floats, Floats]:
    (count, size), features = seen.shape, len(scales)
    total, scatter = _sums(seen)
    prior, shrink = np.empty(size, np.float32), np.empty(size, np.float32)
    for feature in range(features):
        typical = scatter[first * features + feature : last * features : features].sum() / (
            last - first
        )
        prior[feature::features] = (typical + FIRST_WEIGHT * FIRST_VARIANCE) / (
            count - 1 + FIRST_WEIGHT
        )
        shrink[feature::features] = 1 / scales[feature]

    terms = np.empty((3, count + 1, size), np.float32)
    gains = np.empty((count, size), np.float32)
    padded, others = np.empty(size + 2 * features, np.float32), np.empty(size, np.float32)
    for variant in range(count + 1):
        own, inner = seen[max(0, variant - 1)], padded[features:]
        out = np.float32(variant > 0 and count > 1)  # 1 if this instance is left out
        share, excess = np.float32(1 / count), out * np.float32(count / max(count - 1, 1))
        for j in range(size):
            others[j] = total[j] - out * own[j]
            inner[j] = scatter[j] - excess * (own[j] - total[j] * share) ** 2
        for j in range(features):
            padded[j], inner[size + j] = inner[j], inner[size - features + j]
        t0, t1, t2 = terms[0, variant], terms[1, variant], terms[2, variant]
        _set_terms(t0, t1, t2, np.float32(count - out), others, padded, prior)
        gain, there = gains[max(0, variant - 1)], present[max(0, variant - 1)]
        for j in range(size):
            gain[j] = there[j] * max(t0[j] + own[j] * (t1[j] + own[j] * t2[j]), least)
        for j in range(size):
            t1[j], t2[j] = t1[j] * shrink[j], t2[j] * shrink[j] * shrink[j]
    return terms.reshape(3, count + 1, -1, features), gains.reshape(count, -1, features)


@kernel
def _sums(seen: Floats) -> tuple[Floats, Floats]:
    """Over the instances: the sum, and the sum of squares about the mean."""
    count, size = seen.shape
    total, scatter = np.zeros(size, np.float32), np.zeros(size, np.float32)
    for row in range(count):
        for j in range(size):
            total[j] += seen[row, j]
    for row in range(count):
        for j in range(size):
            scatter[j] += (seen[row, j] - total[j] * np.float32(1 / count)) ** 2
    return total, scatter


@kernel
def _set_terms(
    t0: Floats,
    t1: Floats,
    t2: Floats,
    count: np.float32,
    total: Floats,
    scatter: Floats,
    prior: Floats,
) -> None:
    """The log ratio of each state's predictive Gaussian to the standard one of all frames.

    `scatter` has one more state at each end: neighbouring states vary alike, so they share.
    """
    one, half, weight = np.float32(1), np.float32(0.5), np.float32(FEATURE_WEIGHT)
    features = (len(scatter) - len(total)) // 2
    same, after = scatter[features:], scatter[2 * features :]
    for j in range(len(total)):
        shared = max((scatter[j] + same[j] + after[j]) / np.float32(3), np.float32(0))
        variance = (shared + weight * prior[j]) / (count - one + weight) + np.float32(
            LEAST_VARIANCE
        )
        between = max(one - prior[j], np.float32(0.02)) * np.float32(MEAN_SPREAD)
        trust = between / (between + variance / count)
        mean = trust * total[j] / count
        variance += trust * variance / count
        t0[j] = -half * (_log(variance) + mean * mean / variance)
        t1[j] = mean / variance
        t2[j] = half - half / variance


@kernel
def _log(value: np.float32) -> np.float32:
    """log(value), to 1e-3 from 0.02 to 50. Unlike np.log, it vectorises."""
    root = np.sqrt(np.sqrt(value))
    z = (root - np.float32(1)) / (root + np.float32(1))
    square = z * z
    series = np.float32(8 / 5) + square * np.float32(8 / 7)
    return np.float32(z * (np.float32(8) + square * (np.float32(8 / 3) + square * series)))
