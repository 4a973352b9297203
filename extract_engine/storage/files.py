"""A recording's files: the upload as it came, and its arrays for memory mapping."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.recording import Clock, Origin, Recording
from ..errors import InputError
from .catalog import Entry
from .database import RECORDINGS_FOLDER, Workspace, WorkspaceReader
from .disk import durable_file, remove
from .errors import LostFilesError, StorageError, reason
from .regions import new_id

ORIGINAL = "original"
NAME = "name"  # holds the original's file name, in case the database is lost
ARRIVING = "arriving"  # is there until the database has the recording, and names its study
SIGNAL_PREFIX = "signal-"
SCRATCH_FOLDER = "scratch"
ID_PATTERN = re.compile("[0-9a-f]{12}")  # a folder with any other name is not ours


@contextmanager
def scratch_folder(workspace: Workspace) -> Iterator[Path]:
    """Where files are made before `move_in` puts them in place. What stays here is removed."""
    folder = workspace.folder / SCRATCH_FOLDER / new_id()
    try:
        folder.mkdir(parents=True)
        yield folder
    except OSError as error:
        raise StorageError(error) from error
    finally:
        remove(folder)


def own_folders(parent: Path) -> list[Path]:
    return sorted(path for path in parent.glob("*") if ID_PATTERN.fullmatch(path.name))


def stored_ids(workspace: WorkspaceReader) -> list[str]:
    """Of the recordings' folders, whatever the database knows of them."""
    return [folder.name for folder in own_folders(workspace.folder / RECORDINGS_FOLDER)]


def original_path(workspace: WorkspaceReader, recording_id: str) -> Path:
    return workspace.recording_folder(recording_id) / ORIGINAL


def store_name(folder: Path, file_name: str) -> None:
    with durable_file(folder / NAME) as file:
        file.write(file_name.encode())


def store_signal(folder: Path, recording: Recording) -> None:
    # Channel-major, so that a view of a few channels reads only their pages.
    arrays: dict[str, NDArray[Any]] = {"values": np.ascontiguousarray(recording.values.T)}
    about: dict[str, Any] = {
        "channels": recording.channels,
        "rate": recording.rate,
        "warnings": recording.warnings,
        "categories": list(recording.categories.items()),
        "clock": None,
        "origin": asdict(recording._origin),
    }
    if clock := recording._clock:
        arrays |= {"stamps": clock.stamps, "seconds": clock.seconds}
        about["clock"] = {"name": clock.name, "tick": clock.tick, "date_order": clock.date_order}
    for name, array in arrays.items():
        with durable_file(folder / f"{name}.npy") as file:
            np.save(file, array, allow_pickle=False)
    with durable_file(folder / "about.json") as file:
        file.write(json.dumps(about).encode())


def signal_folder(workspace: WorkspaceReader, entry: Entry) -> Path:
    if not entry.signal:
        raise InputError(f"{entry.name} has not been read yet. {entry.reading.problem}")
    return workspace.recording_folder(entry.id) / entry.signal


def load_recording(workspace: WorkspaceReader, entry: Entry) -> Recording:
    return load_signal(signal_folder(workspace, entry))


def open_signal(folder: Path) -> Recording:
    """As it is on disk now. `load_signal` remembers the last few."""
    try:
        return _load(folder)
    except (OSError, ValueError, EOFError, LookupError) as error:
        raise LostFilesError(
            f"The stored signal in {folder.parent} cannot be opened ({reason(error)})."
        ) from error


load_signal = lru_cache(maxsize=3)(open_signal)


def _load(folder: Path) -> Recording:
    def mapped(name: str) -> NDArray[Any]:
        # Copy-on-write: a read-only array would make Numba compile every kernel a second time.
        return np.asarray(np.load(folder / f"{name}.npy", mmap_mode="c"))

    about = json.loads((folder / "about.json").read_bytes())
    clock = about["clock"] and Clock(
        stamps=mapped("stamps"), seconds=mapped("seconds"), **about["clock"]
    )
    origin = about.get("origin", {})  # release 1 stored none
    return Recording(
        mapped("values").T,
        about["channels"],
        about["rate"],
        about["warnings"],
        dict(about["categories"]),
        clock,
        _origin=Origin(**origin | {"columns": tuple(origin.get("columns", ()))}),
    )
