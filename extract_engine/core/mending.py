"""Undo habits of sensors that would drown every event: fill values, wraps and changes of sign."""

import numpy as np

from .arrays import Floats, spread_evenly
from .kernels import kernel

FAR = 10  # times the range of all other values
MOST_FILL_VALUES = 3
LARGEST = (2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1)
TURNS = (360, 2 * np.pi)


def mend(column: Floats) -> None:
    """In place."""
    for _ in range(MOST_FILL_VALUES):
        lowest, low, high, highest = _extremes(column)
        if 0 < FAR * (highest - low) < low - lowest:
            column[column == lowest] = np.nan
        elif 0 < FAR * (high - lowest) < highest - high:
            # A switch that is on may saturate, and is pulled in. No sensor reads so far beyond.
            is_fill = _is_fill(highest) or highest - high > FAR**3 * (high - lowest)
            column[column == highest] = np.nan if is_fill else high + (high - lowest) / 2
        else:
            break
    for turn in TURNS:
        if 0.97 * turn < highest - lowest <= turn:
            _unwrap(column, turn, lowest)


def _is_fill(value: float) -> bool:
    """Such as 9999 and 1e8, or the largest number of 16 or 32 bits."""
    is_round = value > 99 and any(np.log10(value + one) % 1 == 0 for one in (0, 1))
    return is_round or value in LARGEST


def quaternion_signs(table: Floats, numeric: list[int]) -> dict[int, Floats]:
    """For four channels in a row that make a unit vector, the signs that keep it from jumping."""
    sampled = spread_evenly(table, 64)[:, numeric].astype(float).clip(-2, 2) ** 2
    signs: dict[int, Floats] = {}
    for first in range(len(numeric) - 3):
        sizes, channels = sampled[:, first : first + 4].sum(axis=1), numeric[first : first + 4]
        if np.mean(np.abs(sizes - 1) < 0.02) > 0.5 and channels[0] not in signs:
            own = table[:, channels]
            known = np.flatnonzero(np.abs((own.clip(-2, 2) ** 2).sum(axis=1) - 1) < 0.02)
            flips = np.ones(len(table))
            flips[known[1:]] = np.where(
                (own[known[1:]] * own[known[:-1]]).sum(axis=1) < -0.5, -1, 1
            )
            signs |= dict.fromkeys(channels, flips.cumprod())
    return signs


def _unwrap(column: Floats, turn: float, lowest: float) -> None:
    known = np.isfinite(column)
    angles = column[known]
    steps, unwrapped = np.abs(np.diff(angles)), np.unwrap(angles, period=turn)
    only_wraps = np.all((steps < turn / 4) | (steps > 3 * turn / 4))
    # A level that switches by about one turn stays at its two ends, and a wheel's turns are events.
    passes_between = np.mean(np.abs(angles - lowest - turn / 2) < 0.45 * turn) > 0.25
    if only_wraps and passes_between and np.ptp(unwrapped) < 2 * turn:
        column[known] = unwrapped


@kernel
def _extremes(column: Floats) -> tuple[float, float, float, float]:
    """The two lowest and the two highest distinct finite values, in rising order."""
    lowest, low, high, highest = np.inf, np.inf, -np.inf, -np.inf
    for value in column:
        if (value < low or value > high) and np.isfinite(value):
            if value != lowest:
                lowest, low = min(value, lowest), min(low, max(value, lowest))
            if value != highest:
                highest, high = max(value, highest), max(high, min(value, highest))
    return lowest, low, high, highest
