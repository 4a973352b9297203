"""Studies: recordings that share their labels, and what is learned about them."""

from sqlite3 import Connection
from typing import Literal, NamedTuple

from .catalog import check_name
from .errors import NotFoundError
from .regions import new_id

# Files that come one by one may join a study of files or a folder's, but never a demo.
Origin = Literal["files", "folder", "demo"]


class Study(NamedTuple):
    id: str
    name: str
    origin: Origin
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


def stamp(db: Connection) -> int:
    """Rises whenever any recording changes."""
    return int(db.execute("SELECT total(revision) FROM studies").fetchone()[0])


def _studies(db: Connection, condition: str, values: tuple[object, ...]) -> list[Study]:
    rows = db.execute(
        "SELECT id, name, origin, (SELECT count(*) FROM recordings "
        f"WHERE study = studies.id AND deleted_at IS NULL) FROM studies WHERE {condition} "
        "ORDER BY rowid",
        values,
    )
    return [Study._make(row) for row in rows]
