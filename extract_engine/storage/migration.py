"""Bringing a database up to this release's format."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from ..errors import InputError
from .disk import copy_database, move_in
from .schema import STEPS, Step


def version_of(db: sqlite3.Connection) -> int:
    """0 for a database with nothing in it. One of a later release is refused."""
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if version > max(STEPS):
        raise InputError(
            f"The workspace has format version {version}, and this release reads up to "
            f"{max(STEPS)}. Upgrade Extract Labeler."
        )
    return version


def is_current(db: sqlite3.Connection) -> bool:
    return version_of(db) == max(STEPS)


def migrate(db: sqlite3.Connection, path: Path | None) -> None:
    """Take the missing steps in one transaction. The file at `path` is first copied beside it."""
    if is_current(db):
        return
    db.execute("PRAGMA foreign_keys = OFF")  # or rebuilding a table would empty those that cite it
    with db:
        db.execute("BEGIN IMMEDIATE")
        version = version_of(db)  # another process may have been quicker
        if path and 0 < version < max(STEPS):
            _keep_copy(path, version)
        try:
            _take_steps(db, version)
        except sqlite3.Error as error:
            if not version:
                raise
            raise InputError(
                f"The workspace could not be upgraded from format version {version} ({error}). "
                "It is unchanged, and the release that wrote it still opens it."
            ) from error
    db.execute("PRAGMA foreign_keys = ON")


def _take_steps(db: sqlite3.Connection, version: int) -> None:
    for number in range(version + 1, max(STEPS) + 1):
        _take(db, STEPS[number])
    if db.execute("PRAGMA foreign_key_check").fetchone():
        raise sqlite3.IntegrityError("some rows would belong to nothing")
    db.execute(f"PRAGMA user_version = {max(STEPS)}")


def _keep_copy(path: Path, version: int) -> None:
    partial = path.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(path)) as source:
            copy_database(source, partial)
        move_in(partial, path.with_suffix(f".version-{version}{path.suffix}"))
    finally:
        partial.unlink(missing_ok=True)


def _take(db: sqlite3.Connection, step: Step) -> None:
    # A step must not end the transaction, as `executescript` silently would.
    db.set_authorizer(
        lambda action, *_: (
            sqlite3.SQLITE_DENY if action == sqlite3.SQLITE_TRANSACTION else sqlite3.SQLITE_OK
        )
    )
    try:
        if callable(step):
            step(db)
        else:
            for statement in _statements(step):
                db.execute(statement)
    finally:
        db.set_authorizer(None)


def _statements(script: str) -> Iterator[str]:
    statement = ""
    for part in script.split(";"):
        statement += f"{part};"
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
    yield statement
