"""Choose the candidates that save the most work, under the hints, and fit them among one another.

A missed instance takes two edges to draw, a false proposal one key to reject, and a proposal's
edge one drag if it is off. These costs take the place of a threshold.
"""

from bisect import bisect_left, insort
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Floats, Interval, Ints
from ..core.candidates import Candidates, nearest_overlaps
from ..core.hints import Hints, about, covered, merged
from ..core.kernels import kernel
from ..core.proposal import Proposal
from ..core.result import Region
from ..matching.candidates import claim

SHARED = 0.12  # of its length: neighbours may share so much, which placing them then settles
TOUCHING = 0.025  # of the length: a gap this small between neighbours is the edges' own error
MOST_NEAR_MISSES = 250
FEWEST_TO_DISPUTE = 4  # examples; fewer teach too little to contradict the annotator
DISPUTED, OVERLOOKED = 0.2, 0.6  # confidences


@dataclass(frozen=True, eq=False)
class Rated:
    """One label's candidates, sorted by start."""

    edges: Floats
    savings: Floats  # the work that each is expected to save
    confidence: Floats  # the chance that it overlaps an instance by half


def select(labels: list[tuple[Hints, Rated]]) -> list[Proposal]:
    """A stretch goes to one label."""
    taken = [example for hints, _ in labels for example in hints.examples]
    examples = merged(taken)
    found = [_within_counts(_best(each, hints, examples), hints) for hints, each in labels]
    found = _unrivalled(found)
    edges = [_in_samples(each.edges, hints) for (hints, _), each in zip(labels, found, strict=True)]
    shared = _share_overlaps(
        np.concatenate([own[: each.count] for own, each in zip(edges, found, strict=True)])
    )
    regions, room = [], list(examples)
    for (hints, _), each in zip(labels, found, strict=True):
        regions.append(_place(shared[: each.count], each.confidence[: each.count], hints, room))
        shared = shared[each.count :]
    proposals = []
    for (hints, rated), own, each, placed in zip(labels, edges, found, regions, strict=True):
        others = slice(each.count, each.count + MOST_NEAR_MISSES)
        sure, doubtful = each.confidence[: each.count], each.confidence[each.count :]
        # The expected F1 is under a half.
        is_lost = 4 * sure.sum() < len(sure) + sure.sum() + doubtful.sum()
        proposals.append(
            Proposal(
                sorted([*(Region(*example) for example in hints.examples), *placed]),
                _place(own[others], each.confidence[others], hints, room.copy()),
                [],
                *_second_opinion(rated, hints),
                needs_example=bool(is_lost and each.confidence.sum() > 1)
                or not (placed or hints.examples),
            )
        )
    return proposals


def _best(rated: Rated, hints: Hints, examples: tuple[Interval, ...]) -> Candidates:
    """The set that saves the most, and as near misses the best set in the room that is left."""
    edges, lengths = rated.edges, rated.edges[:, 1] - rated.edges[:, 0]
    shortest, longest = hints.length or (1, hints.samples)
    free = hints.allows(*edges.T) & (4 * covered(examples, *edges.T) < lengths)
    free &= (1.3 * lengths > shortest) & (lengths < 1.3 * longest)
    chosen = apart(rated, free, rated.savings)
    free &= covered(edges[np.sort(chosen)].tolist(), *edges.T) <= 2 * SHARED * lengths
    order = np.concatenate((chosen, apart(rated, free, rated.savings + 1)))
    return Candidates(edges[order], rated.confidence[order], len(chosen))


def apart(rated: Rated, free: Bools, worth: Floats) -> Ints:
    """The surest first. Squaring keeps the two halves of an instance from outweighing it."""
    rows = np.flatnonzero(free & (worth > 0))
    starts, ends = rated.edges[rows].T
    following = np.searchsorted(starts, ends - SHARED * (ends - starts))
    rows = rows[best_set(following, worth[rows] ** 2)]
    return np.asarray(rows[np.argsort(-rated.confidence[rows], kind="stable")])


@kernel
def best_set(following: Ints, worth: Floats) -> Bools:
    """The regions of the greatest total worth. `following` is the first that may follow each."""
    best, chosen = np.zeros(len(worth) + 1), np.zeros(len(worth), np.bool_)
    for row in range(len(worth) - 1, -1, -1):
        best[row] = max(best[row + 1], worth[row] + best[following[row]])
    row = 0
    while row < len(worth):
        chosen[row] = best[row] > best[row + 1]
        row = following[row] if chosen[row] else row + 1
    return chosen


def _second_opinion(rated: Rated, hints: Hints) -> tuple[list[Region], list[Region]]:
    """The examples that look like none, and what looks like one though it was reviewed."""
    if len(hints.examples) < FEWEST_TO_DISPUTE or not hints.reviewed:
        return [], []
    edges, lengths = rated.edges, rated.edges[:, 1] - rated.edges[:, 0]
    examples, support = np.array(hints.examples), np.zeros(len(hints.examples))
    nearest, overlaps = nearest_overlaps(edges, examples)
    np.maximum.at(support, nearest, rated.confidence * (overlaps > 0.25))
    known = covered(merged((*hints.examples, *hints.rejected)), *edges.T)
    new = (4 * known < lengths) & (2 * covered(hints.reviewed, *edges.T) > lengths)
    rows = apart(rated, new & (rated.confidence > OVERLOOKED), rated.savings + 1)
    doubted = np.argsort(support, kind="stable")[: np.sum(support < DISPUTED)]
    return _regions(examples[doubted], support[doubted]), _regions(
        edges[rows], rated.confidence[rows]
    )


def _regions(edges: Floats | Ints, confidence: Floats) -> list[Region]:
    pairs = zip(edges.astype(int).tolist(), confidence.round(3).tolist(), strict=True)
    return [Region(start, end, sure) for (start, end), sure in pairs]


def _with_instances(found: Candidates, chosen: np.ndarray) -> Candidates:
    order = np.argsort(~chosen, kind="stable")
    return Candidates(found.edges[order], found.confidence[order], int(chosen.sum()))


def _within_counts(found: Candidates, hints: Hints) -> Candidates:
    """If a rough count rules the instances' number out, cut at the widest gap that it allows."""
    chosen, middles = np.arange(len(found.edges)) < found.count, found.edges.mean(axis=1)
    examples = np.reshape(hints.examples, (-1, 2)).mean(axis=1)
    counted = [
        *zip(hints.spans, hints.span_counts, strict=False),
        ((0, hints.samples), hints.count),
    ]
    for (start, end), count in counted:
        own = np.flatnonzero((start <= middles) & (middles < end))
        if count and len(own):
            given = np.sum((start <= examples) & (examples < end))
            fewest, most = np.clip(np.array(about(count)) - given, 0, len(own))
            if not fewest <= chosen[own].sum() <= most:
                gaps = -np.diff(found.confidence[own], prepend=found.confidence[own[0]], append=0)
                chosen[own] = np.arange(len(own)) < fewest + gaps[fewest : most + 1].argmax()
    return _with_instances(found, chosen)


def _unrivalled(labels: list[Candidates]) -> list[Candidates]:
    """Where labels claim one event, the surest keeps it."""
    if len(labels) < 2:
        return labels
    edges = np.concatenate([own.instances for own in labels])
    sure = np.concatenate([own.confidence[: own.count] for own in labels])
    taken, none = np.zeros(int(edges.max(initial=0)) + 1, bool), np.zeros(len(sure), np.int64)
    order, kept = np.argsort(-sure, kind="stable"), np.zeros(len(sure), bool)
    kept[claim(order, edges, none, np.array([len(sure)]), taken, 2 * SHARED)] = True
    parts = np.split(kept, np.cumsum([own.count for own in labels])[:-1])
    return [
        _with_instances(own, np.pad(part, (0, len(own.edges) - own.count)))
        for own, part in zip(labels, parts, strict=True)
    ]


def _in_samples(edges: Floats, hints: Hints) -> Ints:
    if hints.length:
        lengths = np.diff(edges)
        edges = edges + (np.clip(lengths, *hints.length) - lengths) * [-0.5, 0.5]
    return np.column_stack(hints.trim(*np.floor(edges + 0.5).astype(np.int64).T))


def _share_overlaps(edges: Ints) -> Ints:
    """Neighbours that overlap meet halfway."""
    order = edges.sum(axis=1).argsort(kind="stable")
    overlapping = edges[order[:-1], 1] > edges[order[1:], 0]
    before, after = order[:-1][overlapping], order[1:][overlapping]
    edges[before, 1] = edges[after, 0] = (edges[before, 1] + edges[after, 0]) // 2
    return edges


def _place(edges: Ints, confidence: Floats, hints: Hints, taken: list[Interval]) -> list[Region]:
    """Fit each region into the room that the sorted `taken` leaves, and add it to them."""
    regions, reviewed = [], list(merged(hints.reviewed))
    shortest, longest = hints.length or (1, hints.samples)
    lowest, highest = hints.trim(edges[:, 0] - hints.samples, edges[:, 1] + hints.samples)  # walls
    for (start, end), low, high, sure in zip(
        edges.tolist(), lowest.tolist(), highest.tolist(), confidence.tolist(), strict=True
    ):
        wanted = end - start
        for others in (taken, reviewed):
            after = bisect_left(others, ((start + end) // 2,))
            low = max(low, others[after - 1][1]) if after else low
            high = min(high, others[after][0]) if after < len(others) else high
        start, end = max(start, low), min(end, high)
        slack = min(TOUCHING * wanted, (longest - wanted) / 2)
        start, end = low if start - low <= slack else start, high if high - end <= slack else end
        if end - start >= max(1, wanted / 2) and high - low >= shortest:
            end = min(high, max(end, start + shortest))
            start = min(start, end - shortest)
            insort(taken, (start, end))
            regions.append(Region(start, end, round(sure, 3)))
    return regions
