"""What can be known before any instance is: which features to trust, and what rest looks like."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..runtime import kernel
from .frames import MARGIN, Frames, view_ids
from .tuning import P

SAMPLED_FRAMES = 512  # enough for a mean, a variance or a correlation


# A steady state, such as silence or standing still: each feature's mean, and then its variance.
Rest = Floats


@dataclass(frozen=True, eq=False)
class Background:
    weights: Floats  # of each feature; they sum to 1
    overlaps: Floats  # features × features: squared correlations
    rest: Rest  # the commonest steady state
    structure: float  # of the most structured channel: 0 for noise or a random walk, up to 1

    def independent(self, weights: Floats) -> float:
        """How many unrelated features these weighted ones are worth."""
        return 1 / max(float(weights @ self.overlaps @ weights), 1e-3)


def study_background(frames: Frames, lag: int) -> Background:
    inner = frames.values[:, MARGIN:-MARGIN]
    sampled = spread_evenly(np.arange(MARGIN, frames.size - MARGIN), SAMPLED_FRAMES)
    values = frames.values.take(sampled, axis=1)
    unit = values / np.maximum(np.linalg.norm(values, axis=1, keepdims=True), 1e-6)
    overlaps = (unit @ unit.T) ** 2
    ids = view_ids()
    weights = np.tile([getattr(P, "w" + "lsrad"[i]) for i in ids], len(inner) // len(ids))
    # A feature that hardly changes within an event's length is drift.
    weights = weights * np.minimum(1, _change(frames.values, lag) / 0.7) ** P.drift
    # Channels that repeat one another share one vote.
    weights /= np.maximum(overlaps.sum(axis=1), 1) ** P.red
    structure = np.clip((_structure(frames.values, len(ids)) - P.szero) / P.sw, 0, 1)
    weights *= np.repeat(np.maximum(structure, 0.03), len(ids)) ** P.struct
    weights = ((weights + 1e-9) / (weights + 1e-9).sum()).astype(np.float32)
    rest = np.array([np.median(values, axis=1), np.ones(len(values))], np.float32)
    for _ in range(3):
        rest = narrow_rest(frames.values, frames.known, sampled, weights, rest, P.mq, P.ivm, P.floor)
    return Background(weights, overlaps, rest, float(structure.max()))


def spread_evenly(items: Ints, most: int) -> Ints:
    if len(items) <= most:
        return items
    return items[np.arange(most) * (len(items) - 1) // max(1, most - 1)]


@kernel
def fit_rest(values: Floats, at: Ints, ivm) -> Rest:
    rest = np.empty((2, len(values)), np.float32)
    for feature, row in enumerate(values):
        total = squares = np.float32(0)
        for t in at:
            total += row[t]
            squares += row[t] * row[t]
        rest[0, feature] = total / len(at)
        rest[1, feature] = max(squares / len(at) - (total / len(at)) ** 2, 0)
    return rest


@kernel
def narrow_rest(values, known, at, weights, rest, share, ivm, floor):
    """Fit again, to the share of these frames that fit best."""
    gains = rest_gains(values, known, at, weights, np.ones_like(weights), rest, ivm, floor)
    order = np.argsort(-gains, kind="mergesort")
    return fit_rest(values, at[order[: max(1, round(share * len(at)))]], ivm)


@kernel
def rest_gains(values, known, at, weights, scales, rest, ivm, floor):
    """For each of these frames, the evidence that it is this rest and not just any frame."""
    gains = np.zeros(len(at), np.float32)
    for feature, weight in enumerate(weights):
        row, present, mean = values[feature], known[feature], rest[0, feature]
        square = scales[feature] ** 2
        variance = rest[1, feature] + ivm * square
        offset = np.float32(-0.5 * np.log(variance / square))
        precision, chance = np.float32(0.5 / variance), np.float32(0.5 / square)
        for index, t in enumerate(at):
            x = row[np.uint64(t)]
            gain = offset + chance * x * x - precision * (x - mean) * (x - mean)
            gains[index] += weight * present[np.uint64(t)] * max(gain, np.float32(floor))
    return gains


@kernel
def _change(values: Floats, lag: int) -> Floats:
    """For each feature, half its mean squared change over `lag` frames: 1 if it has no memory."""
    changes = np.zeros(len(values))
    for feature in range(len(values)):
        row = values[feature, MARGIN:-MARGIN]
        later = row[lag:]
        total = np.float32(0)
        for t in range(len(later)):
            total += (later[t] - row[t]) ** 2
        changes[feature] = total / max(1, 2 * len(later))
    return changes


@kernel
def _structure(values: Floats, views: int) -> Floats:
    """For each channel, how many standard errors it lies from both noise and a random walk.

    In both, slope and roughness have no memory beyond the reach of their own smoothing.
    """
    scores = np.zeros(len(values) // views)
    for channel in range(len(scores)):
        for view in (1, 2):
            row = values[channel * views + view, MARGIN:-MARGIN]
            near = 1 + 2 * sum([_correlation(row, lag) ** 2 for lag in range(1, 5)])
            far = np.array([_correlation(row, lag) ** 2 for lag in range(5, 37)])
            ratio = far.mean() * len(row) / near
            scores[channel] = max(scores[channel], (ratio - 1) / np.sqrt(2 * near / 32))
        slope = values[channel * views + 1, MARGIN:-MARGIN]
        # Bursts of movement show as memory in the size of the slope.
        size = np.abs(slope) - np.abs(slope).mean()
        burst = _correlation(size, 4) + _correlation(size, 6) + _correlation(size, 8)
        scores[channel] = max(scores[channel], burst * np.sqrt(len(slope) / 4))
    return scores


@kernel
def _correlation(row: Floats, lag: int) -> float:
    later = row[lag:]
    product = energy = np.float32(0)
    for t in range(len(later)):
        product += later[t] * row[t]
        energy += row[t] * row[t]
    return float(product / max(energy, 1e-9))
