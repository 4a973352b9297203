"""The list of recordings."""

import json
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
LONGEST_PATH = 1024
COLUMNS = (
    "id, name, path, reading, settings, attributes, study, signal, samples, done, assignee, "
    "revision"
)
SUMMARY = "id, name, signal != '', done"


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    path: str  # as uploaded, within its study's folder. It is only ever text, never opened
    reading: FileReading
    settings: Settings
    attributes: dict[str, str]  # such as the subject, from the study's sheet
    study: str
    signal: str  # the folder of its arrays, or "" while the file cannot be read
    samples: int
    done: bool
    assignee: str
    revision: int  # rises with every change that a page must show

    @property
    def file_name(self) -> str:
        return self.path.rpartition("/")[2]


class Summary(NamedTuple):
    id: str
    name: str
    readable: bool
    done: bool


def check_name(name: str | None, longest: int = LONGEST_NAME) -> str:
    line = " ".join(
        (name or "").replace("\t", "\n").splitlines()
    )  # or its words would run together
    kept = "".join(c for c in line if unicodedata.category(c) not in ("Cc", "Cs")).strip()
    if not kept:
        raise InputError(f"A name needs 1 to {longest} characters.")
    if len(kept) > longest:
        raise LimitError(
            f"The name “{kept[:40]}…” has {len(kept):,} characters, and the limit is "
            f"{longest}. Shorten it."
        )
    return kept


def add_entry(
    db: Connection, recording_id: str, study: str, path: str, reading: FileReading
) -> None:
    stored = reading.model_dump_json(), Settings().model_dump_json()
    db.execute(
        "INSERT INTO recordings (id, study, name, path, reading, settings) "
        "VALUES (?, ?, ?, ?, ?, ?)",
        (recording_id, study, unused_name(db, study, path), path, *stored),
    )
    next_revision(db, recording_id)


def find_entry(db: Connection, recording_id: str | None, *, even_deleted: bool = False) -> Entry:
    row = db.execute(
        f"SELECT {COLUMNS} FROM recordings WHERE id = ? AND (deleted_at IS NULL OR ?)",
        (recording_id, even_deleted),
    ).fetchone()
    if row is None:
        raise NotFoundError("This recording is not in the workspace. It may have been deleted.")
    return _entry(row)


def read_entries(db: Connection, study: str | None = None) -> list[Entry]:
    """Those whose file could be read, of one study or of all, oldest first."""
    rows = db.execute(
        f"SELECT {COLUMNS} FROM recordings WHERE deleted_at IS NULL AND signal != '' "
        "AND study = coalesce(?, study) ORDER BY rowid",
        (study,),
    )
    return [_entry(row) for row in rows]


def signals(db: Connection) -> dict[str, str]:
    """By id, the folder of each recording's arrays, or "". Those in the bin are included."""
    return dict(db.execute("SELECT id, signal FROM recordings"))


def ids_in(db: Connection, study: str | None) -> list[str]:
    """Of one study's recordings or of all, oldest first."""
    query = "SELECT id FROM recordings WHERE deleted_at IS NULL AND study = coalesce(?, study)"
    return [key for (key,) in db.execute(f"{query} ORDER BY rowid", (study,))]


def around(db: Connection, study: str, recording_id: str | None, reach: int) -> list[Summary]:
    """By name, the study's recordings on each side of this one, or else its first."""
    query = "SELECT name FROM recordings WHERE id = ? AND study = ?"
    (name,) = db.execute(query, (recording_id, study)).fetchone() or ("",)
    query = f"SELECT {SUMMARY} FROM recordings WHERE study = ? AND deleted_at IS NULL AND name"
    before = db.execute(f"{query} < ? ORDER BY name DESC LIMIT ?", (study, name, reach)).fetchall()
    after = db.execute(
        f"{query} >= ? ORDER BY name LIMIT ?", (study, name, 2 * reach + 1 - len(before))
    )
    return [Summary._make(row) for row in [*reversed(before), *after]]


def deleted(db: Connection, most: int) -> list[Summary]:
    """Those in the bin, the latest first."""
    query = (
        f"SELECT {SUMMARY} FROM recordings WHERE deleted_at IS NOT NULL ORDER BY deleted_at DESC"
    )
    return [Summary._make(row) for row in db.execute(f"{query} LIMIT ?", (most,))]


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
    settings = find_entry(db, recording_id, even_deleted=True).settings
    before = settings.model_dump_json()
    yield settings
    if (after := settings.model_dump_json()) != before:
        update_entry(db, recording_id, settings=after)


def rename(db: Connection, recording_id: str, name: str) -> None:
    name, entry = check_name(name, LONGEST_PATH), find_entry(db, recording_id)
    if name != entry.name and name != unused_name(db, entry.study, name):
        raise InputError(f"There is already a recording named “{name}”.")
    update_entry(db, recording_id, name=name)


def delete(db: Connection, recording_id: str) -> None:
    update_entry(db, recording_id, deleted_at=time.time())


def restore(db: Connection, recording_id: str) -> None:
    query = "SELECT study, name FROM recordings WHERE id = ? AND deleted_at IS NOT NULL"
    if row := db.execute(query, (recording_id,)).fetchone():
        update_entry(db, recording_id, deleted_at=None, name=unused_name(db, *row))


def unused_name(db: Connection, study: str, name: str) -> str:
    """An export tells a study's recordings apart by name alone."""
    folder, slash, file_name = name.rpartition("/")
    stem, dot, suffix = file_name.partition(".")
    query = "SELECT 1 FROM recordings WHERE study = ? AND name = ? AND deleted_at IS NULL"
    number = 1
    while db.execute(query, (study, name)).fetchone():
        number += 1
        name = f"{folder}{slash}{stem} ({number}){dot}{suffix}"
    return name


def _entry(row: tuple[Any, ...]) -> Entry:
    recording_id, name, path, reading, settings, attributes, *rest = row
    return Entry(
        recording_id,
        name,
        path,
        FileReading.model_validate_json(reading),
        Settings.model_validate_json(settings),
        json.loads(attributes),
        *rest,
    )
