"""What a server does for its workspace unasked.

An original is removed for one reason only: the database says that the annotator deleted it long
enough ago. That the database does not know a folder is never a reason, since it may be the
database that is lost.
"""

import logging
import sqlite3
import threading
import time
from contextlib import suppress

from . import catalog
from .database import DATABASE_NAME, Workspace
from .disk import remove
from .errors import StorageError
from .files import (
    ARRIVING,
    NAME,
    SCRATCH_FOLDER,
    SIGNAL_PREFIX,
    load_signal,
    original_path,
    own_folders,
    store_name,
    stored_ids,
)
from .videos import RETIRED, VIDEO_PREFIX, video_files

log = logging.getLogger(__name__)

DAY = 86400
DAYS_IN_BIN = 30
CHECKPOINT_SECONDS = 2.0
TIDY_SECONDS = 600.0


class Housekeeper:
    """Only for the holder of the server lock: it takes all scratch files to be left over."""

    def __init__(self, workspace: Workspace) -> None:
        for folder in own_folders(workspace.folder / SCRATCH_FOLDER):
            remove(folder)
        tidy(workspace)
        _store_missing_names(workspace)
        self._stopped = threading.Event()
        self._thread = threading.Thread(
            target=self._work, args=[workspace], name="housekeeper", daemon=True
        )
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join()

    def _work(self, workspace: Workspace) -> None:
        tidied = time.monotonic()
        while not self._stopped.wait(CHECKPOINT_SECONDS):
            workspace.checkpoint()
            if time.monotonic() - tidied > TIDY_SECONDS:
                tidy(workspace)
                tidied = time.monotonic()


def tidy(workspace: Workspace) -> None:
    """Remove what is no longer wanted. What cannot go now is tried again the next time."""
    try:
        # Under the write lock, no signal is between its arrival and its entry in the database.
        with workspace.writing() as db:
            _empty_bin(workspace, db)
            for recording_id, signal in catalog.signals(db).items():
                remove_old_signals(workspace, recording_id, signal)
            _remove_old_videos(workspace, db)
    except (StorageError, OSError, sqlite3.Error) as error:
        log.warning("The workspace was not tidied: %s", error)


def strays(workspace: Workspace) -> list[str]:
    """The ids of the originals that the database does not know."""
    stored = stored_ids(workspace)
    with workspace.reading() as db:
        known = catalog.signals(db)
    return [key for key in stored if key not in known and original_path(workspace, key).is_file()]


def interrupted_uploads(workspace: Workspace) -> list[str]:
    """The strays that were whole, but not yet in the database, when the server was killed."""
    return [
        key for key in strays(workspace) if (workspace.recording_folder(key) / ARRIVING).exists()
    ]


def describe_strays(workspace: Workspace) -> str:
    if not (count := len(strays(workspace))):
        return ""
    return (
        f"The workspace has the files of {count:,} recording{'s' * (count > 1)} that its database "
        "does not know, so the labels are missing. If you still have the earlier "
        f"{DATABASE_NAME} and {DATABASE_NAME}-wal, stop the app and put them back."
    )


def _empty_bin(workspace: Workspace, db: sqlite3.Connection) -> None:
    query = "SELECT id FROM recordings WHERE deleted_at < ?"
    for (recording_id,) in db.execute(query, (time.time() - DAYS_IN_BIN * DAY,)).fetchall():
        load_signal.cache_clear()  # lets go of the mapped files
        if remove(workspace.recording_folder(recording_id)):
            db.execute("DELETE FROM recordings WHERE id = ?", (recording_id,))


def remove_old_signals(workspace: Workspace, recording_id: str, signal: str) -> None:
    folder = workspace.recording_folder(recording_id)
    if signal and (folder / signal).is_dir():  # or the database may be older than the files
        for old in set(folder.glob(f"{SIGNAL_PREFIX}*")) - {folder / signal}:
            load_signal.cache_clear()
            remove(old)


def _remove_old_videos(workspace: Workspace, db: sqlite3.Connection) -> None:
    """One that was replaced or removed stays for a while, so that this can be undone."""
    current = video_files(db)
    for recording_id in catalog.signals(db):
        for video in workspace.recording_folder(recording_id).glob(f"{VIDEO_PREFIX}{'?' * 12}"):
            marker = video.with_suffix(RETIRED)
            if video.name == current.get(recording_id):
                marker.unlink(missing_ok=True)
            elif not marker.exists():
                marker.touch()
            elif marker.stat().st_mtime < time.time() - DAYS_IN_BIN * DAY:
                video.unlink()
                marker.unlink()


def _store_missing_names(workspace: Workspace) -> None:
    """Release 1 kept a file's name in the database alone."""
    with suppress(OSError, sqlite3.Error), workspace.reading() as db:
        for recording_id, path in db.execute("SELECT id, path FROM recordings"):
            folder = workspace.recording_folder(recording_id)
            if folder.is_dir() and not (folder / NAME).exists():
                store_name(folder, path)
