"""The unit of a numeric time column."""

import math
import re

import numpy as np

from ....core.arrays import Floats
from ..options import TIME_UNITS
from ..table import words

# 1990 to 2050. A wider range would take nanoseconds since a phone's start for a date.
EPOCH_SECONDS = (6.3e8, 2.53e9)
DAY_NUMBERS = ((32_874, 54_789), (726_834, 748_749))  # of spreadsheets, and of MATLAB
ROUND_SECONDS = (1, 2, 3, 5, 6, 10, 12, 15, 30)  # at which slow loggers run, with whole minutes
_UNIT_WORDS = {
    "ns": r"ns|nsecs?|nanos|nano ?sec(ond)?s?",
    "us": r"[uμ]s|usecs?|micros|micro ?sec(ond)?s?",
    "ms": r"ms|msecs?|millis|milli ?sec(ond)?s?",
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


def is_day_number(name: str, stamps: list[str]) -> bool:
    """A time of day makes a fraction that does not end, unlike seconds."""
    has_long_fraction = any(len(stamp.partition(".")[2].rstrip("0")) >= 8 for stamp in stamps)
    is_recent = any(earliest < float(stamps[0]) < latest for earliest, latest in DAY_NUMBERS)
    return is_recent and ("date" in words(name) or has_long_fraction)


def likely_unit(steps: "Steps", name: str) -> str:
    """For a clock that names none. People choose round seconds; a chip counts milliseconds."""
    if (step := steps.usual) >= 1e5:
        return "ns"  # as phones count, rather than a day or more
    is_chip = re.search(r"stamp|timer|tick", words(name)) is not None
    rounds = [60 * max(1, round(step / 60)), *([] if is_chip else ROUND_SECONDS)]
    if step < 1.5 or not (steps.is_steady or is_chip):
        return "s"
    if any(abs(step - own) < min(0.01 * own, 0.5) for own in rounds):
        return "s"
    return "ms" if step < 1500 else "us"


class Steps:
    """The steps between times, sorted once so that no question about them copies them again."""

    def __init__(self, times: Floats) -> None:
        self.sizes = np.diff(times)
        self.sizes.sort()
        self.repeats = self.up_to(0)
        rising = self.sizes[self.repeats :]
        median = float(rising[(len(rising) - 1) // 2]) if len(rising) else 1.0
        # Rounded stamps alternate between two steps, neither of which is the true one.
        near = self.near(median)
        self.is_steady = len(near) >= 0.9 * len(rising) > 0
        self.usual = float(near.mean()) if self.is_steady else median

    def up_to(self, size: float) -> int:
        return int(np.searchsorted(self.sizes, size, "right"))

    def longer_than(self, size: float) -> int:
        return len(self.sizes) - self.up_to(size)

    def near(self, size: float) -> Floats:
        return self.sizes[self.up_to(0.49 * size) : self.up_to(1.51 * size)]


def usual_step(times: Floats) -> float:
    """The median step between different times, refined by its neighbours if they are many."""
    return Steps(np.asarray(times, float)).usual


def tick_from_rate(ticks: Floats, rate: float) -> float:
    """Seconds in a unit of a device's own clock: a known unit, if the rate agrees with one."""
    steps = np.abs(np.diff(ticks))
    repeats = max(1, len(steps)) / max(1, int(np.count_nonzero(steps)))
    tick = repeats / (rate * usual_step(np.cumsum(steps)))
    known = [*TIME_UNITS.values(), 10.0 ** round(math.log10(tick))]
    return next((unit for unit in known if abs(tick / unit - 1) < 0.05), tick)
