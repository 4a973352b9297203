"""The annotator's instances against those of a second opinion."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise
from statistics import median
from typing import Any

from ...core.arrays import Interval
from ...evaluation.agreement import Agreement, Sides
from ...evaluation.metrics import PAIRING_IOU, Tally, edges_off, pair_up, tally
from ...storage.regions import StoredRegion, bounds, by_label
from ..lengths import duration_text

F1_IOU = 0.5
# A point stands for a stretch that reaches this share of the way to the next. So two count as the
# same within a thirtieth of their spacing, and as agreeing within a hundredth.
POINT_REACH = 0.05
LEAST_REACH = 5  # samples
Disagreement = tuple[str | None, str | None]  # the ids of my region and theirs, if there is one


def compare(regions: Iterable[StoredRegion], samples: int, rate: float | None) -> dict[str, Any]:
    """The figures as a line of text, and the disagreements."""
    intervals: dict[Hashable, Sides] = {}
    disagreements: list[Disagreement] = []
    total, offsets = Tally(), []
    for label, own in by_label(regions).items():
        mine = [region for region in own if region.is_kept]
        theirs = [region for region in own if region.source == "second"]
        if all(region.start == region.end for region in mine + theirs):
            sides = _widened(mine, theirs, samples)
            pairs = pair_up(*sides, 0)
            offsets += [abs(mine[row].start - theirs[column].start) for row, column in pairs]
        else:
            sides = intervals[label] = bounds(mine), bounds(theirs)
            pairs = pair_up(*sides, PAIRING_IOU)
        total += tally(*sides, F1_IOU)
        disagreements += _disagreements(mine, theirs, sides, dict(pairs))
    agreement = Agreement()
    agreement.add(intervals, (0, samples))
    figures = [f"F1 {total.f1:.2f}"]
    if agreement.kappa is not None:
        figures.append(f"kappa {agreement.kappa:.2f}")
    if differences := agreement.edge_differences:
        starts, ends = (duration_text(each, rate) for each in differences)
        figures.append(f"starts differ by {starts}, ends by {ends} (median)")
    if offsets:
        figures.append(f"points differ by {duration_text(median(offsets), rate)} (median)")
    return {"figures": " · ".join(figures), "disagreements": disagreements}


def _widened(mine: list[StoredRegion], theirs: list[StoredRegion], samples: int) -> Sides:
    most = max(mine, theirs, key=len)
    spacing = median([b.start - a.start for a, b in pairwise(most)] or [samples])
    reach = max(LEAST_REACH, round(POINT_REACH * spacing))

    def around(points: list[StoredRegion]) -> list[Interval]:
        return [(point.start - reach, point.start + reach) for point in points]

    return around(mine), around(theirs)


def _disagreements(
    mine: list[StoredRegion], theirs: list[StoredRegion], sides: Sides, pairs: dict[int, int]
) -> Iterator[Disagreement]:
    for row, region in enumerate(mine):
        if row not in pairs:
            yield region.id, None
        elif edges_off(sides[0][row], sides[1][pairs[row]]):
            yield region.id, theirs[pairs[row]].id
    paired = set(pairs.values())
    yield from ((None, region.id) for column, region in enumerate(theirs) if column not in paired)
