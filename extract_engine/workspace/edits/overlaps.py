"""The rule that regions of one label do not overlap, and who gives way."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ...storage.errors import ConflictError
from ...storage.regions import BESIDE, UNREVIEWED, StoredRegion, by_label, shared_samples

# A region that loses more than this share to the annotator's own is the same event, and goes.
LARGEST_LOSS = 0.5


def make_room(regions: Iterable[StoredRegion]) -> list[StoredRegion]:
    """Trim or drop whatever lies on an accepted region of its label.

    Raises:
        ConflictError: if two accepted regions of one label overlap.
    """
    groups = by_label(sorted(regions, key=lambda region: region.start))
    return [region for own in groups.values() for region in _settle(own)]


def _settle(regions: list[StoredRegion]) -> Iterator[StoredRegion]:
    accepted = [region for region in regions if region.status == "accepted"]
    for first, second in pairwise(accepted):
        if shared_samples(first, second):
            raise ConflictError(
                f"The regions {first.start} to {first.end} and {second.start} to {second.end} "
                "would overlap. Regions of one label may touch but not overlap."
            )
    ends = [region.end for region in accepted]
    taken_until = 0
    for region in regions:
        if region.status in ("accepted", "weak", *BESIDE):
            yield region
            continue
        unreviewed = region.status in UNREVIEWED
        earliest = max(region.start, taken_until) if unreviewed else region.start
        start, end = _longest_gap(earliest, region.end, accepted, bisect_right(ends, earliest))
        if end - start < (1 - LARGEST_LOSS) * (region.end - region.start):
            continue
        if unreviewed:
            taken_until = end
            yield region._replace(start=start, end=end)
        else:
            yield region


def _longest_gap(start: int, end: int, taken: list[StoredRegion], index: int) -> tuple[int, int]:
    """The longest free part of `[start, end)`. `taken[index]` is the first to end after it."""
    gaps = []
    while index < len(taken) and taken[index].start < end:
        gaps.append((start, taken[index].start))
        start = taken[index].end
        index += 1
    return max([*gaps, (start, end)], key=lambda gap: gap[1] - gap[0])
