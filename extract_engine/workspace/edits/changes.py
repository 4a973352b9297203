"""The annotator's changes to regions: checked, merged with what happened meanwhile, and signed."""

import time
from collections.abc import Iterable
from sqlite3 import Connection

from ...errors import InputError
from ...storage.catalog import Entry
from ...storage.errors import ConflictError
from ...storage.labels import read_labels, read_roles
from ...storage.regions import (
    NO_LABEL,
    Change,
    StoredRegion,
    bounds,
    check_note,
    find_region,
    read_regions,
    shared_samples,
)
from ...storage.roles import INTERVAL, Role
from .edit import Edit
from .merging import ClashError, is_decided, merged
from .overlaps import with_room
from .reviewed import cleared


def changes_of(db: Connection, entry: Entry, edit: Edit) -> tuple[list[Change], list[str]]:
    """All that the edit changes, and why any decision of its own in it was refused."""
    _check(db, entry, edit.changes)
    refusals, own = [], []
    for change in edit.changes:
        try:
            own.append(merged(change, find_region(db, entry.id, change.region.id)))
        except ClashError as clash:
            if not edit.each:
                raise
            refusals.append(str(clash))
    wanted = signed(filter(None, own), edit.author)
    while True:
        try:
            changes = with_room(db, entry.id, wanted, edit.window, edit.seen)
            break
        except ClashError as clash:
            others = [change for change in wanted if change.region.id not in clash.ids]
            if not edit.each or others == wanted:
                raise
            refusals.append(str(clash))
            wanted = others
    changes += _former_seeds(db, entry.id, changes)
    if edit.seen < entry.revision:
        changes += _declined_unseen(db, entry.id, changes)
    if edit.unseen:
        changes += cleared(read_regions(db, entry.id).values(), edit.unseen)
    return changes, refusals


def signed(changes: Iterable[Change], author: str) -> list[Change]:
    now = time.time()
    return [
        Change(before, after._replace(author=author, time=now))
        if after and is_decided(after)
        else Change(before, after)
        for before, after in changes
    ]


def is_correction(edit: Edit) -> bool:
    """Whether the proposals should be updated, by what the annotator saw and meant.

    Plain accepting is not a correction: proposals must hold still under someone stepping
    through them. Nor is reviewing a stretch, but clearing one is.
    """
    return bool(edit.unseen or corrected_labels(edit.changes))


def corrected_labels(changes: Iterable[Change]) -> set[int]:
    def hint(region: StoredRegion | None) -> tuple[object, ...] | None:
        if region is None or region.kind == "reviewed" or region.source == "second":
            return None
        role = region.kind, region.verdict == "rejected"
        return role, region.label, region.start, region.end, region.pinned, region.expected

    corrections = (own for own in changes if hint(own.before) != hint(own.after))
    return {region.label for change in corrections for region in change if region}


def new_seeds(changes: Iterable[Change]) -> dict[int, str]:
    """By label, the id of the region that the changes make its seed."""
    return {
        after.label: after.id
        for before, after in changes
        if after and after.pinned and not (before and before.pinned and before.label == after.label)
    }


def _declined_unseen(db: Connection, recording_id: str, changes: list[Change]) -> list[Change]:
    """A page marks no time under a proposal, so one that is there came later, and is a doubt."""
    marked = [
        after for before, after in changes if not before and after and after.kind == "reviewed"
    ]
    if not marked:
        return []
    changed, (starts, ends) = (
        {change.region.id for change in changes},
        zip(*bounds(marked), strict=True),
    )
    return [
        Change(region, region._replace(verdict="spare"))
        for region in read_regions(db, recording_id, min(starts), max(ends)).values()
        if region.verdict == "proposed" and region.source == "engine" and region.id not in changed
        if any(
            own.label == region.label
            and 2 * shared_samples(own, region) > region.end - region.start
            for own in marked
        )
    ]


def _former_seeds(db: Connection, recording_id: str, changes: list[Change]) -> list[Change]:
    """A label has one seed in a recording, so a pin takes out the others."""
    if not (seeds := new_seeds(changes)):
        return []
    return [
        Change(region, region._replace(pinned=False))
        for region in read_regions(db, recording_id).values()
        if region.pinned and seeds.get(region.label, region.id) != region.id
    ]


def _check(db: Connection, entry: Entry, changes: list[Change]) -> None:
    roles = read_roles(db, entry.study)
    deleted = {label.id for label in read_labels(db, entry.study, deleted=True)}
    for before, after in changes:
        if not (before or after) or (before and after and before.id != after.id):
            raise InputError("A change must name exactly one region.")
        if after is None:
            continue
        role = roles.get(after.label, INTERVAL)
        _check_kind(after, role)
        shortest = 0 if after.kind == "weak" or _is_point(after, role) else 1
        if not 0 <= after.start <= min(after.end - shortest, entry.samples - 1) or (
            after.end > entry.samples
        ):
            raise InputError(
                f"{after.start} to {after.end} is not a region of this recording. "
                f"It needs 0 ≤ start < end ≤ {entry.samples}."
            )
        if not 0 <= after.confidence <= 1:
            raise InputError(f"A confidence must be from 0 to 1, not {after.confidence}.")
        if after.expected is not None and not 1 <= after.expected <= entry.samples:
            raise InputError(f"A span's count must be from 1 to {entry.samples}.")
        if not before or before.note != after.note:
            check_note(after.note)
        if not before or before.attributes != after.attributes:
            check_note("".join(name + value for name, value in after.attributes.items()))
        # Time is marked for all labels at once, and the loss of one must not cost a verdict.
        is_known = after.label in roles or after.kind == "excluded"
        if not is_known and not (after.kind == "reviewed" and after.label in deleted):
            raise ConflictError("Its label has been deleted.")


def _is_point(region: StoredRegion, role: Role) -> bool:
    return region.kind == "instance" and role.kind == "point"


def _check_kind(region: StoredRegion, role: Role) -> None:
    if region.verdict != "accepted" and not region.takes_room:
        raise InputError(f"Only an instance can be {region.verdict}.")
    if (region.kind == "excluded") != (region.label == NO_LABEL):
        raise InputError("Excluded time has no label, and all else has one.")
    if _is_point(region, role) and region.takes_room and region.start != region.end:
        raise ConflictError("Its label is one of points, which have no length.")
