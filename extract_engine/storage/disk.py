"""Writing files so that they outlast a power cut."""

import errno
import os
import shutil
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO

COPY_BUFFER = 2**20
UNSUPPORTED = (errno.EINVAL, errno.ENOTSUP, errno.ENOTTY)  # by this file system


@contextmanager
def durable_file(path: Path) -> Iterator[IO[bytes]]:
    """A new file whose content is on disk when the block ends. `move_in` does so for its name."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        yield file
        file.flush()
        _sync(file.fileno())


def copy_stream(stream: IO[bytes], path: Path) -> None:
    with durable_file(path) as file:
        shutil.copyfileobj(stream, file, COPY_BUFFER)


def copy_database(source: sqlite3.Connection, path: Path) -> None:
    """All that is committed, as one file that needs no log beside it."""
    with closing(sqlite3.connect(path)) as copy:
        source.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")
    with path.open("r+b") as file:
        _sync(file.fileno())


def move_in(source: Path, target: Path) -> None:
    """Give a finished file or folder its name, so that it appears whole or not at all."""
    for folder, _, _ in os.walk(source):
        sync_folder(Path(folder))
    source.replace(target)
    sync_folder(target.parent)


def sync_folder(folder: Path) -> None:
    if sys.platform == "win32":  # it cannot open a folder, and NTFS journals names itself
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        _sync(descriptor)
    except OSError as error:
        if error.errno not in UNSUPPORTED:
            raise
    finally:
        os.close(descriptor)


def remove(folder: Path) -> bool:
    """Returns whether it is gone. Windows keeps a file for as long as it is mapped."""
    shutil.rmtree(folder, ignore_errors=True)
    return not folder.exists()


def _sync(descriptor: int) -> None:
    if sys.platform == "darwin":  # its fsync leaves the data in the drive's cache
        import fcntl

        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
        except OSError as error:
            if error.errno not in UNSUPPORTED:
                raise
    os.fsync(descriptor)
