"""A recording's files: the upload as it came, and its arrays for memory mapping."""

import json
import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ..core.recording import Clock, Recording
from ..errors import InputError
from .catalog import Entry
from .database import RECORDINGS_FOLDER, Workspace
from .errors import StorageError

ORIGINAL = "original"
ID_PATTERN = re.compile("[0-9a-f]{12}")  # anything else in the folder is not ours to remove
DAY = 86400
DAYS_IN_BIN = 30


@contextmanager
def durable_file(path: Path) -> Iterator[IO[bytes]]:
    """A new file that is on disk when the block ends."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise StorageError(error) from error


@contextmanager
def removed_on_failure(folder: Path) -> Iterator[Path]:
    try:
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def original_path(workspace: Workspace, recording_id: str) -> Path:
    return workspace.recording_folder(recording_id) / ORIGINAL


def store_signal(folder: Path, recording: Recording) -> None:
    # Channel-major, so that a view of a few channels reads only their pages.
    arrays: dict[str, NDArray[Any]] = {"values": np.ascontiguousarray(recording.values.T)}
    about: dict[str, Any] = {
        "channels": recording.channels,
        "rate": recording.rate,
        "warnings": recording.warnings,
        "categories": list(recording.categories.items()),
        "clock": None,
    }
    if clock := recording._clock:
        arrays |= {"stamps": clock.stamps, "seconds": clock.seconds}
        about["clock"] = {"name": clock.name, "tick": clock.tick, "date_order": clock.date_order}
    for name, array in arrays.items():
        with durable_file(folder / f"{name}.npy") as file:
            np.save(file, array, allow_pickle=False)
    with durable_file(folder / "about.json") as file:
        file.write(json.dumps(about).encode())


def signal_folder(workspace: Workspace, entry: Entry) -> Path:
    if not entry.signal:
        raise InputError(f"{entry.name} has not been read yet. {entry.reading.problem}")
    return workspace.recording_folder(entry.id) / entry.signal


def load_recording(workspace: Workspace, entry: Entry) -> Recording:
    return load_signal(signal_folder(workspace, entry))


@lru_cache(maxsize=3)
def load_signal(folder: Path) -> Recording:
    try:
        return _load(folder)
    except (OSError, ValueError) as error:
        raise InputError(
            f"The stored signal cannot be opened ({error}). Read the file again."
        ) from error


def tidy(workspace: Workspace) -> None:
    """Empty the bin of what has lain there long enough, and drop what a crash left behind."""
    with workspace.writing() as db:
        db.execute(
            "DELETE FROM recordings WHERE deleted_at < ?", (time.time() - DAYS_IN_BIN * DAY,)
        )
        known = {row[0] for row in db.execute("SELECT id FROM recordings")}
    for folder in (workspace.folder / RECORDINGS_FOLDER).iterdir():
        # A young folder may be an upload that another server is still receiving.
        stale = folder.stat().st_mtime < time.time() - DAY
        if stale and folder.name not in known and ID_PATTERN.fullmatch(folder.name):
            shutil.rmtree(folder, ignore_errors=True)


def _load(folder: Path) -> Recording:
    def mapped(name: str) -> NDArray[Any]:
        # Copy-on-write: a read-only array would make Numba compile every kernel a second time.
        return np.asarray(np.load(folder / f"{name}.npy", mmap_mode="c"))

    about = json.loads((folder / "about.json").read_bytes())
    clock = about["clock"] and Clock(
        stamps=mapped("stamps"), seconds=mapped("seconds"), **about["clock"]
    )
    return Recording(
        mapped("values").T,
        about["channels"],
        about["rate"],
        about["warnings"],
        dict(about["categories"]),
        clock,
    )
