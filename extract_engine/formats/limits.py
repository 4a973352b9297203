"""How large a recording may be. Each limit is checked before the memory is spent."""

from ..errors import InputError

GIGABYTE = 2**30
MAX_FILE_BYTES = 4 * GIGABYTE
MAX_UNPACKED_BYTES = 4 * GIGABYTE
MAX_CHANNELS = 4096
MAX_VALUES = 2**30  # samples × channels: 8 GB in memory
MAX_LABEL_FILE_BYTES = GIGABYTE


def check_bytes(size: int, limit: int, subject: str) -> None:
    if size > limit:
        raise InputError(
            f"{subject} is larger than the limit of {limit / GIGABYTE:g} GB. "
            "Split it into shorter recordings."
        )


def check_shape(samples: int, channels: int) -> None:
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
