"""Structure scores: how unlike a random walk each stretch of a channel is."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..core.arrays import Bools, Floats

WALKS = 100  # the paper's; it finds that more change nothing
# Neighbouring stretches score alike, so they are scored at this many starts a length.
STARTS_PER_LENGTH = 8
MOST_STARTS = 50_000  # a longer channel is scored at wider steps, but no sample is passed over
CHUNK = 4096  # stretches scored at once, to stay in the processor's cache


def random_walks(length: int, rng: np.random.Generator) -> Floats:
    """Walks × length, each with mean 0 and steps of variance 1."""
    walks = rng.standard_normal((WALKS, length), np.float32).cumsum(axis=1)
    return np.asarray(walks - walks.mean(axis=1, keepdims=True))


def structure_scores(channel: Floats, missing: Bools, walks: Floats) -> Floats:
    """For each start, the mean squared distance to the nearest walk; 0 where data is missing."""
    length = walks.shape[1]
    stride = max(1, length // STARTS_PER_LENGTH, min(length, len(channel) // MOST_STARTS))
    scaled = walks * np.float32(np.sqrt(np.mean(np.diff(channel) ** 2)))
    walk_energy = (scaled**2).sum(axis=1, keepdims=True)
    stretches = sliding_window_view(channel, length)[::stride]
    scores = np.empty(len(stretches), np.float32)
    for first in range(0, len(stretches), CHUNK):
        chunk = stretches[first : first + CHUNK]
        centred = chunk - chunk.mean(axis=1, keepdims=True)
        distances = (-2 * scaled) @ centred.T
        distances += walk_energy
        energy = np.einsum("ij,ij->i", centred, centred)
        # A constant stretch is far from every walk, but it is no sign of an event.
        scores[first : first + CHUNK] = np.where(energy > 1e-10, distances.min(axis=0) + energy, 0)
    scores = np.repeat(np.maximum(scores, 0) / length, stride)[: len(channel) - length + 1]
    scores[touches(missing, length)] = 0
    return scores


def touches(flags: Bools, length: int) -> Bools:
    """For each start, whether the stretch of this length holds a flagged sample."""
    if not flags.any():
        return np.zeros(len(flags) - length + 1, bool)
    totals = np.concatenate(([0], np.cumsum(flags)))
    return np.asarray(totals[length:] > totals[:-length])
