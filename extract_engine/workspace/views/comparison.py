"""The annotator's instances against those of a second opinion."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from ...evaluation.agreement import Agreement, Sides
from ...evaluation.metrics import PAIRING_IOU, Tally, edges_off, pair_up, tally
from ...storage.regions import StoredRegion, bounds, by_label
from ..lengths import duration_text

F1_IOU = 0.5
Disagreement = tuple[str | None, str | None]  # the ids of my region and theirs, if there is one


def compare(regions: Iterable[StoredRegion], samples: int, rate: float | None) -> dict[str, Any]:
    """The figures as a line of text, and the disagreements."""
    sides: dict[Hashable, Sides] = {}
    disagreements: list[Disagreement] = []
    for label, own in by_label(regions).items():
        mine = [region for region in own if region.is_kept]
        theirs = [region for region in own if region.source == "second"]
        sides[label] = bounds(mine), bounds(theirs)
        disagreements += _disagreements(mine, theirs)
    agreement = Agreement()
    agreement.add(sides, (0, samples))
    figures = [f"F1 {sum((tally(*own, F1_IOU) for own in sides.values()), Tally()).f1:.2f}"]
    if agreement.kappa is not None:
        figures.append(f"kappa {agreement.kappa:.2f}")
    if differences := agreement.edge_differences:
        starts, ends = (duration_text(each, rate) for each in differences)
        figures.append(f"starts differ by {starts}, ends by {ends} (median)")
    return {"figures": " · ".join(figures), "disagreements": disagreements}


def _disagreements(mine: list[StoredRegion], theirs: list[StoredRegion]) -> Iterator[Disagreement]:
    first, second = bounds(mine), bounds(theirs)
    pairs = dict(pair_up(first, second, PAIRING_IOU))
    for row, region in enumerate(mine):
        if row not in pairs:
            yield region.id, None
        elif edges_off(first[row], second[pairs[row]]):
            yield region.id, theirs[pairs[row]].id
    paired = set(pairs.values())
    yield from ((None, region.id) for column, region in enumerate(theirs) if column not in paired)
