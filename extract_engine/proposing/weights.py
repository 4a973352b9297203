"""The weight of each term of the evidence, as `python -m benchmarks.weights` fits them."""

import numpy as np

from ..core.arrays import Floats

# A row for each thing that the classifier may learn from: many examples and the background, one
# example and the background, other recordings, and a guess. The last row's bias, phase and event
# are set a little off their fit: in a long recording that drifts, a guess misses many instances.
WEIGHTS = np.array(
    [
        [-7.96, 0.55, 1.22, 0.92, 1.45, 0.94, 0.95, -0.4, 0.19, 0.2],
        [-6.04, 0.75, 2.59, 0.46, 0.81, 1.69, 1.55, 0.98, 0.9, 0.67],
        [-7.73, 0.53, 0.94, 1.01, 1.67, 0.48, 0.53, 0.17, -0.14, 0.02],
        [-8.7, 0.34, 1.2, 0.3, 0.28, 0.71, 0.84, -0.5, 0.19, 0.42],
    ]
)
GUESSED = np.array([0.0, 0, 0, 1])


def taught(examples: int, borrowed: int) -> Floats:
    """How much each row counts. What was known at first fades as the examples grow in number."""
    first, lone = (examples + (borrowed > 0)) ** -0.5, 1 / max(1, borrowed)
    return np.array([1 - first, first * lone, first * (1 - lone), 0])
