"""Propose the parts of each instance."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Bools, Floats, Ints, median, spread_evenly
from ..core.hints import Hints
from ..core.progress import no_progress
from ..core.proposal import Proposal
from ..core.result import Region
from ..core.signal import Signal
from ..core.threads import map_in_order
from ..points.surroundings import surroundings_of, widening_edges
from .examples import Example, decisions, examples_of
from .landmarks import Landmark, landmark_of, outlines_of
from .placing import best_chain

# As shares of an instance's length. Chosen on the points suites, with each of several examples.
NEAREST, REACH, STEPS = 0.005, 0.4, 7  # of the stretches that a landmark's look is read from
ROAM = 0.2  # how far from where it is expected a landmark is sought
LOOSENESS = 0.1  # all the landmarks may move this far together for a cost of 1
SLACK, STRETCH = 0.01, 0.05  # and two may part by this, plus this share of their distance
NEAR = 0.02  # the confidence is that a part lies this near
LOOK_WEIGHT = 2  # the cost of a place that is twice as unlike the template as the best
FIRST_ROUND = 48  # instances
ABSENT = 0.75  # a part is absent where an example without it is at most this much as unlike
MOST_DOUBTS = 20
Key = tuple[str, int]  # a label, and 0 for its start or 1 for its end


def propose_parts(
    signal: Signal,
    instances: Sequence[Region],
    hints: Mapping[str, Hints],
    lent: Mapping[str, Sequence[tuple[Signal, Hints]]],
    points: Container[str],
) -> dict[str, Proposal]:
    """`instances` are sorted, and the parts of each keep one order. Only new parts are returned."""
    found = {label: Proposal([]) for label in hints}
    whole = [(own.start, own.end) for own in instances]
    examples = {label: examples_of(signal, whole, own, lent[label]) for label, own in hints.items()}
    having = {label: own for label, (own, _) in examples.items() if own}
    if not (having and instances and signal.rows):
        return found
    decided = {label: decisions(hints[label], whole) for label in having}
    chain = _Chain(signal, np.array(whole), having, points)
    for column, (label, side) in enumerate(chain.keys):
        marked, rejected = decided[label]
        chain.given[list(marked), column] = [part[side] for part in marked.values()]
        chain.is_absent[list(rejected), column] = True
    places, misfits, sureness = chain.place()
    for label in having:
        own = [column for column, key in enumerate(chain.keys) if key[0] == label]
        confidences = sureness[:, own].mean(axis=1) * [each.confidence for each in instances]
        is_absent = np.zeros(len(whole), bool)
        if lacking := examples[label][1]:
            odds = sum(chain.misfits_without(lacking, n) for n in own) / misfits[:, own].sum(axis=1)
            is_absent, confidences = odds < ABSENT, confidences * np.minimum(odds, 1)
        is_open = (chain.given[:, own[0]] < 0) & ~chain.is_absent[:, own[0]]
        starts = np.minimum(places[:, own[0]], chain.instances[:, 1] - 1)
        ends = np.maximum(places[:, own[-1]], starts + 1)
        doubts = _regions(starts, ends, confidences, is_open & is_absent)
        found[label] = Proposal(
            _regions(starts, ends, confidences, is_open & ~is_absent),
            sorted(doubts, key=lambda each: -each.confidence)[:MOST_DOUBTS],
        )
    return found


def _regions(starts: Ints, ends: Ints, confidences: Floats, chosen: Bools) -> list[Region]:
    return list(map(Region, *(own[chosen].tolist() for own in (starts, ends, confidences))))


class _Chain:
    """The landmarks of all the parts in their order. Arrays are instances × landmarks."""

    def __init__(
        self,
        signal: Signal,
        instances: Ints,
        examples: Mapping[str, Sequence[Example]],
        points: Container[str],
    ) -> None:
        self.instances, self._length = instances, median(np.diff(instances))
        edges = widening_edges(REACH * self._length, STEPS, NEAREST * self._length)
        self._around, self._shapes = surroundings_of(signal, edges), outlines_of(signal, instances)
        landmarks = {
            (label, side): landmark_of(
                own, np.array([each.part[side] for each in own]), edges, self._shapes
            )
            for label, own in examples.items()
            for side in ((0,) if label in points else (0, 1))
        }
        self.keys: list[Key] = sorted(landmarks, key=lambda own: landmarks[own].shares.mean())
        self._landmarks: list[Landmark] = [landmarks[own] for own in self.keys]
        shares = np.column_stack([own.shares for own in self._landmarks])
        self._expected = np.rint(instances[:, :1] + shares * np.diff(instances)).astype(np.int64)
        distances = np.diff(shares.mean(axis=0), prepend=0).clip(0)
        self._stiffness = 1 / (self._length * (SLACK + STRETCH * distances))
        self._roam = max(1, round(ROAM * self._length))
        self.given = np.full(shares.shape, -1)  # the sample, where the annotator has marked it
        self.is_absent = np.zeros(shares.shape, bool)

    def place(self) -> tuple[Ints, Floats, Floats]:
        """Each landmark's sample, how unlike its template it is there, and how sure it is."""
        every = np.arange(len(self.instances))
        few = spread_evenly(every, FIRST_ROUND)
        places = self._best(few)[0]
        for column, own in enumerate(self._landmarks):
            if (is_there := ~self.is_absent[few, column]).sum() > 2:
                self._landmarks[column] = own.taught_by(self._around.at(places[is_there, column]))
        places, misfits, sharpness = self._best(every)
        fits = np.minimum(1, 2 * np.median(misfits, axis=0) / misfits)
        return self._in_order(places), misfits, sharpness * np.sqrt(fits)

    def misfits_without(self, lacking: Sequence[Example], column: int) -> Floats:
        """How unlike each instance is to those that lack the part, where it would be."""
        own, (starts, ends) = self._landmarks[column], np.array([x.instance for x in lacking]).T
        places = np.rint(starts + own.shares.mean() * (ends - starts)).astype(np.int64)
        without = landmark_of(lacking, places, self._around.edges, self._shapes)
        every, roam = np.arange(len(self.instances)), self._roam // 4
        firsts = self._expected[:, column] - roam
        costs = replace(without, weights=own.weights).costs(
            self._around, every, firsts, 2 * roam + 1
        )
        return np.asarray(costs.min(axis=1))

    def _best(self, chosen: Ints) -> tuple[Ints, Floats, Floats]:
        given, expected, roam = self.given[chosen], self._expected[chosen], self._roam
        firsts, offsets = np.where(given < 0, expected, given) - roam, np.arange(-roam, roam + 1)

        def read(column: int) -> Floats:
            return self._landmarks[column].costs(
                self._around, chosen, firsts[:, column], len(offsets)
            )

        columns = range(len(self.keys))
        size = firsts.size * len(offsets)
        misfits = np.array(map_in_order(read, columns, size=size, progress=no_progress))
        costs = LOOK_WEIGHT * (misfits / misfits.min(axis=2, keepdims=True) - 1)
        costs[self.is_absent[chosen].T] = 0
        costs += np.abs(offsets) / (LOOSENESS * self._length * len(columns))
        costs[given.T >= 0] = np.where(offsets == 0, 0, 1e9)
        shifts = np.diff(expected - firsts, axis=1, prepend=0)
        best = best_chain(costs, shifts, self._stiffness).T[..., None]
        likelihoods = np.exp(-2 * costs)
        is_near = np.abs(offsets + roam - best) <= max(1, NEAR * self._length)
        sharpness = (likelihoods * is_near).sum(axis=2) / (likelihoods.sum(axis=2) + 1e-30)
        return firsts + best[..., 0].T, np.take_along_axis(misfits, best, 2)[..., 0].T, sharpness.T

    def _in_order(self, places: Ints) -> Ints:
        """Within the instance, and on the right side of every marked landmark."""
        starts, ends = self.instances[:, :1], self.instances[:, 1:]
        limits = np.where(self.given < 0, ends, self.given)
        limits = np.minimum.accumulate(limits[:, ::-1], axis=1)[:, ::-1]
        rising = np.maximum.accumulate(np.where(self.is_absent, starts, places), axis=1)
        return np.asarray(np.maximum(np.minimum(rising, limits), starts))
