"""From candidates to regions that obey the hints and do not overlap."""

from bisect import bisect_left, insort
from operator import attrgetter

import numpy as np

from ..core.arrays import Floats, Interval, Ints
from ..core.candidates import Candidates, nearest_overlaps
from ..core.hints import Hints, about, merged
from ..core.proposal import Proposal
from ..core.result import Region

TOUCHING = 0.025  # of the length: a gap this small between neighbours is the edges' own error
LEAST_KEPT = 0.5  # a region that loses more of its length to its neighbours is dropped
MOST_NEAR_MISSES = 250
RIVALS = 0.25  # two labels' instances that overlap this much claim one event


def as_proposals(labels: list[tuple[Hints, Candidates]]) -> list[Proposal]:
    """A stretch goes to one label."""
    found = [_within_counts(each, hints) for hints, each in labels]
    found = [_unrivalled(index, found) for index in range(len(found))]
    edges = [_in_samples(each.edges, hints) for (hints, _), each in zip(labels, found, strict=True)]
    shared = _share_overlaps(
        np.concatenate([own[: each.count] for own, each in zip(edges, found, strict=True)])
    )
    taken = [example for hints, _ in labels for example in hints.examples]
    proposals = []
    for (hints, _), own, each in zip(labels, edges, found, strict=True):
        own[: each.count], shared = shared[: each.count], shared[each.count :]
        sure, room = each.confidence.round(3), list(merged((*taken, *hints.reviewed)))
        regions = _place(own[: each.count], sure[: each.count], hints, room)
        others = slice(each.count, each.count + MOST_NEAR_MISSES)
        taken += [(region.start, region.end) for region in regions]
        proposals.append(
            (
                hints,
                sorted(
                    [*(Region(*each) for each in hints.examples), *regions],
                    key=attrgetter("start", "end"),
                ),
                own[others],
                sure[others],
            )
        )
    return [
        Proposal(regions, _place(others, sure, hints, list(merged((*taken, *hints.reviewed)))))
        for hints, regions, others, sure in proposals
    ]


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


def _unrivalled(index: int, labels: list[Candidates]) -> Candidates:
    own = labels[index]
    chosen = np.arange(len(own.edges)) < own.count
    for other in labels[:index] + labels[index + 1 :]:
        if other.count:
            nearest, overlaps = nearest_overlaps(own.edges, other.instances)
            chosen &= (overlaps < RIVALS) | (own.confidence >= other.confidence[nearest])
    return _with_instances(own, chosen)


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
    regions = []
    shortest, longest = hints.length or (1, hints.samples)
    lowest, highest = hints.trim(edges[:, 0] - hints.samples, edges[:, 1] + hints.samples)  # walls
    for (start, end), low, high, sure in zip(
        edges.tolist(), lowest.tolist(), highest.tolist(), confidence.tolist(), strict=True
    ):
        after, wanted = bisect_left(taken, ((start + end) // 2,)), end - start
        low = max(low, taken[after - 1][1]) if after else low
        high = min(high, taken[after][0]) if after < len(taken) else high
        start, end = max(start, low), min(end, high)
        slack = min(TOUCHING * wanted, (longest - wanted) / 2)
        start, end = low if start - low <= slack else start, high if high - end <= slack else end
        if end - start >= max(1, LEAST_KEPT * wanted) and high - low >= shortest:
            end = min(high, max(end, start + shortest))
            start = min(start, end - shortest)
            insort(taken, (start, end))
            regions.append(Region(start, end, sure))
    return regions
