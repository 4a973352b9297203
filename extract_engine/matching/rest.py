"""Rest: a steady state, such as silence or standing still.

The silence before a word is as alike from one instance to the next as the word is. So evidence
counts towards an event only as far as it exceeds the evidence for rest.
"""

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.kernels import kernel
from .frames import Frames

Rest = Floats  # one Gaussian a feature: the means, and then the variances

# The least evidence that one feature can give, so that a spike or a dropout vetoes nothing.
LEAST_EVIDENCE = np.float32(-2)
# Just below a state's least variance, so that a state of pure rest never beats rest itself.
LEAST_VARIANCE = 0.05


def fit_rest(frames: Frames, at: Ints) -> Rest:
    return _moments(frames.values, at)


def narrow_rest(frames: Frames, at: Ints, weights: Floats, rest: Rest, share: float) -> Rest:
    """Fit again, to the share of these frames that fit best."""
    order = np.argsort(-rest_gains(frames, at, weights, rest), kind="stable")
    return fit_rest(frames, at[order[: max(1, round(share * len(at)))]])


def rest_gains(
    frames: Frames, at: Ints, weights: Floats, rest: Rest, scales: Floats | None = None
) -> Floats:
    """For each of these frames, the weighted evidence that it is this rest, not just any frame."""
    scales = np.ones(len(weights), np.float32) if scales is None else scales
    return _gains(frames.values, frames.known, at.ravel(), weights, scales, rest).reshape(at.shape)


@kernel
def _moments(values: Floats, at: Ints) -> Rest:
    rest = np.empty((2, len(values)), np.float32)
    for feature in range(len(values)):
        row = values[feature]
        total = squares = np.float32(0)
        for index in range(len(at)):
            value = row[np.uint64(at[index])]
            total += value
            squares += value * value
        rest[0, feature] = total / len(at)
        rest[1, feature] = abs(squares / len(at) - (total / len(at)) ** 2)
    return rest


@kernel
def _gains(
    values: Floats, known: Bools, at: Ints, weights: Floats, scales: Floats, rest: Rest
) -> Floats:
    gains = np.zeros(len(at), np.float32)
    for feature, weight in enumerate(weights):
        row, present, mean = values[feature], known[feature], rest[0, feature]
        square = scales[feature] ** 2
        variance = rest[1, feature] + LEAST_VARIANCE * square
        offset = np.float32(-0.5 * np.log(variance / square))
        precision, chance = np.float32(0.5 / variance), np.float32(0.5 / square)
        for index in range(len(at)):
            t = np.uint64(at[index])  # unsigned, or each access would test for a negative index
            gain = offset + chance * row[t] * row[t] - precision * (row[t] - mean) * (row[t] - mean)
            gains[index] += weight * np.float32(present[t]) * max(gain, LEAST_EVIDENCE)
    return gains
