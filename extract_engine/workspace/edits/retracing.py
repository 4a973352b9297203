"""Undo and redo: a window takes back its own last step, and nobody else's."""

from sqlite3 import Connection

from ...storage import history
from ...storage.errors import ConflictError
from ...storage.history import Step
from ...storage.regions import Change, StoredRegion, find_region, read_regions, write_changes
from ...storage.values import stored_value, write_value
from .edit import Edit
from .merging import retraced
from .overlaps import with_room
from .reviewed import replayed


def retrace(db: Connection, recording_id: str, edit: Edit) -> tuple[list[Step], list[str]]:
    """What was done, and why a step could not be. Such a step leaves the history."""
    done, refusals, redo = [], [], edit.action == "redo"
    while not edit.back_to or history.stands(db, recording_id, edit.window, edit.back_to):
        if not (listed := history.next_step(db, recording_id, edit.window, redo=redo)):
            break
        stored = history.read_step(db, listed.number)
        step = stored if redo else stored.reversed()
        try:
            done.append(_carry_out(db, recording_id, step, edit.window, listed.revision))
            history.mark(db, recording_id, edit.window, listed.number, undone=not redo)
        except ConflictError as clash:
            history.drop(db, recording_id, listed.number)
            refusals.append(f"“{step.name}” cannot be {'redone' if redo else 'undone'}. {clash}")
        if redo or not edit.back_to:
            break
    return done, refusals


def _carry_out(db: Connection, recording_id: str, step: Step, window: str, seen: int) -> Step:
    """Nothing is written unless all of it can be."""
    found: dict[str, StoredRegion | None] = {}
    now: dict[str, StoredRegion | None] = {}  # a step may change a region more than once
    marks = [change for change in step.regions if change.region.kind == "reviewed"]
    for change in (own for own in step.regions if own.region.kind != "reviewed"):
        if (key := change.region.id) not in now:
            found[key] = now[key] = find_region(db, recording_id, key)
        if own := retraced(change, now[key]):
            now[key] = own.after
    wanted = [Change(found[key], now[key]) for key in now if found[key] != now[key]]
    changes = with_room(db, recording_id, wanted, window, seen)
    if marks:
        changes += replayed(marks, read_regions(db, recording_id).values())
    for name, label, before, after in step.settings:
        if stored_value(db, recording_id, name, label) not in (before, after):
            raise ConflictError("It was changed again in another window.")
    for name, label, _, after in step.settings:
        write_value(db, recording_id, name, label, after)
    write_changes(db, recording_id, changes)
    return step._replace(regions=changes)
