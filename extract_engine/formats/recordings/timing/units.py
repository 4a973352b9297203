"""The unit of a numeric time column."""

import math
import re

import numpy as np

from ....core.arrays import Floats
from ..options import TIME_UNITS
from ..table import words

# 1990 to 2050. A wider range would take nanoseconds since a phone's start for a date.
EPOCH_SECONDS = (6.3e8, 2.53e9)
SPREADSHEET_DAYS = (32_874, 54_789)
_UNIT_WORDS = {
    "ns": r"ns|nanos|nano ?sec(ond)?s?",
    "us": r"[uμ]s|usec|micros|micro ?sec(ond)?s?",
    "ms": r"ms|msec|millis|milli ?sec(ond)?s?",
    "s": r"s|sec(ond)?s?",
    "min": r"min(ute)?s?",
    "h": r"h|hrs?|hours?",
    "d": r"days?",
}


def named_unit(name: str) -> str | None:
    """The unit in a name such as "time_ms" or "Elapsed (s)"."""
    spaced = words(name)
    found = (unit for unit, word in _UNIT_WORDS.items() if re.search(rf"\b({word})\b", spaced))
    return next(found, None)


def epoch_unit(number: float) -> str | None:
    """The unit in which a number is a recent date."""
    earliest, latest = EPOCH_SECONDS
    units = ("s", "ms", "us", "ns")
    return next((unit for unit in units if earliest < number * TIME_UNITS[unit] < latest), None)


def is_spreadsheet_date(name: str, stamps: list[str]) -> bool:
    """Days since 1900. A time of day makes a fraction that does not end, unlike seconds."""
    has_long_fraction = any(len(stamp.partition(".")[2].rstrip("0")) >= 8 for stamp in stamps)
    earliest, latest = SPREADSHEET_DAYS
    return earliest < float(stamps[0]) < latest and ("date" in words(name) or has_long_fraction)


def usual_step(times: Floats) -> float:
    """The median step between different times, refined by its neighbours if they are many."""
    steps = np.diff(times)
    steps = steps[steps > 0]
    if len(steps) == 0:
        return 1.0
    median = float(np.quantile(steps, 0.5, method="lower"))
    # Rounded stamps alternate between two steps, neither of which is the true one.
    near = steps[np.abs(steps - median) <= 0.51 * median]
    return float(near.mean()) if len(near) >= 0.9 * len(steps) else median


def tick_from_rate(ticks: Floats, rate: float) -> float:
    """Seconds in a unit of a device's own clock: a known unit, if the rate agrees with one."""
    steps = np.abs(np.diff(ticks))
    repeats = len(steps) / max(1, int(np.count_nonzero(steps)))
    tick = repeats / (rate * usual_step(np.cumsum(steps)))
    known = [*TIME_UNITS.values(), 10.0 ** round(math.log10(tick))]
    return next((unit for unit in known if abs(tick / unit - 1) < 0.05), tick)
