"""The workspace folder and its SQLite file."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_data_path

from ..errors import InputError
from .errors import StorageError

DATABASE_NAME = "workspace.sqlite"
RECORDINGS_FOLDER = "recordings"
# It covers the files in the recordings folder too.
SCHEMA_VERSION = 1
SCHEMA = """
CREATE TABLE recordings (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    file_name TEXT NOT NULL,
    reading TEXT NOT NULL,
    settings TEXT NOT NULL,
    dataset TEXT NOT NULL DEFAULT '',
    signal TEXT NOT NULL DEFAULT '',
    samples INTEGER NOT NULL DEFAULT 0,
    done INTEGER NOT NULL DEFAULT 0,
    deleted_at REAL,
    revision INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE labels (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset TEXT NOT NULL,
    name TEXT NOT NULL,
    colour TEXT NOT NULL,
    deleted INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE regions (
    recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE,
    id TEXT NOT NULL,
    label INTEGER NOT NULL REFERENCES labels,
    start INTEGER NOT NULL,
    "end" INTEGER NOT NULL,
    status TEXT NOT NULL,
    confidence REAL NOT NULL,
    pinned INTEGER NOT NULL,
    drawn INTEGER NOT NULL,
    held INTEGER NOT NULL,
    expected INTEGER,
    PRIMARY KEY (recording, id)
) WITHOUT ROWID;
CREATE TABLE steps (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE,
    name TEXT NOT NULL,
    automatic INTEGER NOT NULL,
    undone INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    changes BLOB NOT NULL
);
CREATE INDEX steps_by_recording ON steps (recording, undone, number);
CREATE TABLE applied_edits (
    recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE,
    id TEXT NOT NULL,
    PRIMARY KEY (recording, id)
) WITHOUT ROWID;
"""


def default_folder() -> Path:
    return user_data_path("extract-labeler", appauthor=False)


class Workspace:
    """Any thread may read at any time. Writers take turns, and a write is on disk when it ends."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self._write_lock = threading.Lock()
        try:
            (self.folder / RECORDINGS_FOLDER).mkdir(parents=True, exist_ok=True)
            # While one connection stays open, closing the others does not rewrite the log.
            self._keeper = self._connect()
            self._check_schema()
        except (OSError, sqlite3.Error) as error:
            raise InputError(
                f"{folder} cannot be used as a workspace ({error}). Choose another folder."
            ) from error

    def close(self) -> None:
        self._keeper.close()

    def recording_folder(self, recording_id: str) -> Path:
        return self.folder / RECORDINGS_FOLDER / recording_id

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One consistent view, however many queries it takes."""
        with closing(self._connect()) as db:
            db.execute("BEGIN")
            yield db

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of the block's writes are kept, or none."""
        try:
            with self._write_lock, closing(self._connect()) as db:
                db.execute("BEGIN IMMEDIATE")
                yield db
                db.execute("COMMIT")
        except sqlite3.OperationalError as error:
            raise StorageError(error) from error

    def _connect(self) -> sqlite3.Connection:
        db = sqlite3.connect(
            self.folder / DATABASE_NAME, timeout=30, isolation_level=None, check_same_thread=False
        )
        db.execute("PRAGMA foreign_keys = ON")
        db.execute("PRAGMA synchronous = FULL")
        return db

    def _check_schema(self) -> None:
        (version,) = self._keeper.execute("PRAGMA user_version").fetchone()
        if version == 0:
            self._keeper.execute("PRAGMA journal_mode = WAL")
            self._keeper.executescript(
                f"BEGIN; {SCHEMA} PRAGMA user_version = {SCHEMA_VERSION}; COMMIT;"
            )
        elif version > SCHEMA_VERSION:
            self.close()
            raise InputError(
                f"The workspace {self.folder} has format version {version}, and this release "
                f"reads up to {SCHEMA_VERSION}. Upgrade Extract Labeler."
            )
