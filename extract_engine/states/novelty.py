"""Time that is unlike every state, from which a gap is learned where none has been shown."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Interval, spread_evenly
from .classifier import FRAME, Shown, each_measure, examples, read

SAMPLED = 1024
WIDTH = 0.5  # of a bout's length, over which the measures are averaged
# Chosen on the activities with states withheld: three quarters of their time are then left a gap.
LEAST_VARIANCE = 0.1  # of the whole recording's: one bout understates how a state varies
NOVEL = 7  # the root mean square of the squared distances, in which a few large ones count most


def unlike_all(states: Sequence[Shown], length: float) -> list[Interval]:
    """Single frames, in samples."""
    measures = states[0][0][0]
    half = int(np.clip(WIDTH * length / measures.step / 2, 1, 16))
    frames = spread_evenly(np.arange(measures.size), SAMPLED)
    values, distances = read(measures, each_measure(measures, (-half, half + 1, 0, 0)), frames), []
    for shown in states:
        own = examples(shown, each_measure(measures, FRAME))
        variances = own.var(axis=1, keepdims=True) + LEAST_VARIANCE
        squares = (values - np.median(own, axis=1, keepdims=True)) ** 2 / variances
        distances.append(np.sqrt((squares**2).mean(axis=0)))
    starts = frames[np.min(distances, axis=0) > NOVEL] * measures.step
    return [(start, start + measures.step) for start in starts.tolist()]
