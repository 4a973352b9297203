"""Why the workspace refuses a request. Each message can be shown to the annotator as it is."""

import errno
import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path

from ..errors import InputError

NEARLY_FULL = 2**20  # bytes: SQLite reports most writes to a full disk as a bare "I/O error"


class ConflictError(InputError):
    """The request was made without seeing a later change, or breaks a rule of the labels."""


class NotFoundError(InputError):
    """There is no such recording or label."""


class LimitError(InputError):
    """There would be too many labels or regions, or too long a name."""


class LostFilesError(InputError):
    """The database names files of a recording that are missing or damaged."""


class StorageError(InputError):
    """The disk did not take a write. Nothing of it was kept, so it can be tried again."""

    def __init__(self, cause: Exception) -> None:
        super().__init__(
            f"The workspace could not be written to ({reason(cause)}). Free some disk space, or "
            "check the folder's permissions. What was saved before is intact."
        )


def reason(cause: Exception) -> str:
    return getattr(cause, "strerror", None) or str(cause)


def cannot_open(folder: Path, cause: OSError | sqlite3.Error) -> InputError:
    if getattr(cause, "sqlite_errorname", "").startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
        return InputError(
            f"The database in {folder} is damaged ({cause}). Open a backup, or move the files "
            "workspace.sqlite* elsewhere and start the app to take the recordings in again."
        )
    if _is_full(folder, cause):
        return InputError(
            f"The disk that holds {folder} is full. Free some space and try again. What was "
            "saved before is intact."
        )
    return InputError(
        f"{folder} cannot be used as a workspace ({reason(cause)}). Check that it is a folder "
        "that you may write to, or name another with --workspace."
    )


def _is_full(folder: Path, cause: OSError | sqlite3.Error) -> bool:
    if isinstance(cause, OSError):
        return cause.errno in (errno.ENOSPC, errno.EDQUOT)
    name = getattr(cause, "sqlite_errorname", "")
    if name.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN")):
        with suppress(OSError):
            return shutil.disk_usage(folder).free < NEARLY_FULL
    return name == "SQLITE_FULL"
