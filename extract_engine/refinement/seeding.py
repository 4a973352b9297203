"""Seeds: the windows that the rest of the frames repeat best."""

import numpy as np

from ..arrays import Floats, Ints
from ..runtime import kernel
from .alignment import UNREACHED, warp_cost
from .background import rest_gains
from .search import Search
from .tuning import P


def ranked_seeds(search: Search) -> Ints:
    """The first frames of windows of the typical length, best first."""
    frames, background, hints = search.frames, search.background, search.hints
    width = round(search.typical)
    firsts = np.arange(frames.size - width + 1)
    starts, ends = frames.origin[firsts] * frames.step, (frames.origin[firsts + width - 1] + 1) * frames.step
    allowed = (starts >= 0) & (ends <= hints.samples + frames.step) & (ends - starts < (width + 0.5) * frames.step)
    allowed &= hints.allows(starts, ends)
    if hints.marks:
        allowed &= np.searchsorted(hints.marks, ends) > np.searchsorted(hints.marks, starts)
    seeds = firsts[allowed][:: max(1, width // P.sstr)]

    # Frames × frames: the evidence for the second, were the first a state's only sighting.
    weights, values, variance = background.weights, frames.values, np.float32(P.sv)
    energy = weights @ values**2
    evidence = (values.T * (weights * np.sqrt(1 - variance) / variance)) @ values
    of_frame = (0.5 - 0.5 / variance) * energy - 0.5 * np.log(variance) * (weights @ frames.known)
    resting = np.maximum(rest_gains(values, frames.known, np.arange(frames.size), weights, np.ones_like(weights), background.rest, P.ivm, P.floor), 0)
    resting = np.minimum(resting, 0.5 * energy - 0.5 * np.log(variance))
    of_state = (0.5 - 0.5 / variance) * energy - P.sidle * resting
    cost = warp_cost(background.independent(weights))
    barred = np.full(frames.size, UNREACHED)
    barred[width - 1 :][allowed] = 0
    scores = _repeat_scores(evidence, of_frame, of_state, barred, seeds, width, np.float32(cost), P.top)
    return seeds[np.argsort(-scores, kind="stable")]


@kernel
def _highest(values: Floats) -> int:
    best, place = values[0], 0
    for t in range(len(values)):
        if values[t] > best:
            best, place = values[t], t
    return place


@kernel
def _repeat_scores(evidence, of_frame, of_state, barred, seeds, width, cost, top):
    """For each seed, the summed scores of its best few matches elsewhere."""
    size = len(of_frame)
    for row in evidence:
        for t in range(size):
            row[t] += of_frame[t]
    scores = np.zeros(len(seeds))
    totals, before = np.empty(size, np.float32), np.empty(size, np.float32)
    reach = int(0.7 * width)
    for index, seed in enumerate(seeds):
        totals = evidence[seed].copy()
        for state in range(seed + 1, seed + width):
            totals, before = before, totals
            totals[:2] = UNREACHED
            e0, e1 = evidence[state, 2:], evidence[state, 1:]
            b0, b1, best = before[2:], before[1:], totals[2:]
            for t in range(size - 2):
                skipping = before[t] + np.float32(0.5) * (e0[t] + e1[t]) - cost
                best[t] = max(max(b1[t], b0[t] - cost) + e0[t], skipping)
        for t in range(size):
            totals[t] += barred[t]
        offset, end = of_state[seed : seed + width].sum(), seed + width - 1
        for found in range(top):
            totals[max(0, end - reach) : end + reach + 1] = UNREACHED
            end = _highest(totals)
            if found and totals[end] + offset <= 0:
                break
            scores[index] += totals[end] + offset
    return scores
