"""Algorithm 3: the log odds that a set of windows came from one event."""

import numpy as np

from ..core.arrays import Bytes, Floats, Ints
from ..core.kernels import kernel
from .features import FULL, FeatureMatrix

# The paper's: a feature in at most half of the instances could belong to a second event.
MIN_PROBABILITY = 0.5


def feature_weights(features: FeatureMatrix, columns: Ints) -> Floats:
    """The weights w, as columns × rows, of instances given as instances × their columns."""
    counts = np.zeros((columns.shape[1], len(features.rows)), np.float32)
    blurred_counts = np.zeros_like(counts)
    for instance in columns:
        counts += features.present[instance]
        blurred_counts += features.blurred[instance]
    probability = blurred_counts / (FULL * len(columns))
    gain = np.log(np.maximum(probability, MIN_PROBABILITY) / features.row_means)
    kept = (probability > MIN_PROBABILITY) & (gain > 0) & (counts > 0)
    return np.where(kept, gain, 0).astype(np.float32)


def prefix_scores(features: FeatureMatrix, candidates: Ints, width: int) -> Floats:
    """The score of the first candidate, of the first two, and so on, each against the next."""
    log_chance = np.tile(np.log(features.row_means), width)
    return _prefix_scores(
        features.present.ravel(),
        features.blurred.ravel(),
        candidates * len(features.rows),
        log_chance,
        float(features.row_means.mean()),
    )


@kernel
def _prefix_scores(
    present: Bytes, blurred: Bytes, offsets: Ints, log_chance: Floats, density: float
) -> Floats:
    size = len(log_chance)
    counts = np.zeros(size, np.float32)
    blurred_counts = np.zeros(size, np.float32)
    nothing = np.zeros(size, np.uint8)
    scores = np.empty(len(offsets))
    zero = np.float32(0)
    for index, offset in enumerate(offsets):
        window, blurred_window = present[offset:], blurred[offset:]
        rival = present[offsets[index + 1] :] if index + 1 < len(offsets) else nothing
        full = np.float32(FULL * (index + 1))
        least = np.float32(MIN_PROBABILITY) * full
        event = next_best = total_weight = zero
        for j in range(size):
            counts[j] += np.float32(window[j])
            blurred_counts[j] += np.float32(blurred_window[j])
            weight = _log_ratio(blurred_counts[j], full) - log_chance[j]
            kept = (blurred_counts[j] > least) & (weight > zero) & (counts[j] > zero)
            weight = weight if kept else zero
            event += weight * counts[j]
            next_best += weight * np.float32(rival[j])
            total_weight += weight
        rivals = max(total_weight * density, next_best / FULL) * (index + 1)
        scores[index] = event / FULL - rivals
    return scores


@kernel
def _log_ratio(part: np.float32, whole: np.float32) -> np.float32:
    """log(part / whole), to 2e-5 for ratios from 0.5 to 1. Unlike np.log, it vectorises."""
    z = (part - whole) / (part + whole)
    square = z * z
    series = np.float32(2 / 5) + square * np.float32(2 / 7)
    return z * (np.float32(2) + square * (np.float32(2 / 3) + square * series))
