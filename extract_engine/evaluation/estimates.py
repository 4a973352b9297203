"""What a checked sample says about the proposals and the time that nobody checked."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Interval, Ints
from ..errors import InputError
from .error_rates import Clusters
from .metrics import edges_off, pair_up
from .sampling import PROPOSALS_IN_STRETCH, ByLabel, Sample, Stretch, Totals

RIGHT_IOU = 0.5
LEAST_TOLERANCE = 1  # samples by which an edge or a point may be moved
PROPOSALS, WRONG, MISSED, EDGES_OFF = range(4)


@dataclass(frozen=True)
class Count:
    """`seen` is in the sample. The rest is for what is outside it, with a 95% interval."""

    seen: int
    likely: int | None  # None if the sample holds nothing to judge by
    low: int
    high: int


@dataclass(frozen=True)
class Estimate:
    """For one label, or for all together if `label` is None.

    Attributes:
        checked, others: the proposals in the finished stretches, and outside them.
        more: about how many more proposals, of all labels, to check for the wanted margin.
    """

    label: str | None
    checked: int
    others: int
    right: Count
    missed: Count
    edges_off: Count
    more: int


@dataclass(frozen=True)
class Findings:
    """`stretches` were finished, in `recordings`, and `other_stretches` were not."""

    stretches: int
    other_stretches: int
    recordings: int
    margin: float
    labels: list[Estimate]
    overall: Estimate


def estimate(sample: Sample, finished: Mapping[int, ByLabel], *, margin: float = 0.05) -> Findings:
    """Estimates for all that lies outside the finished stretches.

    Args:
        sample: as it was drawn.
        finished: by its place in `sample.stretches`, the instances that the annotator left in each
            finished stretch. Those elsewhere in the recording may be included.
        margin: how near the bounds on the share of right proposals should be to its estimate.
    """
    if not 0 < margin < 1:
        raise InputError(f"The margin is {margin}. Give a share between 0 and 1, such as 0.05.")
    if not finished:
        raise InputError("No stretch of the sample is finished, so there is nothing to go by.")
    if unknown := [place for place in finished if not 0 <= place < sample.drawn]:
        raise InputError(f"The sample has no stretch number {unknown[0]}.")
    stretches = [sample.order[place] for place in finished]
    tallies = {label: np.zeros((len(finished), 4)) for label in sample.study.proposals}
    for row, (stretch, final) in enumerate(zip(stretches, finished.values(), strict=True)):
        for label in dict.fromkeys([*stretch.proposals, *final]):
            if any(counts := _tally(stretch, label, final.get(label, ()))):
                tallies.setdefault(label, np.zeros((len(finished), 4)))[row] = counts
    names: dict[str, int] = {}
    recordings = np.array([names.setdefault(own.recording, len(names)) for own in stretches])
    overall = np.sum([*tallies.values()], axis=0)
    sampled = [sample.recordings[name] for name in names]
    checked = _Checked(sample.study, sampled, recordings, int(overall[:, PROPOSALS].sum()))
    return Findings(
        len(finished),
        sample.study.stretches - len(finished),
        len(names),
        margin,
        [checked.estimate(label, tallies[label], margin) for label in sorted(tallies)],
        checked.estimate(None, overall, margin),
    )


def _tally(stretch: Stretch, label: str, final: Sequence[Interval]) -> tuple[int, int, int, int]:
    """The proposals, those that were wrong, the missed instances and the edges that were off."""
    proposals, start, end = stretch.proposals.get(label, []), stretch.start, stretch.end
    before = [*proposals, *stretch.accepted.get(label, [])]
    after = [(a, b) for a, b in final if a < end and start < max(b, a + 1)]
    # A point pairs with one that is nearer than about a fifth of their spacing.
    reach = max(2, (end - start) // (3 * max(len(before), 1)))
    pairs = dict(pair_up(_widened(before, reach), _widened(after, reach), RIGHT_IOU))
    right = [(own, after[pairs[row]]) for row, own in enumerate(proposals) if row in pairs]
    moves = sum(
        min(edges_off(own, true, LEAST_TOLERANCE), 1 if own[0] == own[1] else 2)
        for own, true in right
    )
    # An instance that lies across a cut belongs to the stretch with its middle.
    new = (own for column, own in enumerate(after) if column not in pairs.values())
    missed = sum(start <= (a + b) // 2 < end for a, b in new)
    return len(proposals), len(proposals) - len(right), missed, moves


def _widened(regions: Sequence[Interval], reach: int) -> list[Interval]:
    return [(a, b) if a < b else (a - reach, a + reach) for a, b in regions]


@dataclass(frozen=True)
class _Errors:
    """One kind of error: how many there were, and among how many items, in each stretch.

    The rest of a recording that was sampled is judged from the spread between stretches. The
    other recordings are judged from the spread between recordings, since a whole one can be wrong.
    """

    by_stretch: Clusters
    by_recording: Clusters
    in_sampled: float  # items in the recordings that were sampled, checked or not
    in_study: float

    @property
    def rate(self) -> float:
        return float(self.by_stretch.errors.sum() / self.by_stretch.items.sum())

    def bounds(self, times: float = 1) -> Floats:
        """On the rate among the unchecked items, had the sample been `times` as large."""
        unchecked = self.in_study - times * self.by_stretch.items.sum()
        elsewhere = max(0, self.in_study - times * self.in_sampled) / unchecked
        parts = self.by_stretch.bounds(unchecked, times), self.by_recording.bounds(unchecked, times)
        return np.asarray(np.average(parts, axis=0, weights=[1 - elsewhere, elsewhere]))

    def count(self) -> Count:
        seen, checked = int(self.by_stretch.errors.sum()), self.by_stretch.items.sum()
        unchecked = round(self.in_study - checked)
        if not unchecked:
            return Count(seen, 0, 0, 0)
        if not checked:
            return Count(seen, None, 0, unchecked)
        (low, high), likely = self.bounds() * unchecked, round(self.rate * unchecked)
        high = min(high, unchecked) if self.by_stretch.are_shares else high
        return Count(seen, likely, min(math.floor(low), likely), max(math.ceil(high), likely))


@dataclass(frozen=True)
class _Checked:
    study: Totals
    sampled: list[Totals]
    recordings: Ints  # for each finished stretch, its place in `sampled`
    proposals: int  # of all labels

    def estimate(self, label: str | None, tallies: Floats, margin: float) -> Estimate:
        def proposals(totals: Totals) -> int:
            return sum(count for own, count in totals.proposals.items() if label in (None, own))

        items = np.array([sum(map(proposals, self.sampled)), proposals(self.study)])
        time = np.array([sum(own.stretches for own in self.sampled), self.study.stretches])
        counts, room = tallies[:, PROPOSALS], np.full(len(tallies), PROPOSALS_IN_STRETCH)
        errors = self._errors(tallies[:, WRONG], counts, items)
        edges = self._errors(tallies[:, EDGES_OFF], 2 * counts, 2 * items)
        missed = self._errors(tallies[:, MISSED], room, PROPOSALS_IN_STRETCH * time, shares=False)
        checked, wrong = int(counts.sum()), errors.count()
        others = proposals(self.study) - checked
        likely = None if wrong.likely is None else others - wrong.likely
        right = Count(checked - wrong.seen, likely, others - wrong.high, others - wrong.low)
        more = self._more(errors, margin) if others else 0
        return Estimate(label, checked, others, right, missed.count(), edges.count(), more)

    def _errors(
        self, errors: Floats, items: Floats | Ints, totals: Ints, *, shares: bool = True
    ) -> _Errors:
        own = errors, items.astype(float)
        summed = [np.bincount(self.recordings, each).astype(float) for each in own]
        first, second = (Clusters(a, b, PROPOSALS_IN_STRETCH, shares) for a, b in (own, summed))
        return _Errors(first, second, *totals.tolist())

    def _more(self, errors: _Errors, margin: float) -> int:
        """If further stretches go like those so far."""
        everything = sum(self.study.proposals.values())
        so_far = everything * len(self.recordings) / self.study.stretches
        left = everything - self.proposals
        if not (checked := errors.by_stretch.items.sum()):
            return min(left, math.ceil(so_far))

        def suffices(more: int) -> bool:
            return bool(abs(errors.bounds(1 + more / so_far) - errors.rate).max() <= margin)

        # Past a half, the few that stay unchecked make the bounds wider again.
        half = max(0, int(so_far * (errors.in_study / checked / 2 - 1)))
        return min(left, bisect_left(range(half), True, key=suffices)) if suffices(half) else left
