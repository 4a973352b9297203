"""Time that is unlike every state, from which a gap is learned where none has been shown."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Interval, spread_evenly
from .classifier import PHASES, Shown, examples, read

SAMPLED = 1024
WIDTH = 0.3  # of a bout's length, over which the measures are averaged
LEAST_VARIANCE = 0.02  # of the whole recording's: one bout understates how a state varies
NOVEL = 8  # times the mean squared distance of a state's own frames from its centre


def unlike_all(states: Sequence[Shown], length: float) -> list[Interval]:
    """Single frames, in samples."""
    measures = states[0][0][0]
    half, count = int(np.clip(WIDTH * length / measures.step / 2, 1, 16)), len(measures.about)
    probes = np.column_stack((np.arange(count), np.tile([-half, half + 1, 0, 0], (count, 1))))
    frames = spread_evenly(np.arange(measures.size), SAMPLED)
    values, distances = read(measures, probes, frames), []
    for shown in states:
        own = np.hstack([examples(shown, probes, phase) for phase in range(PHASES)])
        centres = np.median(own, axis=1, keepdims=True)
        variances = own.var(axis=1, keepdims=True) + LEAST_VARIANCE
        distances.append(((values - centres) ** 2 / variances).mean(axis=0))
    starts = frames[np.min(distances, axis=0) > NOVEL] * measures.step
    return [(start, start + measures.step) for start in starts.tolist()]
