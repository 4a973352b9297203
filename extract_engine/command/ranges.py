"""Ranges on the command line, such as 70:135 in samples or 0.7:1.4s in time."""

import re
from argparse import ArgumentTypeError
from dataclasses import dataclass

from ..core.labels import Band
from ..formats.recordings.options import TIME_UNITS

_PART = rf"\s*(\d{{1,15}}\.?\d*|\.\d+)\s*({'|'.join(TIME_UNITS)})?\s*"


@dataclass(frozen=True)
class Range:
    first: float
    second: float
    in_seconds: bool


def parse_range(text: str) -> Range:
    if match := re.fullmatch(f"{_PART}:{_PART}", text):
        first, first_unit, second, second_unit = match.groups()
        if unit := second_unit or first_unit:
            scales = TIME_UNITS[first_unit or unit], TIME_UNITS[unit]
            return Range(float(first) * scales[0], float(second) * scales[1], in_seconds=True)
        if first.isdecimal() and second.isdecimal():
            return Range(int(first), int(second), in_seconds=False)
    raise ArgumentTypeError(
        f"'{text}' is not a range. Write whole samples as 70:135, or time as 0.7:1.4s"
    )


def parse_length(text: str) -> Range:
    """A range from 0."""
    try:
        return parse_range(f"0:{text}")
    except ArgumentTypeError:
        message = f"'{text}' is not a length. Write whole samples as 30, or time as 0.5s"
        raise ArgumentTypeError(message) from None


def parse_epoch(text: str) -> Range:
    if not (length := parse_length(text)).second:
        raise ArgumentTypeError("an epoch must be longer than 0")
    return length


def parse_band(text: str) -> Band:
    match = re.fullmatch(r"\s*(\d{1,15}\.?\d*)\s*:\s*(\d{1,15}\.?\d*)\s*", text)
    if match and float(match[1]) < float(match[2]):
        return float(match[1]), float(match[2])
    raise ArgumentTypeError(f"'{text}' is not a band. Write it in Hz, the lower first: 2000:8000")
