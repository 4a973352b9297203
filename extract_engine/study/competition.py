"""Whether a recording's own search beats the one that other recordings taught."""

from collections.abc import Sequence

from ..core.result import Region
from ..evaluation.metrics import tally

COUNT_MISSED = 0.75  # a rough count is within a fifth; a `count_fit` below this contradicts it
FORCED = 0.15  # a `merit` below this met the count only because it had to
SAME_EVENT = 0.5  # two searches that agree this well differ only in edges, which examples settle
# A search with no hint is sure of whatever repeats, so with no count it must be this much surer.
SURER = 3


def agreement(first: Sequence[Region], second: Sequence[Region]) -> float:
    """The F1 of one search against the other."""
    if not first or not second:
        return 0
    edges = [[(own.start, own.end) for own in each] for each in (first, second)]
    return tally(edges[0], edges[1], 0.5).f1


def count_fit(regions: Sequence[Region], count: int | None) -> float:
    """1 if there are as many as expected, and 0 if there are none."""
    count = count or len(regions)
    return min(len(regions), count) / max(len(regions), count, 1)


def merit(regions: Sequence[Region], count: int | None) -> float:
    """The mean confidence, less for a count that is off."""
    mean = sum(own.confidence for own in regions) / max(1, len(regions))
    return mean * count_fit(regions, count)


def is_in_doubt(taught: Sequence[Region], count: int | None) -> bool:
    """Whether the recording's own search is worth running."""
    return count is None or count_fit(taught, count) < COUNT_MISSED or merit(taught, count) < FORCED


def own_wins(own: Sequence[Region], taught: Sequence[Region], count: int | None) -> bool:
    """A count alone does not decide, since a search can be made to meet one that is wrong."""
    if not is_in_doubt(taught, count) or agreement(own, taught) >= SAME_EVENT:
        return False
    if count is None:
        return merit(own, None) > SURER * merit(taught, None)
    is_nearer = count_fit(own, count) > count_fit(taught, count)
    is_forced = merit(taught, count) < FORCED
    return (is_nearer or is_forced) and merit(own, count) > merit(taught, count)
