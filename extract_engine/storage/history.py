"""Each recording's stored undo history. Every change to its regions goes through here."""

import json
import zlib
from sqlite3 import Connection

from .catalog import next_revision
from .errors import ConflictError
from .regions import Change, StoredRegion, check_room, write_changes

KEPT_STEPS = 1000


def take_step(
    db: Connection, recording_id: str, name: str, changes: list[Change], *, automatic: bool = False
) -> None:
    """Make `changes` as one step that can be undone. What was undone can no longer be redone."""
    if not changes:
        return
    check_room(db, recording_id, changes)
    write_changes(db, recording_id, changes)
    db.execute("DELETE FROM steps WHERE recording = ? AND undone", (recording_id,))
    db.execute(
        "INSERT INTO steps (recording, name, automatic, undone, revision, changes) "
        "VALUES (?, ?, ?, 0, ?, ?)",
        (recording_id, name, automatic, next_revision(db, recording_id), _pack(changes)),
    )
    db.execute(
        "DELETE FROM steps WHERE number IN (SELECT number FROM steps "
        "WHERE recording = ? AND undone = 0 ORDER BY number DESC LIMIT -1 OFFSET ?)",
        (recording_id, KEPT_STEPS),
    )


def extend_step(db: Connection, recording_id: str, name: str, changes: list[Change]) -> None:
    """Add changes that do not show to the last step, so that no undo seems to do nothing."""
    last = _next_step(db, recording_id, redo=False)
    if not changes or last is None or _next_step(db, recording_id, redo=True):
        take_step(db, recording_id, name, changes, automatic=True)
        return
    check_room(db, recording_id, changes)
    write_changes(db, recording_id, changes)
    next_revision(db, recording_id)
    joined = _pack(_read_changes(db, last[0]) + changes)
    db.execute("UPDATE steps SET changes = ? WHERE number = ?", (joined, last[0]))


def retrace(db: Connection, recording_id: str, *, redo: bool, seen: int) -> list[Change]:
    """Undo or redo one step for a page that has `seen` that revision."""
    unseen = db.execute(
        "SELECT 1 FROM steps WHERE recording = ? AND revision > ? AND NOT automatic",
        (recording_id, seen),
    ).fetchone()
    if unseen:
        raise ConflictError(
            "This recording was just edited in another window, so nothing was "
            f"{'redone' if redo else 'undone'}. The page now shows that edit."
        )
    step = _next_step(db, recording_id, redo=redo)
    if step is None:
        return []
    changes = _read_changes(db, step[0])
    if not redo:
        changes = [change.reversed() for change in reversed(changes)]
    write_changes(db, recording_id, changes)
    db.execute(
        "UPDATE steps SET undone = ?, revision = ? WHERE number = ?",
        (not redo, next_revision(db, recording_id), step[0]),
    )
    return changes


def step_names(db: Connection, recording_id: str) -> dict[str, str | None]:
    """What undo and redo would each do, or None."""
    undo, redo = (_next_step(db, recording_id, redo=redo) for redo in (False, True))
    return {"undo": undo[1] if undo else None, "redo": redo[1] if redo else None}


def forget(db: Connection, recording_id: str) -> None:
    db.execute("DELETE FROM steps WHERE recording = ?", (recording_id,))


def _next_step(db: Connection, recording_id: str, *, redo: bool) -> tuple[int, str] | None:
    step: tuple[int, str] | None = db.execute(
        "SELECT number, name FROM steps WHERE recording = ? AND undone = ? "
        f"ORDER BY number {'ASC' if redo else 'DESC'} LIMIT 1",
        (recording_id, redo),
    ).fetchone()
    return step


def _pack(changes: list[Change]) -> bytes:
    return zlib.compress(json.dumps(changes).encode(), level=1)


def _read_changes(db: Connection, number: int) -> list[Change]:
    (packed,) = db.execute("SELECT changes FROM steps WHERE number = ?", (number,)).fetchone()
    return [
        Change(before and StoredRegion(*before), after and StoredRegion(*after))
        for before, after in json.loads(zlib.decompress(packed))
    ]
