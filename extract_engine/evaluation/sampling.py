"""A random sample of a study's unreviewed time, for a person to check."""

import math
import statistics
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ..core.arrays import Interval
from ..core.hints import merged
from ..errors import InputError

ByLabel = Mapping[str, Sequence[Interval]]

# Neighbours tend to be wrong together, so many short stretches tell more than a few long ones.
PROPOSALS_IN_STRETCH = 2
MOST_CROWDING = 3  # times the mean density: the silence between bouts is cut no finer
LEAST_STRETCHES = 10  # fewer say next to nothing about what was missed
MOST_STRETCHES = 2000  # that a sample can be extended to


@dataclass(frozen=True)
class Unchecked:
    """What is left to review in one recording. A point has no length.

    Attributes:
        unreviewed: the time in which an instance could still hide. A proposal's own time counts
            as unreviewed in any case.
        proposals: by label. A label that is sought here but was not found has an empty list.
        accepted: by label, the instances that a person has already decided on.
    """

    recording: str
    samples: int
    unreviewed: Sequence[Interval]
    proposals: ByLabel
    accepted: ByLabel = field(default_factory=dict)


@dataclass(frozen=True)
class Stretch:
    """With its proposals and the accepted regions that reach into it, as they stood."""

    recording: str
    start: int
    end: int
    proposals: dict[str, list[Interval]]
    accepted: dict[str, list[Interval]]


@dataclass(frozen=True)
class Totals:
    stretches: int
    proposals: dict[str, int]


@dataclass(frozen=True)
class Sample:
    """Any number of stretches from the start of `order` is a random sample of the study.

    Attributes:
        drawn: how many of them are to be checked. The others are there to extend the sample.
        study: all that was unreviewed.
        recordings: the same for each recording in `order`.
    """

    order: list[Stretch]
    drawn: int
    study: Totals
    recordings: dict[str, Totals]

    @property
    def stretches(self) -> list[Stretch]:
        return self.order[: self.drawn]


def draw_sample(study: Sequence[Unchecked], size: int, *, seed: int = 0) -> Sample:
    """Stretches that hold about `size` proposals in all. Each stretch has the same chance."""
    proposals: Counter[str] = Counter()
    for own in study:
        proposals.update(_counts(own))
    if not proposals.total():
        raise InputError("There are no unreviewed proposals, so there is nothing to check.")
    cut = [_cut(*pair) for pair in zip(study, _densities(study), strict=True)]
    order = _random_order([len(stretches) for stretches in cut], seed)
    filled = {own: _filled(study[own], cut[own]) for own in dict.fromkeys(own for own, _ in order)}
    empty = Sample(
        [filled[own][place] for own, place in order],
        0,
        Totals(sum(map(len, cut)), dict(proposals)),
        {study[own].recording: Totals(len(cut[own]), _counts(study[own])) for own in filled},
    )
    return extend_sample(empty, size)


def extend_sample(sample: Sample, size: int) -> Sample:
    """With about `size` more proposals, as far as there are any. Earlier stretches stay."""
    if size < 1:
        raise InputError(f"A sample cannot have {size} proposals. Ask for 1 or more.")
    more = math.ceil(size * sample.study.stretches / sum(sample.study.proposals.values()))
    return replace(sample, drawn=min(max(sample.drawn + more, LEAST_STRETCHES), len(sample.order)))


def _counts(own: Unchecked) -> dict[str, int]:
    return {label: len(regions) for label, regions in own.proposals.items()}


def _densities(study: Sequence[Unchecked]) -> list[float]:
    """For each recording, the density at which it could hold instances.

    A label's usual spacing tells that better than its count, which is low where much was missed.
    """
    counts: Counter[str] = Counter()
    times: Counter[str] = Counter()
    spacings: dict[str, list[int]] = defaultdict(list)
    lengths = [sum(end - start for start, end in _open_time(own)) for own in study]
    for own, length in zip(study, lengths, strict=True):
        counts.update(_counts(own))
        times.update(dict.fromkeys(own.proposals, length))
        for label, regions in own.proposals.items():
            spacings[label] += [max(1, b[0] - a[0]) for a, b in pairwise(sorted(regions))]
    by_label = {}
    for label, count in (+counts).items():
        mean = count / times[label]
        usual = 1 / statistics.median(spacings[label]) if spacings[label] else mean
        by_label[label] = min(max(usual, mean), MOST_CROWDING * mean)
    overall = counts.total() / sum(lengths)
    return [sum(by_label.get(label, 0) for label in own.proposals) or overall for own in study]


def _covered(own: Unchecked) -> list[Interval]:
    """The samples under each proposal, in time order. A point covers one."""
    return sorted((a, max(b, a + 1)) for regions in own.proposals.values() for a, b in regions)


def _open_time(own: Unchecked) -> tuple[Interval, ...]:
    gaps = [(max(start, 0), min(end, own.samples)) for start, end in own.unreviewed]
    return merged([*(gap for gap in gaps if gap[0] < gap[1]), *_covered(own)])


def _cut(own: Unchecked, density: float) -> list[Interval]:
    """All the open time, in stretches of about equal weight.

    A proposal weighs 1, and so does the time that usually holds one. So empty time is cut up
    too, and no stretch can hide a great many misses.
    """
    covered = _covered(own)
    starts = [start for start, _ in covered]
    stretches: list[Interval] = []
    for start, end in _open_time(own):
        inside = covered[bisect_left(starts, start) : bisect_left(starts, end)]
        weight = len(inside) + density * (end - start)
        step = weight / max(1, round(weight / (2 * PROPOSALS_IN_STRETCH)))
        edges, done = [start], 0
        for place, before in _places_to_cut(inside, (start, end), density):
            # Places are about 2 apart in weight, so this takes the nearest.
            reached = int((before + density * (place - start) + 1) / step)
            if reached > done and edges[-1] < place < end and reached * step < weight - step / 2:
                edges.append(place)
                done = reached
        stretches += pairwise([*edges, end])
    return stretches


def _places_to_cut(
    covered: list[Interval], gap: Interval, density: float
) -> Iterator[tuple[int, int]]:
    """Samples between the proposals, each with the number of proposals before it."""
    free = gap[0]
    for before, (start, end) in enumerate([*covered, (gap[1], gap[1])]):
        if start >= free:
            count = max(1, round(density * (start - free)))
            for number in range(count):
                yield free + int((number + 0.5) * (start - free) / count), before
        free = max(free, end)


def _random_order(counts: list[int], seed: int) -> list[tuple[int, int]]:
    """Pairs of a recording and a stretch in it. Recordings take turns by their size."""
    rng = np.random.default_rng(seed)
    recordings = np.repeat(np.arange(len(counts)), counts)
    places = np.concatenate([rng.permutation(count) for count in counts])
    turns = np.concatenate([(np.arange(count) + rng.random()) / max(count, 1) for count in counts])
    first = np.argsort(turns, kind="stable")[:MOST_STRETCHES]
    return list(zip(recordings[first].tolist(), places[first].tolist(), strict=True))


def _filled(own: Unchecked, stretches: list[Interval]) -> list[Stretch]:
    filled = [Stretch(own.recording, start, end, {}, {}) for start, end in stretches]
    ends = [end for _, end in stretches]
    for by_label, held in (
        (own.proposals, [stretch.proposals for stretch in filled]),
        (own.accepted, [stretch.accepted for stretch in filled]),
    ):
        for label, regions in by_label.items():
            for start, end in regions:
                place = bisect_right(ends, start)
                while place < len(filled) and filled[place].start < max(end, start + 1):
                    held[place].setdefault(label, []).append((start, end))
                    place += 1
    return filled
