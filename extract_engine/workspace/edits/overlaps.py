"""The rule that regions of one label do not overlap, and who gives way."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise
from sqlite3 import Connection

from ...evaluation.metrics import iou
from ...storage import history
from ...storage.regions import (
    Change,
    StoredRegion,
    by_label,
    differences,
    read_regions,
    shared_samples,
)
from .merging import ClashError, decided_elsewhere

# A region that loses more than this share to the annotator's own is the same event, and goes.
LARGEST_LOSS = 0.5
SAME_IOU = 0.5  # with a rejected region: a proposal that fits one this well was declined already


def make_room(regions: Iterable[StoredRegion]) -> list[StoredRegion]:
    """Trim or drop whatever lies on an accepted region of its label, or repeats a rejected one.

    Raises:
        ClashError: if two accepted regions of one label overlap.
    """
    groups = by_label(sorted(regions, key=lambda region: region.start))
    return [region for own in groups.values() for region in _settle(own)]


def with_room(
    db: Connection, recording_id: str, changes: list[Change], window: str, seen: int
) -> list[Change]:
    """The changes, and those of the regions that give way to them.

    Raises:
        ClashError: also if that would undo a decision that the window had not `seen`.
    """
    # A reviewed stretch may span the recording, and needs no room.
    beside = [change for change in changes if not change.region.takes_room]
    changes = [change for change in changes if change.region.takes_room]
    if not changes:
        return beside
    touched = [region for change in changes for region in change if region]
    nearby = _touching(db, recording_id, touched)
    # What is left of a rejection also depends on what lies on its far end.
    if rejected := [region for region in nearby.values() if region.verdict == "rejected"]:
        nearby = _touching(db, recording_id, touched + rejected)
    nearby |= {before.id: before for before, _ in reversed(changes) if before}
    edited = nearby | {change.region.id: change.after for change in changes}
    meant = [region for region in edited.values() if region]
    settled = make_room(meant)
    kept = {region.id for region in settled}
    if withdrawn := [region for region in meant if not region.is_open and region.id not in kept]:
        unseen = history.changed_elsewhere(db, recording_id, window, seen)
        _check_withdrawals(withdrawn, meant, {change.region.id for change in changes}, unseen)
    return differences(nearby, settled) + beside


def _touching(
    db: Connection, recording_id: str, regions: list[StoredRegion]
) -> dict[str, StoredRegion]:
    start, end = min(region.start for region in regions), max(region.end for region in regions)
    return read_regions(db, recording_id, start, end)


def _check_withdrawals(
    rejections: list[StoredRegion], regions: list[StoredRegion], mine: set[str], unseen: set[str]
) -> None:
    """Accepting over a rejection withdraws it, but only for someone who saw both."""
    for rejected in rejections:
        for other in regions:
            if other.is_accepted and other.label == rejected.label:
                own, theirs = (other, rejected) if other.id in mine else (rejected, other)
                if shared_samples(own, theirs) and own.id in mine and theirs.id in unseen - mine:
                    raise decided_elsewhere(own, theirs)


def _settle(regions: list[StoredRegion]) -> Iterator[StoredRegion]:
    accepted = [region for region in regions if region.is_accepted]
    for first, second in pairwise(accepted):
        if shared_samples(first, second):
            raise ClashError(
                f"The regions {first.start} to {first.end} and {second.start} to {second.end} "
                "would overlap. Regions of one label may touch but not overlap.",
                [first, second],
            )
    rejected = [(region.start, region.end) for region in regions if region.verdict == "rejected"]
    ends = [region.end for region in accepted]
    taken_until = 0
    for region in regions:
        if region.verdict == "accepted":
            yield region
            continue
        earliest = max(region.start, taken_until) if region.is_open else region.start
        start, end = _longest_gap(earliest, region.end, accepted, bisect_right(ends, earliest))
        if end - start < (1 - LARGEST_LOSS) * (region.end - region.start):
            continue
        if not region.is_open:
            yield region
        elif not _is_among(start, end, rejected):
            taken_until = end
            yield region._replace(start=start, end=end)


def _is_among(start: int, end: int, others: list[tuple[int, int]]) -> bool:
    first = bisect_left(others, (end - (end - start) / SAME_IOU,))
    near = others[first : bisect_left(others, (end,))]
    return any(iou((start, end), other) >= SAME_IOU for other in near)


def _longest_gap(start: int, end: int, taken: list[StoredRegion], index: int) -> tuple[int, int]:
    """The longest free part of `[start, end)`. `taken[index]` is the first to end after it."""
    gaps = []
    while index < len(taken) and taken[index].start < end:
        gaps.append((start, taken[index].start))
        start = taken[index].end
        index += 1
    return max([*gaps, (start, end)], key=lambda gap: gap[1] - gap[0])
