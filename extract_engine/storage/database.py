"""The workspace folder and its SQLite file."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from platformdirs import user_data_path

from ..errors import InputError
from .disk import sync_folder
from .errors import StorageError, cannot_open
from .migration import is_current, migrate, version_of

DATABASE_NAME = "workspace.sqlite"
RECORDINGS_FOLDER = "recordings"


def default_folder() -> Path:
    return user_data_path("extract-labeler", appauthor=False)


class WorkspaceReader:
    """A workspace that is only read, so another process may be serving it, even an older one."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.database = self.folder / DATABASE_NAME

    def recording_folder(self, recording_id: str) -> Path:
        return self.folder / RECORDINGS_FOLDER / recording_id

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One consistent view, however many queries it takes. An old format is upgraded in it."""
        with self.as_stored() as stored, closing(sqlite3.connect(":memory:")) as upgraded:
            if is_current(stored):
                yield stored
            else:
                stored.backup(upgraded)
                migrate(upgraded, None)
                yield upgraded

    @contextmanager
    def as_stored(self) -> Iterator[sqlite3.Connection]:
        if self._is_blank():
            raise self._no_database()
        try:
            with closing(self._connect()) as db:
                db.execute("BEGIN")
                if not version_of(db):
                    raise self._no_database()
                yield db
        except sqlite3.Error as error:
            raise cannot_open(self.folder, error) from error

    def _is_blank(self) -> bool:
        return not (self.database.is_file() and self.database.stat().st_size)

    def _no_database(self) -> InputError:
        if any(self.folder.glob(f"{RECORDINGS_FOLDER}/*")):
            return InputError(
                f"{self.folder} has recordings, but its database is missing or empty. Put the "
                f"files {DATABASE_NAME}* back, or start the app to take the recordings in again."
            )
        return InputError(f"There is no workspace in {self.folder}. Name one with --workspace.")

    def _connect(self) -> sqlite3.Connection:
        db = sqlite3.connect(
            self.database, timeout=30, isolation_level=None, check_same_thread=False
        )
        db.execute("PRAGMA foreign_keys = ON")
        db.execute("PRAGMA fullfsync = ON")  # only macOS needs it, and only macOS heeds it
        db.execute("PRAGMA synchronous = FULL")
        return db


class Workspace(WorkspaceReader):
    """Any thread may read at any time. Writers take turns, and a write is on disk when it ends."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self._write_lock = threading.Lock()
        try:
            with ExitStack() as on_failure:
                (self.folder / RECORDINGS_FOLDER).mkdir(parents=True, exist_ok=True)
                self._set_lone_log_aside()
                # While one connection stays open, closing the others does not rewrite the log.
                self._keeper = on_failure.enter_context(closing(self._connect()))
                version_of(self._keeper)
                self._keeper.execute("PRAGMA journal_mode = WAL")
                migrate(self._keeper, self.database)
                sync_folder(self.folder)
                on_failure.pop_all()
        except (OSError, sqlite3.Error) as error:
            raise cannot_open(self.folder, error) from error
        self.checkpoint()

    def close(self) -> None:
        self.checkpoint(wait=True)
        self._keeper.close()

    def checkpoint(self, *, wait: bool = False) -> None:
        """Bring the database file up to date with its log, so that it alone holds everything."""
        with suppress(sqlite3.Error):  # on a full disk, the log keeps it all for the next try
            self._keeper.execute(f"PRAGMA wal_checkpoint({'TRUNCATE' if wait else 'PASSIVE'})")

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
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

    def _set_lone_log_aside(self) -> None:
        """SQLite would delete a log whose database is gone, and it may hold every label."""
        log = self.folder / f"{DATABASE_NAME}-wal"
        if self._is_blank() and log.exists():
            log.rename(self.folder / f"found-{time.strftime('%Y%m%d-%H%M%S')}.sqlite-wal")
