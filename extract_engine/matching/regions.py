"""From aligned instances to regions in samples that obey the hints and do not overlap."""

from bisect import bisect_left, insort

import numpy as np

from ..core.arrays import Floats, Interval, Ints
from ..core.hints import Hints
from ..core.proposal import Proposal
from ..core.result import Region
from ..core.signal import Signal
from .choice import Choice
from .confidence import confidences
from .edges import sharpen_edges, trim_to_steps

FEWEST_NEAR_MISSES = 10  # or as many as there are instances
# Instances that keep a steady beat and fill this much of it are cycles, such as strides, and
# touch. Heartbeats, which have a true rest between them, fill about two thirds.
CYCLE_FILL = 0.75
CYCLE_FILL_AS_GIVEN = 0.88  # a length that the user gave is overruled only slightly
STEADY_BEAT = 0.04  # the median departure from the period
FEWEST_CYCLES = 6
TOUCHING = 0.025  # of the length: a gap this small between neighbours is the edges' own error
LEAST_KEPT = 0.5  # a region that loses more of its length to its neighbours is dropped


def as_proposals(signal: Signal, labels: list[Choice]) -> list[Proposal]:
    if not labels:
        return []
    edges = [_edges(signal, each) for each in labels]
    counts = [each.count for each in labels]
    shared = _share_overlaps(
        np.concatenate([own[:count] for own, count in zip(edges, counts, strict=True)])
    )
    for own, count in zip(edges, counts, strict=True):
        own[:count], shared = shared[:count], shared[count:]

    taken = _merged([example for each in labels for example in each.search.hints.examples])
    sure = [confidences(each).round(3) for each in labels]
    regions = [
        _place(own[:count], confidence[:count], each.search.hints, taken)
        for each, own, count, confidence in zip(labels, edges, counts, sure, strict=True)
    ]
    return [
        Proposal(
            sorted([*(Region(*example) for example in each.search.hints.examples), *found]),
            _place(own[count:], confidence[count : len(own)], each.search.hints, taken.copy()),
        )
        for each, own, count, confidence, found in zip(
            labels, edges, counts, sure, regions, strict=True
        )
    ]


def _edges(signal: Signal, choice: Choice) -> Ints:
    """Of the instances and then the near misses."""
    hints, frames = choice.search.hints, choice.search.frames
    edges = frames.to_samples(
        choice.track.edges[: choice.count + max(FEWEST_NEAR_MISSES, choice.count)]
    )
    examples, found = np.array(hints.examples).reshape(-1, 2), edges[: choice.count]
    found[:] = sharpen_edges(signal, examples, found, choice.model.row_shares, frames.step)
    if len(found) and not hints.examples:
        found[:] = trim_to_steps(signal, found, choice.model.row_shares, frames.step)
    if not (hints.examples or hints.has_many_marks):
        _close_cycles(found, CYCLE_FILL_AS_GIVEN if choice.search.trusts_typical else CYCLE_FILL)
    if hints.marks:
        _hold_marks(found[: choice.vouched], np.array(hints.marks))
    if hints.length:
        lengths = edges[:, 1] - edges[:, 0]
        edges += (np.clip(lengths, *hints.length) - lengths)[:, None] * [-0.5, 0.5]
    return np.column_stack(hints.trim(*np.floor(edges + 0.5).astype(np.int64).T))


def _hold_marks(edges: Floats, marks: Ints) -> None:
    """Stretch each of these instances to the nearest mark, if it holds none."""
    for own in edges:
        nearest = marks[np.abs(marks - own.mean()).argmin()]
        own[:] = min(own[0], nearest), max(own[1], nearest + 1)


def _close_cycles(edges: Floats, fill: float) -> None:
    """Let each cycle run from the onset of its movement to the next onset."""
    if len(edges) < FEWEST_CYCLES:
        return
    order = edges[:, 0].argsort()
    beats = np.diff(edges[order, 0])
    period = np.median(beats)
    steady = np.median(np.abs(beats - period)) < STEADY_BEAT * period
    if steady and np.median(edges[:, 1] - edges[:, 0]) > fill * period:
        lengths = np.append(np.where(beats < 1.2 * period, beats, period), period)
        edges[order, 1] = np.maximum(edges[order, 1], edges[order, 0] + lengths)


def _share_overlaps(edges: Ints) -> Ints:
    """Neighbours that overlap meet halfway."""
    order = edges.sum(axis=1).argsort(kind="stable")
    overlapping = edges[order[:-1], 1] > edges[order[1:], 0]
    before, after = order[:-1][overlapping], order[1:][overlapping]
    edges[before, 1] = edges[after, 0] = (edges[before, 1] + edges[after, 0]) // 2
    return edges


def _merged(intervals: list[Interval]) -> list[Interval]:
    merged: list[Interval] = []
    for start, end in sorted(intervals):
        if merged and start < merged[-1][1]:
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((start, end))
    return merged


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
