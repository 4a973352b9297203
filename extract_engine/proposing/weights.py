"""The weight of each term of the evidence, as `python -m benchmarks.weights` fits them."""

import numpy as np

from ..core.arrays import Floats

# A row for when the annotator has shown many examples and the background, one for a single
# example and the background, and one for when the classifier learned from a guess.
WEIGHTS = np.array(
    [
        [-7.96, 0.35, 1.06, 1.05, 1.25, 0.39, 1.1, 1.16, 0.68, 0.14, 0.34],
        [-5.65, 0.48, 1.92, 0.37, 0.74, 1.59, 1.46, 1.24, 1.12, 0.96, 0.56],
        [-8.85, 0.42, 1.37, 0.09, 0.26, 0.16, 0.92, 1.04, -0.5, 0.28, 0.37],
    ]
)
GUESSED = np.array([0.0, 0, 1])


def taught(examples: int) -> Floats:
    return np.array([1 - examples**-0.5, examples**-0.5, 0])
