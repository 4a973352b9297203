"""Seed windows: places that are unlikely to have arisen by chance."""

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.progress import Progress
from ..core.signal import Signal
from ..core.threads import map_in_order
from .structure import random_walks, structure_scores

ANCHORS = 2  # the paper's: more had little effect
SHIFTS = 10  # the paper's: seeds on either side of an anchor, a tenth of M_max apart


def seed_scores(
    signal: Signal, shortest: int, rng: np.random.Generator, progress: Progress
) -> Floats:
    """For each start, structure at M_min / 1, 2, 4 and 8, scaled to 1 for each channel."""
    lengths = [shortest // divisor for divisor in (1, 2, 4, 8) if shortest // divisor >= 4]
    walks = [random_walks(length, rng) for length in lengths]

    def score_channel(index: int) -> Floats:
        total = np.zeros(signal.size, np.float32)
        for own_walks in walks:
            scores = structure_scores(signal.values[index], signal.missing[index], own_walks)
            if scores.max() > 0:
                total[: len(scores)] += scores / scores.max()
        return total

    channels = range(len(signal.channels))
    totals = map_in_order(score_channel, channels, size=signal.values.size, progress=progress)
    return sum(totals, np.zeros(signal.size, np.float32))


def best_anchors(scores: Floats, allowed: Bools, spacing: int, count: int = ANCHORS) -> list[int]:
    """The best allowed starts that are at least `spacing` apart."""
    remaining = np.where(allowed, scores, -np.inf)
    anchors: list[int] = []
    while len(anchors) < count and remaining.max() > -np.inf:
        anchor = int(remaining.argmax())
        anchors.append(anchor)
        remaining[max(0, anchor - spacing + 1) : anchor + spacing] = -np.inf
    return anchors


def seeds_around(anchor: int, longest: float, last_start: int) -> list[int]:
    """The anchor and its shifted copies, as window starts from 0 to `last_start`."""
    shifts = np.rint(np.arange(-SHIFTS, SHIFTS + 1) * longest / SHIFTS).astype(int)
    return [int(seed) for seed in np.unique(np.clip(anchor + shifts, 0, last_start))]
