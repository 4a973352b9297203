"""An event length as the annotator types it."""

import math

from ..core.arrays import Interval
from ..core.hints import check_length, length_around
from ..errors import InputError


def typed_length(
    shortest: str | None, longest: str | None, per_unit: float, samples: int
) -> Interval | None:
    """In samples, of which one typed unit holds `per_unit`. A lone number is a typical length."""
    sizes = [_number(text) * per_unit for text in (shortest, longest) if text and text.strip()]
    if not sizes:
        return None
    if len(sizes) == 1:
        return check_length(length_around(sizes[0]), samples, has_example=True)
    return check_length([max(1, round(size)) for size in sizes], samples, has_example=True)


def typed_count(text: str | None) -> int | None:
    if not text or not text.strip():
        return None
    count = _number(text)
    if not count.is_integer():
        raise InputError(f"The count must be a whole number, not {text}.")
    return int(count)


def length_text(samples: int, per_unit: float) -> str:
    """The shortest text that reads back as the same number of samples."""
    for digits in range(12):
        value = round(samples / per_unit, digits)
        if round(value * per_unit) == samples:
            break
    return f"{value:.{digits}f}"


def duration_text(samples: float, rate: float | None) -> str:
    if rate is None:
        return f"{samples:,.0f} sample{'s' * (round(samples) != 1)}"
    seconds = samples / rate
    for unit, size in (("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.3g} s"


def _number(text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 < value < 1e15:
        raise InputError(f"“{text}” is not a number above 0.")
    return value
