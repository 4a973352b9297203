"""The paper's measures, and the share of labelling work that is left."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from ..core.arrays import Interval
from ..core.hints import merged

PAIRING_IOU = 0.25  # a proposal this close is quicker to adjust than to draw again
EDGE_TOLERANCE = 0.1  # of the true length


@dataclass(frozen=True)
class Tally:
    """Counts that can be pooled over recordings by adding."""

    matched: int = 0
    proposed: int = 0
    true: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.matched + other.matched, self.proposed + other.proposed, self.true + other.true
        )

    @property
    def precision(self) -> float:
        return self.matched / self.proposed if self.proposed else 0.0

    @property
    def recall(self) -> float:
        return self.matched / self.true if self.true else 0.0

    @property
    def f1(self) -> float:
        return 2 * self.matched / (self.proposed + self.true) if self.matched else 0.0


def iou(first: Interval, second: Interval) -> float:
    shared = min(first[1], second[1]) - max(first[0], second[0])
    return shared / (max(first[1], second[1]) - min(first[0], second[0])) if shared > 0 else 0.0


def pair_up(
    proposed: Sequence[Interval], truth: Sequence[Interval], threshold: float
) -> list[tuple[int, int]]:
    """As many one-to-one pairs of indices as have IoU ≥ threshold; among those, the closest."""
    if not proposed or not truth:
        return []
    true_starts, true_ends = np.array(truth).T
    # Each proposal may also take a column of its own, at a cost that no better overlap repays.
    unpaired = 2.0 * len(proposed) + 2
    links = [(row, len(truth) + row, unpaired) for row in range(len(proposed))]
    for row, region in enumerate(proposed):
        for column in np.flatnonzero((true_starts < region[1]) & (true_ends > region[0])).tolist():
            if (overlap := iou(region, truth[column])) >= threshold:
                links.append((row, column, 2 - overlap))
    rows, columns, costs = zip(*links, strict=True)
    indices = np.array(rows, np.int32), np.array(columns, np.int32)
    pairs = zip(*min_weight_full_bipartite_matching(csr_array((costs, indices))), strict=True)
    return [(int(row), int(column)) for row, column in pairs if column < len(truth)]


def tally(proposed: Sequence[Interval], truth: Sequence[Interval], threshold: float) -> Tally:
    """`matched` is the paper's match count."""
    return Tally(len(pair_up(proposed, truth, threshold)), len(proposed), len(truth))


def tally_marks(proposed: Sequence[Interval], marks: Sequence[int]) -> Tally:
    """A proposal is right if it holds a mark that no other proposal has taken."""
    return tally(proposed, [(mark, mark + 1) for mark in marks], threshold=0)


def pair_points(proposed: Sequence[int], truth: Sequence[int], tolerance: float) -> list[Interval]:
    """As many one-to-one pairs of places as lie within the tolerance of each other."""
    free, pairs, index = sorted(proposed), [], 0
    for true in sorted(truth):
        index = bisect_left(free, true - tolerance, index)
        if index < len(free) and free[index] <= true + tolerance:
            pairs.append((free[index], true))
            index += 1
    return pairs


def tally_points(proposed: Sequence[int], truth: Sequence[int], tolerance: float) -> Tally:
    return Tally(len(pair_points(proposed, truth, tolerance)), len(proposed), len(truth))


def tally_time(proposed: Sequence[Interval], truth: Sequence[Interval]) -> Tally:
    """In samples, for one state. Its recall is the share of the true time that is right."""
    sizes = [sum(b - a for a, b in merged(own)) for own in (proposed, truth, [*proposed, *truth])]
    return Tally(sizes[0] + sizes[1] - sizes[2], sizes[0], sizes[1])


def edges_off(region: Interval, true: Interval, least_tolerance: int = 0) -> int:
    """How many of the two edges would have to be moved."""
    tolerance = max(least_tolerance, EDGE_TOLERANCE * (true[1] - true[0]))
    return sum(abs(edge - right) > tolerance for edge, right in zip(region, true, strict=True))


def corrections(
    proposed: Sequence[Interval], truth: Sequence[Interval], least_tolerance: int = 0
) -> int:
    """Edges to place or move, and proposals to delete. Work left is this over 2 × instances."""
    pairs = pair_up(proposed, truth, PAIRING_IOU)
    moves = sum(edges_off(proposed[row], truth[column], least_tolerance) for row, column in pairs)
    return 2 * (len(truth) - len(pairs)) + (len(proposed) - len(pairs)) + moves
