"""Each recording's stored undo history. A step belongs to the window that took it."""

import json
import zlib
from collections.abc import Sequence
from sqlite3 import Connection
from typing import Any, NamedTuple

from .catalog import next_revision
from .regions import Change, StoredRegion, check_room, write_changes

KEPT_STEPS = 1000
ANY_WINDOW = ""  # took the steps of earlier releases, which any window may undo


class SettingChange(NamedTuple):
    name: str
    label: int | None
    before: Any
    after: Any


class Step(NamedTuple):
    name: str
    regions: Sequence[Change] = ()
    settings: Sequence[SettingChange] = ()
    automatic: bool = False  # the engine took it, after that window's correction
    edit: str = ""  # the id of the edit that it carried out

    def reversed(self) -> "Step":
        return self._replace(
            regions=[change.reversed() for change in reversed(self.regions)],
            settings=[own._replace(before=own.after, after=own.before) for own in self.settings],
        )


def change_regions(db: Connection, recording_id: str, changes: Sequence[Change]) -> None:
    """Make `changes` without a step, where they are no window's to undo."""
    if changes:
        check_room(db, recording_id, changes)
        write_changes(db, recording_id, changes)
        next_revision(db, recording_id)


def take_step(db: Connection, recording_id: str, window: str, step: Step) -> None:
    """Change its regions and record it. What the window had undone can no longer be redone."""
    if not step.regions and not step.settings:
        return
    check_room(db, recording_id, step.regions)
    write_changes(db, recording_id, step.regions)
    db.execute(
        "DELETE FROM steps WHERE recording = ? AND undone AND editor IN (?, ?)",
        (recording_id, window, ANY_WINDOW),
    )
    about = step.name, step.automatic, step.edit, next_revision(db, recording_id), _pack(step)
    db.execute(
        "INSERT INTO steps (recording, editor, undone, name, automatic, edit, revision, changes) "
        "VALUES (?, ?, 0, ?, ?, ?, ?, ?)",
        (recording_id, window, *about),
    )
    db.execute(
        "DELETE FROM steps WHERE number IN (SELECT number FROM steps "
        "WHERE recording = ? AND undone = 0 ORDER BY number DESC LIMIT -1 OFFSET ?)",
        (recording_id, KEPT_STEPS),
    )


def extend_step(db: Connection, recording_id: str, window: str, changes: list[Change]) -> None:
    """Add changes that do not show to the last step, so that no undo seems to do nothing."""
    change_regions(db, recording_id, changes)
    if changes and (last := next_step(db, recording_id, window, redo=False)):
        step = read_step(db, last.number)
        joined = _pack(step._replace(regions=[*step.regions, *changes]))
        db.execute("UPDATE steps SET changes = ? WHERE number = ?", (joined, last.number))


class Listed(NamedTuple):
    number: int
    name: str
    revision: int  # at which it was last taken or undone


def next_step(db: Connection, recording_id: str, window: str, *, redo: bool) -> Listed | None:
    row = db.execute(
        "SELECT number, name, revision FROM steps WHERE recording = ? AND undone = ? "
        f"AND editor IN (?, ?) ORDER BY number {'ASC' if redo else 'DESC'} LIMIT 1",
        (recording_id, redo, window, ANY_WINDOW),
    ).fetchone()
    return Listed._make(row) if row else None


def step_names(db: Connection, recording_id: str, window: str) -> dict[str, str | None]:
    """What undo and redo would each do, or None."""
    undo, redo = (next_step(db, recording_id, window, redo=redo) for redo in (False, True))
    return {"undo": undo.name if undo else None, "redo": redo.name if redo else None}


def stands(db: Connection, recording_id: str, window: str, edit: str) -> bool:
    """Whether the window's edit made a step that is not undone."""
    query = "SELECT 1 FROM steps WHERE recording = ? AND undone = 0 AND editor = ? AND edit = ?"
    return bool(db.execute(query, (recording_id, window, edit)).fetchone())


def mark(db: Connection, recording_id: str, window: str, number: int, *, undone: bool) -> None:
    db.execute(
        "UPDATE steps SET undone = ?, editor = ?, revision = ? WHERE number = ?",
        (undone, window, next_revision(db, recording_id), number),
    )


def drop(db: Connection, recording_id: str, number: int) -> None:
    db.execute("DELETE FROM steps WHERE number = ?", (number,))
    next_revision(db, recording_id)


def changed_elsewhere(db: Connection, recording_id: str, window: str, since: int) -> set[str]:
    """The ids of the regions that other windows have changed after that revision."""
    numbers = db.execute(
        "SELECT number FROM steps WHERE recording = ? AND revision > ? AND editor != ? "
        "AND NOT automatic",
        (recording_id, since, window),
    ).fetchall()
    return {change.region.id for (own,) in numbers for change in read_step(db, own).regions}


def forget(db: Connection, recording_id: str) -> None:
    db.execute("DELETE FROM steps WHERE recording = ?", (recording_id,))


def read_step(db: Connection, number: int) -> Step:
    query = "SELECT name, automatic, edit, changes FROM steps WHERE number = ?"
    name, automatic, edit, packed = db.execute(query, (number,)).fetchone()
    content = json.loads(zlib.decompress(packed))

    def region(row: list[Any] | None) -> StoredRegion | None:
        return StoredRegion(**dict(zip(content["fields"], row, strict=True))) if row else None

    regions = [Change(region(before), region(after)) for before, after in content["regions"]]
    settings = [SettingChange._make(row) for row in content["settings"]]
    return Step(name, regions, settings, bool(automatic), edit)


def _pack(step: Step) -> bytes:
    content = {"fields": StoredRegion._fields, "regions": step.regions, "settings": step.settings}
    return zlib.compress(json.dumps(content).encode(), level=1)
