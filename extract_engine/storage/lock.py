"""Locks between processes: one server to a workspace, and one backup to a folder."""

import sqlite3
from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from .errors import cannot_open


class ServerLock:
    def __init__(self, folder: Path) -> None:
        self._address = folder / "server.address"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._held = hold(folder / "server.lock")
            self._address.unlink(missing_ok=True)
        except (OSError, sqlite3.Error) as error:
            if not is_taken(error):
                raise cannot_open(folder, error) from error
            raise InputError(
                f"Extract Labeler is already running on the workspace {folder}. Name another "
                f"--workspace, or use that one{self._where()}"
            ) from None

    def announce(self, address: str) -> None:
        """Leave the address for a second server to point to."""
        with suppress(OSError):
            self._address.write_text(address, encoding="utf-8")

    def release(self) -> None:
        with suppress(OSError):
            self._address.unlink()
        self._held.close()

    def _where(self) -> str:
        try:
            return f": {self._address.read_text(encoding='utf-8', errors='replace')}"
        except OSError:
            return "."  # it is still starting


def hold(path: Path) -> sqlite3.Connection:
    """Until it is closed. SQLite's file lock works on every system, and ends with the process."""
    db = sqlite3.connect(path, timeout=0.2, isolation_level=None, check_same_thread=False)
    try:
        db.execute("PRAGMA journal_mode = OFF")
        db.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error:
        db.close()
        raise
    return db


def is_taken(error: Exception) -> bool:
    return getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY"
