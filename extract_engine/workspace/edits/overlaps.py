"""The rule that regions of one label, or of all states, do not overlap, and who gives way."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from sqlite3 import Connection

from ...evaluation.metrics import iou
from ...storage import history
from ...storage.labels import roles_in
from ...storage.regions import (
    Change,
    StoredRegion,
    by_label,
    differences,
    read_regions,
    shared_samples,
)
from ...storage.roles import INTERVAL, STATES, Roles, room_of
from .merging import ClashError, decided_elsewhere

# A region that loses more than this share to the annotator's own is the same event, and goes.
LARGEST_LOSS = 0.5
SAME_IOU = 0.5  # with a rejected region: a proposal that fits one this well was declined already


def make_room(regions: Iterable[StoredRegion], roles: Roles | None = None) -> list[StoredRegion]:
    """Trim or drop whatever lies on an accepted region of its label, or repeats a rejected one.

    A proposed part goes with its instance.

    Raises:
        ClashError: if two accepted regions of one label overlap.
    """
    roles, rooms = roles or {}, defaultdict(list)
    for region in sorted(regions, key=lambda region: region.start):
        rooms[room_of(region.label, roles)].append(region)
    settled = [region for room, own in rooms.items() for region in _settle(own, room == STATES)]
    wholes = by_label(region for region in settled if region.is_kept)
    return [
        region
        for region in settled
        if (parent := roles.get(region.label, INTERVAL).parent) is None
        or not region.is_open
        or whole_of(region, wholes[parent])
    ]


def whole_of(part: StoredRegion, wholes: Sequence[StoredRegion]) -> StoredRegion | None:
    """The one of `wholes`, which are in time order, that holds the part's middle."""
    middle = (part.start + part.end) // 2
    place = bisect_right(wholes, middle, key=lambda whole: whole.start) - 1
    return wholes[place] if place >= 0 and middle <= wholes[place].end else None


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
    settled = make_room(meant, roles_in(db, recording_id))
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


def _settle(regions: list[StoredRegion], are_states: bool) -> Iterator[StoredRegion]:
    """A bout may have any length, so whatever is left of a proposed one stays."""
    accepted = [region for region in regions if region.is_accepted]
    for first, second in pairwise(accepted):
        if shared_samples(first, second):
            raise ClashError(
                f"The regions {first.start} to {first.end} and {second.start} to {second.end} "
                f"would overlap. {'States' if are_states else 'Regions of one label'} may touch "
                "but not overlap.",
                [first, second],
            )
    rejected = defaultdict(list)
    for region in regions:
        if region.verdict == "rejected":
            rejected[region.label].append((region.start, region.stop))
    ends = [region.stop for region in accepted]
    taken_until = 0
    for region in regions:
        if region.verdict == "accepted":
            yield region
            continue
        earliest = max(region.start, taken_until) if region.is_open else region.start
        start, end = _longest_gap(earliest, region.stop, accepted, bisect_right(ends, earliest))
        least = (1 - LARGEST_LOSS) * (region.stop - region.start)
        if end - start < (1 if are_states and region.is_open else least):
            continue
        if not region.is_open:
            yield region
        elif not _is_among(start, end, rejected[region.label]):
            taken_until = end
            yield region._replace(start=start, end=min(end, region.end))


def _is_among(start: int, end: int, others: list[tuple[int, int]]) -> bool:
    first = bisect_left(others, (end - (end - start) / SAME_IOU,))
    near = others[first : bisect_left(others, (end,))]
    return any(iou((start, end), other) >= SAME_IOU for other in near)


def _longest_gap(start: int, end: int, taken: list[StoredRegion], index: int) -> tuple[int, int]:
    """The longest free part of `[start, end)`. `taken[index]` is the first to end after it."""
    gaps = []
    while index < len(taken) and taken[index].start < end:
        gaps.append((start, taken[index].start))
        start = taken[index].stop
        index += 1
    return max([*gaps, (start, end)], key=lambda gap: gap[1] - gap[0])
