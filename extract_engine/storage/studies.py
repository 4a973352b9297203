"""Studies: recordings that share their labels, and what is learned about them."""

from collections.abc import Iterator
from contextlib import contextmanager
from sqlite3 import Connection
from typing import Literal, NamedTuple

from .catalog import check_name
from .errors import NotFoundError
from .regions import new_id
from .settings import StudySettings

# Files that come one by one may join a study of files or a folder's, but never a demo.
Origin = Literal["files", "folder", "demo"]


class Study(NamedTuple):
    id: str
    name: str
    origin: Origin
    sampling: bool  # a sample of it is being checked
    recordings: int


def add_study(db: Connection, name: str, origin: Origin = "files") -> str:
    study = new_id()
    query = "INSERT INTO studies (id, name, origin, revision) VALUES (?, ?, ?, 1)"
    db.execute(query, (study, check_name(name), origin))
    return study


def read_studies(db: Connection) -> list[Study]:
    """Those that have a recording, oldest first."""
    return [study for study in _studies(db, "1", ()) if study.recordings]


def find_study(db: Connection, study: str | None) -> Study:
    if not (found := _studies(db, "id = ?", (study,))):
        raise NotFoundError("This study is not in the workspace.")
    return found[0]


def set_sampling(db: Connection, study: str, *, is_sampling: bool) -> None:
    query = "UPDATE studies SET sampling = ?, revision = revision + 1 WHERE id = ?"
    db.execute(query, (is_sampling, study))


def read_settings(db: Connection, study: str) -> StudySettings:
    (stored,) = db.execute("SELECT settings FROM studies WHERE id = ?", (study,)).fetchone()
    return StudySettings.model_validate_json(stored)


@contextmanager
def changing_settings(db: Connection, study: str) -> Iterator[StudySettings]:
    settings = read_settings(db, study)
    yield settings
    db.execute("UPDATE studies SET settings = ? WHERE id = ?", (settings.model_dump_json(), study))


def read_sample(db: Connection, study: str) -> str | None:
    row = db.execute("SELECT content FROM samples WHERE study = ?", (study,)).fetchone()
    return row[0] if row else None


def store_sample(db: Connection, study: str, content: str | None) -> None:
    db.execute("DELETE FROM samples WHERE study = ?", (study,))
    if content:
        db.execute("INSERT INTO samples VALUES (?, ?)", (study, content))


def decisions_by_author(db: Connection, study: str) -> dict[str, int]:
    rows = db.execute(
        "SELECT author, count(*) FROM regions WHERE author != '' AND kind = 'instance' "
        "AND recording IN (SELECT id FROM recordings WHERE study = ? AND deleted_at IS NULL) "
        "AND +label IN (SELECT id FROM labels WHERE NOT deleted) GROUP BY 1 ORDER BY 2 DESC",
        (study,),
    )
    return dict(rows)


def stamp(db: Connection) -> int:
    """Rises whenever any recording changes."""
    return int(db.execute("SELECT total(revision) FROM studies").fetchone()[0])


def _studies(db: Connection, condition: str, values: tuple[object, ...]) -> list[Study]:
    rows = db.execute(
        "SELECT id, name, origin, sampling, (SELECT count(*) FROM recordings "
        f"WHERE study = studies.id AND deleted_at IS NULL) FROM studies WHERE {condition} "
        "ORDER BY rowid",
        values,
    )
    return [Study._make(row) for row in rows]
