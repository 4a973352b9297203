"""What a study remembers for the files that come later: those it has had, readings and sheets."""

import json
from sqlite3 import Connection
from typing import Any


def has_arrived(db: Connection, study: str, path: str, digest: str) -> bool:
    """This outlasts the bin, so what was deleted on purpose does not come back."""
    query = "SELECT 1 FROM arrivals WHERE study = ? AND path = ? AND digest = ?"
    return bool(db.execute(query, (study, path, digest)).fetchone())


def note_arrival(db: Connection, study: str, path: str, digest: str) -> None:
    db.execute("INSERT OR IGNORE INTO arrivals VALUES (?, ?, ?)", (study, path, digest))


def read_readings(db: Connection, study: str) -> dict[tuple[str, str], dict[str, Any]]:
    """By a file's suffix and header, the options that the annotator chose for all like it."""
    rows = db.execute("SELECT suffix, header, options FROM readings WHERE study = ?", (study,))
    return {(suffix, header): json.loads(options) for suffix, header, options in rows}


def store_reading(
    db: Connection, study: str, suffix: str, header: str, options: dict[str, Any]
) -> None:
    row = study, suffix, header, json.dumps(options)
    db.execute("INSERT OR REPLACE INTO readings VALUES (?, ?, ?, ?)", row)


def read_sheets(db: Connection, study: str) -> list[str]:
    """Their contents, in the order in which they were taken."""
    rows = db.execute("SELECT content FROM sheets WHERE study = ? ORDER BY rowid", (study,))
    return [content for (content,) in rows]


def store_sheet(db: Connection, study: str, path: str, content: str) -> None:
    db.execute("INSERT OR REPLACE INTO sheets VALUES (?, ?, ?)", (study, path, content))


def remove_sheet(db: Connection, study: str, path: str) -> None:
    db.execute("DELETE FROM sheets WHERE study = ? AND path = ?", (study, path))
