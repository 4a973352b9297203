"""The pattern as a chain of states, each with a mean and a variance for every feature."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..runtime import kernel
from .background import Background
from .frames import Frames
from .tuning import P


@dataclass(frozen=True, eq=False)
class Track:
    """Instances aligned to one chain. The states outside `start` to `end` are context."""

    paths: Ints  # instances × states: the frame that each state falls on
    start: float
    end: float

    @property
    def core(self) -> slice:
        return slice(round(self.start), max(round(self.start) + 1, round(self.end)))

    @cached_property
    def edges(self) -> Floats:
        """Instances × 2, in frames. An edge may fall between two states."""
        return _edges(self.paths, self.start, self.end)

    def having(self, paths: Ints) -> "Track":
        return Track(paths, self.start, self.end)


@dataclass(frozen=True, eq=False)
class Model:
    """Variant 0 is learned from every instance, and variant i + 1 from all but instance i.

    An instance is always scored by the variant that has not seen it. Otherwise a wrong one would
    vouch for itself, and a few instances would outscore many.
    """

    track: Track
    terms: Floats  # 3 × variants × states × features: evidence is t₀ + t₁x + t₂x²
    weights: Floats  # of each feature; they sum to 1
    gains: Floats  # instances × states: the weighted evidence
    feature_gains: Floats  # the mean evidence of each feature over the core
    independent: float  # how many unrelated features the weighted ones are worth
    scales: Floats

    @property
    def row_shares(self) -> Floats:
        """For each row of the signal, its share of the evidence."""
        evidence = (self.weights * (self.feature_gains + 1e-3)).reshape(-1, 3).sum(axis=1)
        return np.asarray(evidence / evidence.sum())


def fit_model(frames: Frames, background: Background, track: Track) -> Model:
    core = track.core
    terms, gains, scales = _fit(
        frames.values, frames.known, track.paths, core.start, core.stop,
        P.v0, P.nu0, P.nu, P.vmin, P.floor, P.shr, P.sg, P.sc0,
    )
    weights, feature_gains = _weigh(gains, core.start, core.stop, background.weights, P.rel0, P.rel)
    independent = background.independent(weights)
    return Model(track, terms, weights, gains @ weights, feature_gains, independent, scales)


@kernel
def _weigh(gains, first, last, weights, rel0, rel):
    count = len(gains)
    means = np.zeros(len(weights), np.float32)
    for instance in gains:
        for state in instance[first:last]:
            means += state
    means = np.maximum(means / np.float32(count * (last - first)), np.float32(0))
    if count > 1:
        weights = (weights * (means + rel0 / count) ** rel).astype(np.float32)
    return weights / weights.sum(), means


def even_out(track: Track, context: int, size: int) -> Track:
    """Space the states one frame apart in the mean instance, with `context` more at each end."""
    paths, start, end = _even_out(track.paths, track.start, track.end, context, size)
    return Track(paths, start, end)


@kernel
def _edges(paths: Ints, start: float, end: float) -> Floats:
    edges = np.empty((len(paths), 2))
    for side, edge in enumerate((start, end)):
        state = min(max(int(edge - 0.5), 0), paths.shape[1] - 2)
        share = edge - 0.5 - state
        for row, path in enumerate(paths):
            edges[row, side] = path[state] + share * (path[state + 1] - path[state]) + 0.5
    return edges


@kernel
def _even_out(
    paths: Ints, start: float, end: float, context: int, size: int
) -> tuple[Ints, float, float]:
    count, states = paths.shape
    numbers = np.arange(states).astype(np.float64)
    times = paths.sum(axis=0) / count + 1e-3 * numbers
    edges = np.interp(np.array([start, end]) - 0.5, numbers, times) + 0.5
    edges += np.array([min(start - 0.5, 0), max(end - 0.5 - numbers[-1], 0)])
    length = max(edges[1] - edges[0], 2.0)
    wanted = edges[0] + np.arange(-context, round(length) + context)
    inside = np.minimum(np.maximum(wanted, times[0]), times[-1])
    old_states = np.interp(inside, times, numbers)
    evened = np.empty((count, len(wanted)), np.int64)
    for row, path in enumerate(paths):
        # Beyond the old states, an instance is taken to keep half of its own speed.
        speed = np.sqrt((path[-1] - path[0]) / (times[-1] - times[0]))
        for state, old in enumerate(old_states):
            before = min(int(old), states - 2)
            frame = path[before] + (old - before) * (path[before + 1] - path[before])
            frame += speed * (wanted[state] - inside[state])
            evened[row, state] = min(max(round(frame), 0), size - 1)
    return evened, float(context), context + length


@kernel
def _fit(values, known, paths, first, last, v0, nu0, nu, vmin, floor, shr, sg, sc0):
    count, states = paths.shape
    features = len(values)
    size = states * features
    seen = np.empty((count, size), np.float32)
    present = np.empty((count, size), np.float32)
    for row in range(count):
        for feature in range(features):
            for state in range(states):
                seen[row, state * features + feature] = values[feature, paths[row, state]]
                present[row, state * features + feature] = known[feature, paths[row, state]]
    # A rare event dwarfs the recording's variance. Measured by its own, it fares as a common one.
    squares = (seen * seen).sum(axis=0).reshape(states, features)[first:last].sum(axis=0)
    scales = (np.maximum(squares / (count * (last - first) * sc0), 1) ** (sg / 2)).astype(np.float32)
    shrink = np.empty(size, np.float32)
    for state in range(states):
        shrink[state * features : (state + 1) * features] = 1 / scales
    seen *= shrink
    total = seen.sum(axis=0)
    mean = total / np.float32(count)
    scatter = np.zeros(size, np.float32)
    for own in seen:
        for j in range(size):
            scatter[j] += (own[j] - mean[j]) ** 2
    typical = scatter.reshape(states, features)[first:last].sum(axis=0) / (last - first)
    prior = np.empty(size, np.float32)
    for state in range(states):
        prior[state * features : (state + 1) * features] = (typical + nu0 * v0) / (count - 1 + nu0)

    terms = np.empty((3, count + 1, size), np.float32)
    gains = np.zeros((count, size), np.float32)
    _set_terms(terms, 0, count, total, scatter, prior, features, nu, vmin, shr)
    for row in range(count):
        own = seen[row]
        if count > 1:
            left = scatter - (own - mean) ** 2 * np.float32(count / (count - 1))
            _set_terms(terms, row + 1, count - 1, total - own, left, prior, features, nu, vmin, shr)
        else:
            terms[:, 1] = terms[:, 0]
        t0, t1, t2 = terms[0, row + 1], terms[1, row + 1], terms[2, row + 1]
        gain, there = gains[row], present[row]
        for j in range(size):
            gain[j] = there[j] * max(t0[j] + own[j] * (t1[j] + own[j] * t2[j]), np.float32(floor))
    terms[1] *= shrink
    terms[2] *= shrink * shrink
    return terms.reshape(3, count + 1, states, features), gains.reshape(count, states, features), scales


@kernel
def _set_terms(terms, variant, count, total, scatter, prior, features, nu, vmin, shr):
    """The log ratio of a state's predictive Gaussian to the standard one that all frames follow."""
    one, half = np.float32(1), np.float32(0.5)
    n, nu, vmin = np.float32(count), np.float32(nu), np.float32(vmin)
    # Neighbouring states vary alike, and a few instances give a poor variance, so they share.
    padded = np.concatenate((scatter[:features], scatter, scatter[-features:]))
    same, after = padded[features:], padded[2 * features :]
    t0, t1, t2 = terms[0, variant], terms[1, variant], terms[2, variant]
    for j in range(len(total)):
        shared = max((padded[j] + same[j] + after[j]) / np.float32(3), np.float32(0))
        variance = (shared + nu * prior[j]) / (n - one + nu) + vmin
        between = max(one - prior[j], np.float32(0.02)) * np.float32(shr)
        trust = between / (between + variance / n)
        mean = trust * total[j] / n
        variance += trust * variance / n
        t0[j] = -half * (_log(variance) + mean * mean / variance)
        t1[j] = mean / variance
        t2[j] = half - half / variance
    return


@kernel
def _log(value: np.float32) -> np.float32:
    """log(value), to 1e-3 from 0.02 to 50. Unlike np.log, it vectorises."""
    root = np.sqrt(np.sqrt(value))
    z = (root - np.float32(1)) / (root + np.float32(1))
    square = z * z
    series = np.float32(8 / 5) + square * np.float32(8 / 7)
    return z * (np.float32(8) + square * (np.float32(8 / 3) + square * series))
