"""The annotator's edits: checked, merged with what happened meanwhile, and applied once."""

from sqlite3 import Connection
from typing import Annotated, Literal

from pydantic import BaseModel, Field, ValidationError

from ...errors import InputError
from ...storage import history
from ...storage.catalog import Entry
from ...storage.errors import ConflictError
from ...storage.labels import read_labels
from ...storage.regions import (
    BESIDE,
    UNREVIEWED,
    Change,
    StoredRegion,
    check_note,
    differences,
    find_region,
    read_regions,
)
from .overlaps import make_room

ShortText = Annotated[str, Field(min_length=1, max_length=80)]


class Edit(BaseModel):
    """One gesture. A page sends it until it is answered, so `id` may arrive twice."""

    id: ShortText
    action: Literal["change", "undo", "redo"] = "change"
    name: ShortText = "edit"
    changes: list[Change] = []  # each `before` is the region as the page showed it
    seen: Annotated[int, Field(ge=0, lt=2**62)] = 0  # the last revision that the page had


def parse_edit(text: bytes) -> Edit:
    try:
        return Edit.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(f"The edit is malformed at '{place}': {first['msg']}.") from None


def apply_edit(db: Connection, entry: Entry, edit: Edit) -> list[Change]:
    """Returns what changed, which includes the proposals that had to give way."""
    noted = db.execute("INSERT OR IGNORE INTO applied_edits VALUES (?, ?)", (entry.id, edit.id))
    if noted.rowcount == 0:
        return []
    if edit.action != "change":
        return history.retrace(db, entry.id, redo=edit.action == "redo", seen=edit.seen)
    _check(db, entry, edit.changes)
    merged = [
        _merge(change, find_region(db, entry.id, change.region.id)) for change in edit.changes
    ]
    changes = _with_room(db, entry.id, [change for change in merged if change])
    changes += _former_seeds(db, entry.id, changes)
    history.take_step(db, entry.id, edit.name, changes)
    return changes


def is_correction(changes: list[Change]) -> bool:
    """Whether the proposals should be updated.

    Plain accepting is not a correction: proposals must hold still under someone stepping
    through them. Nor is reviewing a stretch, but clearing one is.
    """

    def lesson(region: StoredRegion | None) -> tuple[object, ...] | None:
        if region is None or region.status in BESIDE:
            return None
        role = region.status if region.status in ("rejected", "weak") else "instance"
        return role, region.label, region.start, region.end, region.pinned, region.expected

    def reviewed(region: StoredRegion | None) -> int:
        return region.end - region.start if region and region.status == "reviewed" else 0

    cleared = sum(reviewed(before) - reviewed(after) for before, after in changes) > 0
    return cleared or any(lesson(before) != lesson(after) for before, after in changes)


def new_seeds(changes: list[Change]) -> dict[int, str]:
    """By label, the id of the region that the changes make its seed."""
    return {
        after.label: after.id
        for before, after in changes
        if after and after.pinned and not (before and before.pinned and before.label == after.label)
    }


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
    labels = {label.id for label in read_labels(db, entry.dataset)}
    for before, after in changes:
        if not (before or after) or (before and after and before.id != after.id):
            raise InputError("A change must name exactly one region.")
        if after is None:
            continue
        shortest = 0 if after.status == "weak" else 1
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
        if after.label not in labels:
            raise ConflictError("That label has been deleted, so the edit was not made.")


def _merge(change: Change, current: StoredRegion | None) -> Change | None:
    """The change as it applies to `current`, or None if nothing is left of it.

    An annotator's decision wins over whatever the engine did meanwhile, but never over another
    decision.
    """
    before, after = change
    if current == after:
        return None
    if current == before:
        return change
    if after and after.status in UNREVIEWED:
        return None
    if before and before.status in UNREVIEWED and (not current or current.status in UNREVIEWED):
        return Change(current, after)
    raise ConflictError(
        "That region was changed in another window, so your edit was not made. "
        "The page now shows the other change."
    )


def _with_room(db: Connection, recording_id: str, changes: list[Change]) -> list[Change]:
    # A reviewed stretch may span the recording, and needs no room.
    beside = [change for change in changes if all(not r or r.status in BESIDE for r in change)]
    changes = [change for change in changes if any(r and r.status not in BESIDE for r in change)]
    if not changes:
        return beside
    touched = [region for change in changes for region in change if region]
    start, end = min(region.start for region in touched), max(region.end for region in touched)
    nearby = read_regions(db, recording_id, start, end)
    edited = nearby | {change.region.id: change.after for change in changes}
    return differences(nearby, make_room(region for region in edited.values() if region)) + beside
