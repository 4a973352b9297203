"""Sample shapes from a channel and find where each one occurs."""

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.kernels import kernel
from .structure import random_walks, structure_scores, touches

SHORTEST_SHAPE = 8  # the paper's: fewer samples do not define a shape
MATCH_THRESHOLD = 0.25  # the paper's: it rejects random walks
# A shape with less of its channel's variance than this is flat. Being a share, it has no units.
FLAT_VARIANCE = 1e-3
BLOCK = 1024  # positions matched at once, to stay in the first-level cache


def shape_lengths(longest: int) -> list[int]:
    """Powers of two from 8 to `longest`. An event shorter than 8 has shapes of its own length."""
    lengths = [2**power for power in range(longest.bit_length()) if 2**power >= SHORTEST_SHAPE]
    return lengths or [longest]


def sample_shapes(
    channel: Floats, missing: Bools, length: int, count: int, rng: np.random.Generator
) -> Floats:
    """Up to `count` mean-free stretches, each drawn in proportion to its structure score."""
    totals = np.cumsum(structure_scores(channel, missing, random_walks(length, rng)), dtype=float)
    if totals[-1] <= 0:
        return np.zeros((0, length), np.float32)
    draws = rng.random(count) * totals[-1]
    starts = np.unique(np.searchsorted(totals, draws, side="right"))
    shapes = channel[starts[:, None] + np.arange(length)]
    shapes -= shapes.mean(axis=1, keepdims=True)
    return np.asarray(shapes[shapes.var(axis=1) > FLAT_VARIANCE])


def match_shapes(channel: Floats, missing: Bools, shapes: Floats, threshold: float) -> Bools:
    """Shapes × starts: where the mean-free distance, over the shape's own energy, is small."""
    energy = _stretch_energy(channel, shapes.shape[1])
    energy[touches(missing, shapes.shape[1])] = np.inf
    return _match(channel, energy, shapes, threshold)


@kernel
def _stretch_energy(channel: Floats, length: int) -> Floats:
    """For each start, the sum of squares about the stretch's own mean."""
    energy = np.empty(len(channel) - length + 1, np.float32)
    total = squares = 0.0
    for end in range(len(channel)):
        value = float(channel[end])
        total += value
        squares += value * value
        if end >= length - 1:
            energy[end - length + 1] = squares - total * total / length
            value = float(channel[end - length + 1])
            total -= value
            squares -= value * value
    return energy


@kernel
def _match(channel: Floats, energy: Floats, shapes: Floats, threshold: float) -> Bools:
    count, length = shapes.shape
    matches = np.empty((count, len(energy)), np.bool_)
    products = np.empty(BLOCK, np.float32)
    for row in range(count):
        shape = shapes[row]
        # |x − s|² < t·|s|², rearranged so that only the product x·s depends on both.
        limit = np.float32((threshold - 1) * np.sum(shape * shape))
        for first in range(0, len(energy), BLOCK):
            size = min(BLOCK, len(energy) - first)
            products[:] = 0
            # Four taps a pass: one at a time would spend most of it storing the sums.
            for tap in range(0, length - 3, 4):
                part = channel[first + tap :]
                a, b, c, d = shape[tap], shape[tap + 1], shape[tap + 2], shape[tap + 3]
                for t in range(size):
                    products[t] += a * part[t] + b * part[t + 1] + c * part[t + 2] + d * part[t + 3]
            for tap in range(length - length % 4, length):
                products[:size] += shape[tap] * channel[first + tap : first + tap + size]
            found, own = matches[row, first:], energy[first:]
            for t in range(size):
                found[t] = own[t] - products[t] - products[t] < limit
    return matches
