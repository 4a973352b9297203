"""Propose the segments that are expected to save the annotator the most work.

A missed instance takes two edges to draw, a false proposal one key to reject, and a proposal's
edge one drag if it is off. These costs take the place of a threshold.
"""

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.candidates import Candidates
from ..core.kernels import kernel
from .lattice import Lattice
from .lessons import within

NEGLIGIBLE, UNLIKELY = (
    2e-4,
    2e-3,
)  # a segment is ignored below the first, and not offered below the second
SAME_INSTANCE, RIGHT = 0.25, 0.5  # overlaps: worth correcting, and what confidence speaks of
EDGE_TOLERANCE = 0.1  # of the length
SHARED = 10  # neighbours may share one part in this many, which placing them then settles


def decide(lattice: Lattice, chances: Floats, step: int, sure: Bools | None = None) -> Candidates:
    """Segments that are `sure` to hold an instance are proposed even if their edges are not."""
    kept = chances > NEGLIGIBLE
    starts, ends = lattice.starts[kept], lattice.ends[kept]
    savings, confidence, edges = _weigh(starts, ends, chances[kept], step)
    marked = np.zeros(len(starts), bool) if sure is None else sure[kept]
    savings += 2 * (marked & (confidence > 0))
    frees = ends - (ends - starts) // SHARED * ~marked
    chosen = _best_set(starts, frees, savings)
    taken = within(np.column_stack((starts, ends))[chosen], int(ends.max(initial=0)))
    lost = np.concatenate(([0], taken.cumsum()))
    free = (lost[ends] - lost[starts]) * SHARED <= ends - starts
    others = _best_set(starts, frees, confidence * free)
    order = np.concatenate(
        [own[np.argsort(-confidence[own], kind="stable")] for own in (chosen, others)]
    )
    return Candidates(edges[order] * step, np.minimum(confidence[order], 1), len(chosen))


@kernel
def _weigh(starts: Ints, ends: Ints, chances: Floats, step: int) -> tuple[Floats, Floats, Floats]:
    """For each segment: the work it saves, its confidence, and its edges within the frame."""
    count, first = len(starts), 0
    savings, confidence, edges = np.full(count, -1.0), np.zeros(count), np.zeros((count, 2))
    longest = (ends - starts).max() if count else 0
    blur = 0.5 if step > 1 else 0.0  # the true edge lies anywhere in its frame
    for own in np.flatnonzero(chances > UNLIKELY):
        start, end = starts[own], ends[own]
        while starts[first] < start - longest:
            first += 1
        found = drags = beside = 0.0
        for true in range(first, count):
            if starts[true] >= end:
                break
            common = min(end, ends[true]) - max(start, starts[true])
            either, chance = max(end, ends[true]) - min(start, starts[true]), chances[true]
            if common < SAME_INSTANCE * either:
                continue
            tolerance = max(1 / step, EDGE_TOLERANCE * (ends[true] - starts[true])) - blur
            early, late = abs(start - starts[true]), abs(end - ends[true])
            found += chance
            drags += chance * (min(max(early - tolerance, 0), 1) + min(max(late - tolerance, 0), 1))
            confidence[own] += chance * (common >= RIGHT * either)
            if max(early, late) <= 1:
                beside += chance
                edges[own, 0] += chance * starts[true]
                edges[own, 1] += chance * ends[true]
        savings[own] = 3 * min(found, 1) - drags / max(found, 1) - 1 + 1e-3 * beside
        edges[own, 0], edges[own, 1] = edges[own, 0] / beside, edges[own, 1] / beside
    return savings, confidence, edges


@kernel
def _best_set(starts: Ints, frees: Ints, worth: Floats) -> Ints:
    """The segments with the greatest total worth that do not overlap."""
    last = frees.max() if len(frees) else 0
    best, picks, index = np.zeros(last + 2), np.full(last + 1, -1), len(starts) - 1
    for t in range(last, -1, -1):
        best[t] = best[t + 1]
        while index >= 0 and starts[index] == t:
            if worth[index] + best[frees[index]] > best[t]:
                best[t], picks[t] = worth[index] + best[frees[index]], index
            index -= 1
    chosen, count, t = np.empty(len(starts), np.int64), 0, 0
    while t <= last:
        if picks[t] >= 0:
            chosen[count], count = picks[t], count + 1
        t = frees[picks[t]] if picks[t] >= 0 else t + 1
    return chosen[:count]
