"""How large a recording may be. Each limit is checked before the memory is spent."""

import sys
from contextlib import suppress
from pathlib import Path

import psutil

from ..errors import InputError

GIGABYTE = 2**30
MAX_FILE_BYTES = 4 * GIGABYTE
MAX_UNPACKED_BYTES = 4 * GIGABYTE
MAX_CHANNELS = 4096
MAX_VALUES = 2**30  # samples × channels: 8 GB in memory
MAX_LABEL_FILE_BYTES = GIGABYTE
# While a file is read: a value as a cell and in the array, and a row's time in its several forms.
BYTES_A_VALUE, BYTES_A_ROW = 20, 24
SMALL_BYTES = 2**24  # not worth asking the system about
SPARE_BYTES = 2**28  # for threads, and for whatever else the process is doing
TOO_LITTLE_MEMORY = "Split it into shorter recordings, or close other programs."


def check_bytes(size: int, limit: int, subject: str) -> None:
    if size > limit:
        raise InputError(
            f"{subject} is larger than the limit of {limit / GIGABYTE:g} GB. "
            "Split it into shorter recordings."
        )


def check_memory(size: float) -> None:
    """A library written in Rust ends the whole process when it is denied memory."""
    if size > SMALL_BYTES and size > (free := max(0, free_memory() - SPARE_BYTES)):
        raise InputError(
            f"Reading the file takes at least {size / GIGABYTE:.2g} GB of memory, and "
            f"{free / GIGABYTE:.2g} GB are free. {TOO_LITTLE_MEMORY}"
        )


def free_memory() -> int:
    """The least that the machine, a container and the process's own caps have left."""
    free = [psutil.virtual_memory().available]
    if sys.platform == "linux":
        import resource

        used = psutil.Process().memory_info()
        for kind, own in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
            if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                free.append(cap - own)
        with suppress(OSError, ValueError):
            free.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - used.rss)
    return int(min(free))


def check_text(size: int, lines: int, columns: int) -> None:
    """Before a table of text is parsed, with `size` of its bytes still to be loaded."""
    check_shape(lines, columns)
    check_memory(size + lines * (BYTES_A_ROW + columns * BYTES_A_VALUE))


def check_shape(samples: int, channels: int, bytes_each: int = BYTES_A_VALUE) -> None:
    if channels > MAX_CHANNELS:
        raise InputError(
            f"The file has {channels:,} columns, and the limit is {MAX_CHANNELS:,}. Save it with "
            "one row for each sample, and only the channels that matter."
        )
    if samples * channels > MAX_VALUES:
        raise InputError(
            f"The file holds {samples:,} × {channels:,} values, and the limit is {MAX_VALUES:,}. "
            "Split it into shorter recordings."
        )
    check_memory(samples * channels * bytes_each)
