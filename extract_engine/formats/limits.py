"""How large a recording may be. Each limit is checked before the memory is spent."""

import sys
from collections.abc import Iterator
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
MAX_PATTERN_BYTES = GIGABYTE // 4
# While a file is read: a value as a cell and in the array, and a row's time in its several forms.
BYTES_A_VALUE, BYTES_A_ROW = 20, 24
SMALL_BYTES = 2**24  # not worth asking the system about
SPARE_BYTES = 2**28  # for threads, and for whatever else the process is doing
SPLIT_IT = "Split it into shorter recordings"


def check_bytes(size: int, limit: int, subject: str, remedy: str = SPLIT_IT) -> None:
    if size > limit:
        raise InputError(
            f"{subject} is larger than the limit of {limit / GIGABYTE:g} GB. {remedy}."
        )


def check_memory(size: float, remedy: str = SPLIT_IT) -> None:
    """A library written in Rust ends the whole process when it is denied memory."""
    if size > SMALL_BYTES and size > (free := max(0, free_memory() - SPARE_BYTES)):
        could_fit = size + SPARE_BYTES < min([psutil.virtual_memory().total, *_left_under_caps()])
        raise InputError(
            f"Reading the file takes at least {size / GIGABYTE:.2g} GB of memory, and "
            f"{free / GIGABYTE:.2g} GB are free. {remedy}{', or close other programs' * could_fit}."
        )


def free_memory() -> int:
    return int(min([psutil.virtual_memory().available, *_left_under_caps()]))


def _left_under_caps() -> Iterator[int]:
    """Those of the process and of its container, which no other program has a share in."""
    if sys.platform == "linux":
        import resource

        used = psutil.Process().memory_info()
        for kind, own in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
            if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield cap - own
        with suppress(OSError, ValueError):
            yield int(Path("/sys/fs/cgroup/memory.max").read_text()) - used.rss


def check_text(size: int, lines: int, columns: int) -> None:
    """Before a table of text is parsed, with `size` of its bytes still to be loaded."""
    check_shape(lines, columns)
    check_memory(size + lines * (BYTES_A_ROW + columns * BYTES_A_VALUE))


def check_shape(
    samples: int, channels: int, bytes_each: int = BYTES_A_VALUE, remedy: str = SPLIT_IT
) -> None:
    if channels > MAX_CHANNELS:
        raise InputError(
            f"The file has {channels:,} columns, and the limit is {MAX_CHANNELS:,}. Save it with "
            "one row for each sample, and only the channels that matter."
        )
    if samples * channels > MAX_VALUES:
        raise InputError(
            f"The file holds {samples:,} × {channels:,} values, and the limit is {MAX_VALUES:,}. "
            f"{remedy}."
        )
    check_memory(samples * channels * bytes_each, remedy)
