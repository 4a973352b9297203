"""The list of recordings."""

import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from sqlite3 import Connection
from typing import Any, NamedTuple

from ..errors import InputError
from .errors import LimitError, NotFoundError
from .settings import FileReading, Settings

LONGEST_NAME = 255
COLUMNS = "id, name, file_name, reading, settings, dataset, signal, samples, done, revision"


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    file_name: str  # as uploaded. It is only ever text, never a path
    reading: FileReading
    settings: Settings
    dataset: str
    signal: str  # the folder of its arrays, or "" while the file cannot be read
    samples: int
    done: bool
    revision: int  # rises with every change that a page must show


class Summary(NamedTuple):
    id: str
    name: str
    readable: bool
    done: bool
    reviewed: int
    proposed: int
    revision: int


def check_name(name: str | None) -> str:
    kept = "".join(c for c in name or "" if unicodedata.category(c) not in ("Cc", "Cs")).strip()
    if not kept:
        raise InputError(f"A name needs 1 to {LONGEST_NAME} characters.")
    if len(kept) > LONGEST_NAME:
        raise LimitError(
            f"The name “{kept[:40]}…” has {len(kept):,} characters, and the limit is "
            f"{LONGEST_NAME}. Shorten it."
        )
    return kept


def add_entry(db: Connection, recording_id: str, file_name: str, reading: FileReading) -> None:
    db.execute(
        "INSERT INTO recordings (id, name, file_name, reading, settings) VALUES (?, ?, ?, ?, ?)",
        (
            recording_id,
            _unused_name(db, file_name),
            file_name,
            reading.model_dump_json(),
            Settings().model_dump_json(),
        ),
    )


def find_entry(db: Connection, recording_id: str | None) -> Entry:
    row = db.execute(
        f"SELECT {COLUMNS} FROM recordings WHERE id = ? AND deleted_at IS NULL", (recording_id,)
    ).fetchone()
    if row is None:
        raise NotFoundError("This recording is not in the workspace. It may have been deleted.")
    return _entry(row)


def read_entries(db: Connection) -> list[Entry]:
    """Those whose file could be read, oldest first."""
    rows = db.execute(
        f"SELECT {COLUMNS} FROM recordings WHERE deleted_at IS NULL AND signal != '' ORDER BY rowid"
    )
    return [_entry(row) for row in rows]


def signals(db: Connection) -> dict[str, str]:
    """By id, the folder of each recording's arrays, or "". Those in the bin are included."""
    return dict(db.execute("SELECT id, signal FROM recordings"))


def summaries(db: Connection, *, deleted: bool = False) -> list[Summary]:
    rows = db.execute(
        "SELECT r.id, r.name, r.signal != '', r.done, "
        "count(*) FILTER (WHERE status IN ('accepted', 'rejected')), "
        "count(*) FILTER (WHERE status = 'proposed'), r.revision "
        "FROM recordings r LEFT JOIN regions ON recording = r.id "
        "AND label IN (SELECT id FROM labels WHERE NOT deleted) "
        "WHERE (deleted_at IS NOT NULL) = ? GROUP BY r.rowid ORDER BY r.rowid",
        (deleted,),
    )
    return [Summary._make(row) for row in rows]


def stamp(db: Connection) -> str:
    """Changes whenever any recording does."""
    return str(db.execute("SELECT count(*), total(revision) FROM recordings").fetchone())


def next_revision(db: Connection, recording_id: str) -> int:
    db.execute("UPDATE recordings SET revision = revision + 1 WHERE id = ?", (recording_id,))
    return revision_of(db, recording_id)


def revision_of(db: Connection, recording_id: str) -> int:
    query = "SELECT revision FROM recordings WHERE id = ?"
    return int(db.execute(query, (recording_id,)).fetchone()[0])


def update_entry(db: Connection, recording_id: str, **columns: str | float | None) -> None:
    """The keywords are column names, so they must not come from a request."""
    assignments = "".join(f"{column} = ?, " for column in columns)
    db.execute(
        f"UPDATE recordings SET {assignments}revision = revision + 1 WHERE id = ?",
        (*columns.values(), recording_id),
    )


@contextmanager
def changing_settings(db: Connection, recording_id: str) -> Iterator[Settings]:
    settings = find_entry(db, recording_id).settings
    before = settings.model_dump_json()
    yield settings
    if (after := settings.model_dump_json()) != before:
        update_entry(db, recording_id, settings=after)


def rename(db: Connection, recording_id: str, name: str) -> None:
    name = check_name(name)
    if name != find_entry(db, recording_id).name and name != _unused_name(db, name):
        raise InputError(f"There is already a recording named “{name}”.")
    update_entry(db, recording_id, name=name)


def delete(db: Connection, recording_id: str) -> None:
    update_entry(db, recording_id, deleted_at=time.time())


def restore(db: Connection, recording_id: str) -> None:
    for summary in summaries(db, deleted=True):
        if summary.id == recording_id:
            update_entry(db, recording_id, deleted_at=None, name=_unused_name(db, summary.name))


def _unused_name(db: Connection, name: str) -> str:
    """An export tells recordings apart by name alone."""
    taken = {row[0] for row in db.execute("SELECT name FROM recordings WHERE deleted_at IS NULL")}
    stem, dot, suffix = name.partition(".")
    number = 1
    while name in taken:
        number += 1
        name = f"{stem} ({number}){dot}{suffix}"
    return name


def _entry(row: tuple[Any, ...]) -> Entry:
    recording_id, name, file_name, reading, settings, *rest = row
    return Entry(
        recording_id,
        name,
        file_name,
        FileReading.model_validate_json(reading),
        Settings.model_validate_json(settings),
        *rest,
    )
