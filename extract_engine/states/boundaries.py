"""Move a boundary from the edge of a frame to the sample at which the signal changes."""

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.kernels import kernel

ROAM = 2  # frames on each side
LEAST_VARIANCE = 1e-4


@kernel
def sharpened(values: Floats, edges: Ints, is_fixed: Bools, step: int) -> Ints:
    """`edges` are all the bouts' own, from 0 to the end. Each stays between its neighbours.

    The signal is taken to have one mean and variance before an edge, and another after it.
    """
    moved = edges.copy()
    for index in range(1, len(edges) - 1):
        at = edges[index]
        roam = min(ROAM * step, (at - edges[index - 1]) // 3, (edges[index + 1] - at) // 3)
        if is_fixed[index] or roam < 2:
            continue
        gains = np.zeros(2 * roam + 1)
        for row in values:
            before = row[max(edges[index - 1], at - 4 * roam) : at - roam]
            after = row[at + roam : min(edges[index + 1], at + 4 * roam)]
            first, second = before.mean(), after.mean()
            early, late = before.var() + LEAST_VARIANCE, after.var() + LEAST_VARIANCE
            total, bias = 0.0, np.log(late / early)
            for t in range(2 * roam):
                value = row[at - roam + t]
                total += bias + (value - second) ** 2 / late - (value - first) ** 2 / early
                gains[t + 1] += total
        if gains.max() > gains[roam]:
            moved[index] = at - roam + np.argmax(gains)
    return moved
