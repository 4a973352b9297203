"""The weight of each term of the evidence, as `python -m benchmarks.weights` fits them."""

import numpy as np

from ..core.arrays import Floats

# A row for when the annotator has shown many examples and the background, one for a single
# example and the background, and one for when the classifier learned from a guess.
WEIGHTS = np.array(
    [
        [-7.01, 0.28, 1.2, 1.09, 1.4, 0.07, 1.36, 1.47, 1.74, -0.26, 0.1],
        [-5.0, 0.45, 2.38, 0.39, 0.8, 2.93, 1.72, 0.54, 1.87, 1.16, 0.72],
        [-8.64, 0.25, 2.38, -0.06, 0.36, -2.76, 1.5, 1.85, 0.2, 0.84, 0.26],
    ]
)
GUESSED = np.array([0.0, 0, 1])


def taught(examples: int) -> Floats:
    return np.array([1 - examples**-0.5, examples**-0.5, 0])
