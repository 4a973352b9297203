"""Align the chain of states to every place in the frames, by dynamic time warping.

Each state takes one frame's evidence, however far the path then moves. So a long and a short
match are scored alike, and each state is one pass over the frames, which vectorises.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..runtime import kernel, map_in_order, no_progress
from .frames import Frames
from .model import Model, Track
from .tuning import P

CHUNK = 4096  # frames aligned at once, to stay in the processor's cache
LONGEST_MOVE = 3  # frames from one state to the next
UNREACHED = np.float32(-1e9)


@dataclass(frozen=True, eq=False)
class Matches:
    """Every local best alignment. They overlap one another."""

    track: Track
    scores: Floats  # the mean evidence of a state, less the cost of warping

    def best_near(self, regions: Floats, tolerance: float) -> Ints:
        """For each region, the best match with both edges within this share of its length, or -1."""
        return _best_near(self.track.edges, self.scores, regions, tolerance)


def warp_cost(independent: float) -> float:
    """Few features match by chance when free to warp, so warping then costs more."""
    return float(P.pen * (4 / independent) ** P.pg)


def find_matches(frames: Frames, model: Model) -> Matches:
    track = model.track
    variants = _variant_of_frames(track.edges, frames.size)
    state_weights = np.full(track.paths.shape[1], P.ctxw, np.float32)
    state_weights[track.core] = 1
    cost = warp_cost(model.independent)
    costs = np.array([P.p0, P.stay, 1, P.p3], np.float32) * np.float32(cost)
    lead = LONGEST_MOVE * len(state_weights)

    def align_chunk(first: int) -> tuple[Ints, Floats]:
        start, end = max(0, first - lead), min(frames.size, first + CHUNK + 1)
        evidence = _evidence(
            frames.values, frames.known, start, variants[start:end], model.terms, model.weights,
            state_weights, P.floor,
        )
        paths, scores = _best_paths(evidence, costs, first - start, first - start + CHUNK)
        return paths + start, scores

    chunks = map_in_order(
        align_chunk, range(0, frames.size, CHUNK), size=frames.values.size, progress=no_progress
    )
    paths, scores = (np.concatenate(parts) for parts in zip(*chunks, strict=True))
    return Matches(track.having(paths), scores / state_weights.sum())


@kernel
def _best_near(edges: Floats, scores: Floats, regions: Floats, tolerance: float) -> Ints:
    best = np.full(len(regions), -1)
    for row, (start, end) in enumerate(regions):
        for index in range(len(edges)):
            away = max(abs(edges[index, 0] - start), abs(edges[index, 1] - end))
            better = best[row] < 0 or scores[index] > scores[best[row]]
            if away < tolerance * (end - start) and better:
                best[row] = index
    return best


@kernel
def _variant_of_frames(edges: Floats, size: int) -> Ints:
    """Near an instance that the model learned from, use the variant that left it out."""
    variants = np.zeros(size, np.int32)
    for reach in (0.3, 0.15, 0.0):  # the nearer instance wins
        for row in range(len(edges)):
            start, end = edges[row]
            margin = reach * (end - start)
            variants[max(0, round(start - margin)) : max(0, round(end + margin))] = row + 1
    return variants


@kernel
def _evidence(values, known, start, variants, terms, weights, state_weights, floor):
    """States × frames, for the frames from `start` that `variants` covers."""
    size = len(variants)
    evidence = np.zeros((len(state_weights), size), np.float32)
    block = np.empty((len(state_weights), 32), np.float32)
    x, weight = np.zeros(32, np.float32), np.zeros(32, np.float32)
    covered = np.zeros(32, np.float32)
    least, floor = 0.02 * weights.max(), np.float32(floor)
    first = 0
    while first < size:
        variant, width = variants[first], 1
        while width < 32 and first + width < size and variants[first + width] == variant:
            width += 1
        block[:], covered[:] = 0, 0
        t0, t1, t2 = terms[0, variant], terms[1, variant], terms[2, variant]
        for feature in range(len(weights)):
            if weights[feature] < least:
                continue
            for t in range(width):
                x[t] = values[feature, start + first + t]
                weight[t] = weights[feature] * known[feature, start + first + t]
                covered[t] += weight[t]
            for state in range(len(block)):
                a, b, c = t0[state, feature], t1[state, feature], t2[state, feature]
                for t in range(32):
                    block[state, t] += weight[t] * max(a + x[t] * (b + x[t] * c), floor)
        # Where some channels are missing, the others speak for them.
        for t in range(32):
            covered[t] = np.float32(1) / max(covered[t], np.float32(0.3))
        for state in range(len(block)):
            for t in range(width):
                evidence[state, first + t] = block[state, t] * covered[t] * state_weights[state]
        first += width
    return evidence


@kernel
def _best_paths(evidence: Floats, costs: Floats, first: int, last: int) -> tuple[Ints, Floats]:
    """The paths whose totals peak at a last frame from `first` to `last`, and those totals."""
    states, size = evidence.shape
    moves = np.ones((states, size), np.int8)
    totals, before = evidence[0].copy(), np.empty(size, np.float32)
    for state in range(1, states):
        totals, before = before, totals
        totals[:LONGEST_MOVE] = UNREACHED
        _advance(evidence[state], before, moves[state - 1], costs, totals, moves[state])
    ends = [
        t
        for t in range(max(first, 1), min(last, size))
        if totals[t] > max(totals[t - 1], UNREACHED / 2) and totals[t] >= totals[min(t + 1, size - 1)]
    ]
    paths, scores = np.empty((len(ends), states), np.int64), np.empty(len(ends))
    for row, t in enumerate(ends):
        scores[row] = totals[t]
        for state in range(states - 1, -1, -1):
            paths[row, state] = t
            t -= moves[state, t]
    return paths, scores


@kernel
def _advance(evidence, before, moves_before, costs, totals, moves):
    """One state: each frame takes the best of staying and of moving one, two or three frames."""
    stay, stay_again, skip, leap = costs[0], costs[0] + costs[1], costs[2], costs[3]
    e0, e1, e2 = evidence[3:], evidence[2:], evidence[1:]
    b0, b1, b2 = before[3:], before[2:], before[1:]
    last_moves, best_totals, best_moves = moves_before[3:], totals[3:], moves[3:]
    for t in range(len(e0)):
        best, move = b1[t] + e0[t], np.int8(1)
        total = b0[t] + e0[t] - (stay_again if last_moves[t] == 0 else stay)
        best, move = (total, np.int8(0)) if total > best else (best, move)
        # Frames that are passed over still count, or a path could step over what does not fit.
        total = b2[t] + (e0[t] + e1[t]) * np.float32(1 / 2) - skip
        best, move = (total, np.int8(2)) if total > best else (best, move)
        total = before[t] + (e0[t] + e1[t] + e2[t]) * np.float32(1 / 3) - leap
        best_totals[t], best_moves[t] = (total, np.int8(3)) if total > best else (best, move)
