"""Place a row of landmarks in each instance: each where it looks right, and all well spaced."""

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.kernels import kernel
from ..points.surroundings import sum_to


@kernel
def mismatches(
    sums: Floats, edges: Ints, templates: Floats, weights: Floats, firsts: Ints, count: int
) -> Floats:
    """Instances × `count` samples from each one's first: how unlike its template they are.

    A row's level does not count. `templates` is instances × rows × stretches.
    """
    costs = np.zeros((len(firsts), count), np.float32)
    near, level = np.empty(count + edges[-1] - edges[0]), np.empty(count, np.float32)
    for index, first in enumerate(firsts):
        cost, start = costs[index], first + edges[0]
        for row in range(len(sums)):
            own = near
            if start >= 0 and start + len(near) <= sums.shape[1]:
                own = sums[row, start : start + len(near)]
            else:
                for t in range(len(near)):
                    near[t] = sum_to(sums[row], start + t)
            level[:] = 0
            for j in range(len(edges) - 1):
                low, high = own[edges[j] - edges[0] :], own[edges[j + 1] - edges[0] :]
                scale = np.float32(1 / (edges[j + 1] - edges[j]))
                wanted, weight = np.float32(templates[index, row, j]), np.float32(weights[row, j])
                for t in range(count):
                    error = np.float32(high[t] - low[t]) * scale - wanted
                    cost[t] += weight * error * error
                    level[t] += weight * error
            share = np.float32(1 / weights[row].sum())
            for t in range(count):
                cost[t] -= level[t] * level[t] * share
    return costs


@kernel
def best_chain(costs: Floats, shifts: Ints, stiffness: Floats) -> Ints:
    """Instances × landmarks: the column of `costs` (landmarks × instances × columns) for each.

    A landmark pays its `stiffness` for each column that it lies from the one before plus `shifts`.
    """
    landmarks, instances, count = costs.shape
    chosen, totals = np.empty((instances, landmarks), np.int64), np.empty((landmarks, count))
    reached = np.empty(count)
    for index in range(instances):
        totals[0] = costs[0, index]
        for k in range(1, landmarks):
            reached[:], slope = totals[k - 1], stiffness[k]
            for t in range(1, count):
                reached[t] = min(reached[t], reached[t - 1] + slope)
            for t in range(count - 2, -1, -1):
                reached[t] = min(reached[t], reached[t + 1] + slope)
            for t in range(count):
                source = t - shifts[index, k]
                within = min(max(source, 0), count - 1)
                totals[k, t] = costs[k, index, t] + reached[within] + slope * abs(source - within)
        at = chosen[index, -1] = int(np.argmin(totals[-1]))
        for k in range(landmarks - 1, 0, -1):
            source, least = at - shifts[index, k], np.inf
            for t in range(count):
                total = totals[k - 1, t] + stiffness[k] * abs(source - t)
                if total < least:
                    least, at = total, t
            chosen[index, k - 1] = at
    return chosen


@kernel
def outlines(sums: Floats, instances: Ints, count: int) -> Floats:
    """Each row's mean over `count` even stretches of each instance, less the row's level."""
    means = np.empty((len(instances), len(sums), count), np.float32)
    for row in range(len(sums)):
        own = sums[row]
        for index in range(len(instances)):
            start, length = instances[index, 0], instances[index, 1] - instances[index, 0]
            level = (sum_to(own, start + length) - sum_to(own, start)) / length
            for j in range(count):
                low = start + j * length // count
                high = max(low + 1, start + (j + 1) * length // count)
                means[index, row, j] = (sum_to(own, high) - sum_to(own, low)) / (high - low) - level
    return means
