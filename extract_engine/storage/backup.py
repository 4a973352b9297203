"""A copy of a workspace, taken while it may be in use."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from ..errors import InputError
from .database import DATABASE_NAME, RECORDINGS_FOLDER, default_folder


def back_up(workspace: Path | None, destination: Path) -> None:
    """Make `destination`, a new folder, a workspace with everything saved so far."""
    source = (workspace or default_folder()).resolve()
    if not (source / DATABASE_NAME).is_file():
        raise InputError(f"There is no workspace in {source}. Name one with --workspace.")
    if destination.exists():
        raise InputError(f"{destination} already exists. Name a new folder for the backup.")
    partial = destination.with_name(f"{destination.name}.partial")
    try:
        partial.mkdir(parents=True)
    except OSError as error:
        raise InputError(f"{partial} cannot be created ({error.strerror}).") from error
    try:
        _copy(source, partial)
        partial.rename(destination)
    except (OSError, sqlite3.Error) as error:
        shutil.rmtree(partial, ignore_errors=True)
        raise InputError(f"The backup failed, and none was kept: {error}") from error


def _copy(source: Path, target: Path) -> None:
    with (
        closing(sqlite3.connect(source / DATABASE_NAME, timeout=30)) as live,
        closing(sqlite3.connect(target / DATABASE_NAME)) as copy,
    ):
        live.backup(copy)
        recordings = copy.execute("SELECT id FROM recordings").fetchall()
    # A recording's files are complete before the database names them, and never change.
    for (recording_id,) in recordings:
        folder = Path(RECORDINGS_FOLDER, recording_id)
        shutil.copytree(source / folder, target / folder)
