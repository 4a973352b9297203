"""Read and write files, with errors that a user can act on."""

import os
import re
import secrets
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import IO

from ..errors import InputError
from .limits import SPLIT_IT, check_bytes, check_memory

Content = bytes | Callable[[IO[bytes]], object]  # what is large writes itself, piece by piece


def as_path(path: str | PathLike[str]) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"Give the path of a file, not a {type(path).__name__}.")
    return Path(path)


@contextmanager
def opened(path: str | PathLike[str], limit: int) -> Iterator[IO[bytes]]:
    try:
        check_bytes(as_path(path).stat().st_size, limit, "The file")
        with Path(path).open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def read_file(path: str | PathLike[str], limit: int) -> bytes:
    with opened(path, limit) as file:
        check_memory(2 * Path(path).stat().st_size)
        data = file.read() if Path(path).is_file() else file.read(limit + 1)
    check_bytes(len(data), limit, "The file")
    return data


def write_content(output: IO[bytes], content: Content) -> None:
    if callable(content):
        content(output)
    else:
        output.write(content)


def write_zip(files: dict[str, Content], output: IO[bytes]) -> None:
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)  # undated: the same labels, the same file
            member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
            with archive.open(member, "w", force_zip64=callable(content)) as file:
                write_content(file, content)


def write_file(path: str | PathLike[str], content: Content) -> None:
    """Replace the file in one step, so that an interruption never leaves half of it."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            with target.open("wb") as file:
                write_content(file, content)
        else:
            _replace(target.resolve(), content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error


@contextmanager
def reading(format_name: str) -> Iterator[None]:
    """Report whatever another library raises on a damaged file as bad input."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise out_of_memory() from None
    except BaseException as error:  # a panic in a Rust reader is no Exception
        cause = re.sub(r"\[Errno \d+\] |Error opening <.*?>: |: '<none>'", "", str(error))
        raise InputError(
            f"The file looks like {format_name} but cannot be read: {cause[:200].rstrip('.')}. "
            "It may be cut off or damaged. Export it again, or save it as CSV."
        ) from error


def out_of_memory() -> InputError:
    return InputError(f"Reading the file takes more memory than is free. {SPLIT_IT}.")


def _replace(target: Path, content: Content) -> None:
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            write_content(file, content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
