"""From a time column to a clock and a rate."""

from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ....core.arrays import Floats
from ....core.recording import Clock
from ....errors import InputError
from ..cells.stamps import later_stamp
from ..options import TIME_UNITS
from ..table import Table, counted
from .column import BLOCK_ROWS, TimeColumn
from .order import in_time_order, unwrapped
from .units import (
    Steps,
    epoch_unit,
    is_day_number,
    likely_unit,
    named_unit,
    tick_from_rate,
    usual_step,
)

PAUSE_STEPS = 5  # a step this many times the usual one is a pause
RATE_TOLERANCE = 0.1
# Wireless sensors send samples in packets, and are stamped on arrival at least this often.
LONGEST_PACKET_SECONDS = 0.5
EVEN_SECONDS = 2  # bunched stamps that drift are evened out over stretches of this length
LONGEST_STAMP = 64


def without_untimed_rows(table: Table, time: TimeColumn) -> tuple[Table, TimeColumn]:
    if time.instants.null_count() == 0:
        return table, time
    filled = pl.DataFrame({c.name: c.cells.is_not_null() for c in table.columns}).sum_horizontal()
    if len(lost := (time.instants.is_null() & (filled > 0)).arg_true()):
        table.warnings.append(
            f"Left out {counted(len(lost), 'row')} with no valid time, first at "
            f"{table.place(lost[0])}."
        )
    rows = time.instants.is_not_null().arg_true().to_numpy()
    return table.take(rows), time.take(rows)


def build_clock(table: Table, time: TimeColumn) -> tuple[Table, Clock]:
    """The table in the order of time and with its rate, and its clock."""
    seconds = _since_first(time)
    tick, unit = 1e-9, None
    if time.kind == "number":
        seconds = unwrapped(seconds, time.instants[0], table)
        tick, unit = _tick(seconds, time, table)
    seconds *= tick
    rows, seconds = in_time_order(seconds, time, table)
    stamps = time.stamps
    if rows is not None:
        table, stamps = table.take(rows), stamps.gather(rows)
    seconds -= seconds[0]
    seconds, rate = _sampling(seconds, table)
    step = 1 / rate if rate else usual_step(seconds)
    seconds = np.append(seconds, seconds[-1] + step)
    try:
        end = later_stamp(stamps[-1], step, tick=tick, order=time.date_order)
    except ArithmeticError:
        raise InputError(
            f"The times in '{time.name}' are out of range. Set the time column or its unit."
        ) from None
    clock = Clock(time.name, _as_bytes(stamps, end), seconds, tick, time.date_order)
    used = replace(table.options, time_column=time.name, time_unit=unit, date_order=time.date_order)
    return replace(table, rate=rate, options=used), clock


def _as_bytes(stamps: pl.Series, end: str) -> NDArray[np.bytes_]:
    blocks = {first: stamps.slice(first, BLOCK_ROWS) for first in range(0, len(stamps), BLOCK_ROWS)}
    width = max(
        len(end.encode()), *(own.str.len_bytes().to_numpy().max() for own in blocks.values())
    )
    if width > LONGEST_STAMP:
        raise InputError(f"A time is {width:,} characters long. Choose another time column.")
    texts = np.empty(len(stamps) + 1, f"S{width}")
    for first, block in blocks.items():
        texts[first : first + len(block)] = block.cast(pl.Binary).to_numpy()
    texts[-1] = end.encode()
    return texts


def _since_first(time: TimeColumn) -> Floats:
    """Subtract before rounding to floats, which hold an epoch time only to 0.2 µs."""
    is_rounded = time.instants.dtype.is_float() and epoch_unit(time.instants[0])
    origin = time.stamps.head(1).cast(pl.Decimal(38, 9), strict=False)
    ticks = np.empty(len(time.instants))
    for first in range(0, len(ticks), BLOCK_ROWS):
        numbers = time.instants.slice(first, BLOCK_ROWS).to_numpy()
        block = numbers.astype(float) - float(time.instants[0])
        if is_rounded:
            stamps = time.stamps.slice(first, BLOCK_ROWS).cast(origin.dtype, strict=False)
            exact = (stamps - origin).cast(pl.Float64)
            block = block if exact.null_count() else exact.to_numpy()
        elif np.abs(block).max() <= 2**62:
            block = numbers - time.instants[0]
        ticks[first : first + BLOCK_ROWS] = block
    return ticks


def _tick(ticks: Floats, time: TimeColumn, table: Table) -> tuple[float, str | None]:
    """Seconds in one unit of a numeric column, and the unit's name if it has one."""
    # Milliseconds since 1970 are sometimes headed "s", so the finer of the two wins.
    hints = named_unit(time.unit) or named_unit(time.name), epoch_unit(time.instants[0])
    unit = min(filter(None, hints), key=TIME_UNITS.__getitem__, default=None)
    unit = table.options.time_unit or unit
    if unit is None and (rate := table.options.rate or table.rate):
        tick = tick_from_rate(ticks, rate)
        return tick, next((name for name, size in TIME_UNITS.items() if size == tick), None)
    if unit is None:
        steps = Steps(np.sort(ticks[:BLOCK_ROWS]))
        is_days = is_day_number(time.name, time.stamps.head(10).to_list())
        unit = "d" if is_days else likely_unit(steps, time.name)
        if steps.usual >= 1 or unit == "d" or not table.column(time.name).is_named:
            table.warnings.append(
                f"'{time.name}' was read as time in {unit}, as it names no unit. If that is "
                "wrong, set the time unit, the rate or the time column."
            )
    return TIME_UNITS[unit], unit


def _sampling(seconds: Floats, table: Table) -> tuple[Floats, float | None]:
    """Times that rise strictly, and the rate, or None if the steps have no usual size."""
    given = table.options.rate or table.rate
    if seconds[-1] == 0:
        return np.arange(len(seconds)) / (given or 1), given
    steps = Steps(seconds)
    if steps.repeats:
        table.warnings.append(
            f"{counted(steps.repeats, 'time stamp')} repeated the one before. The samples were "
            "kept, and spread out in time."
        )
    if (is_bunched := _is_bunched(steps)) or steps.repeats:
        seconds = _evened(seconds, given) if is_bunched else _spread(seconds)
        steps = Steps(seconds)
    if given and not _agrees(given, steps.usual, steps.sizes.mean()):
        if table.options.rate:
            table.warnings.append("The given rate overrides the time column, which disagrees.")
            return np.arange(len(seconds)) / given, given
        table.warnings.append(f"The time column overrides the stated rate of {given:g} Hz.")
        given = None
    if given is None and _is_uneven(steps):
        return seconds, None
    return seconds, given or _rate(steps)


def _is_uneven(steps: Steps) -> bool:
    return steps.longer_than(PAUSE_STEPS * steps.usual) > max(1, 0.05 * (len(steps.sizes) + 1))


def _is_bunched(steps: Steps) -> bool:
    """Taken evenly, but stamped on arrival or by a clock that is too coarse."""
    count, pauses = len(steps.sizes), steps.longer_than(LONGEST_PACKET_SECONDS)
    if count <= 50 or pauses > (count - steps.repeats) / 200:
        return False
    return steps.repeats > 0.05 * count or _is_uneven(steps)


def _agrees(rate: float, *steps: float) -> bool:
    return any(abs(rate * step - 1) < RATE_TOLERANCE for step in steps)


def _evened(seconds: Floats, rate: float | None) -> Floats:
    """Even steps between pauses, as far as that keeps each sample near its stamp."""
    rows, spread = np.arange(len(seconds)), _spread(seconds)
    pauses = np.flatnonzero(np.diff(seconds) > LONGEST_PACKET_SECONDS)
    if rate and len(pauses) == 0 and _agrees(rate, seconds[-1] / rows[-1]):
        return rows / rate
    knots = np.unique([0, *pauses, *(pauses + 1), rows[-1]])
    even = np.interp(rows, knots, spread[knots] if len(pauses) else seconds[knots])
    own, step = Steps(spread), usual_step(even)
    if not _is_uneven(own) and abs(own.usual / step - 1) < 0.02:
        return spread
    if np.abs(even - seconds).max() > LONGEST_PACKET_SECONDS:
        knots = np.union1d(knots, rows[:: max(1, round(EVEN_SECONDS / step))])
        return np.asarray(np.interp(rows, knots, spread[knots]))
    return np.asarray(even)


def _spread(seconds: Floats) -> Floats:
    """Space the samples that share a stamp over the time until the next one."""
    starts = np.flatnonzero(np.diff(seconds, prepend=-1))
    sizes = np.diff(starts, append=len(seconds))
    resolution = usual_step(seconds)
    room = np.minimum(np.diff(seconds[starts], append=np.inf), 1.5 * resolution)
    room[-1] = resolution
    steps = room / sizes
    if len(starts) > 2:  # the first and last stamps are shared by only a part of their samples
        usual = resolution / np.median(sizes)
        steps[-1] = min(steps[-1], usual)
    within = np.arange(len(seconds)) - np.repeat(starts, sizes)
    return seconds + within * np.repeat(steps, sizes)


def _rate(steps: Steps) -> float:
    """The usual rate, with no more digits than the stamps can vouch for."""
    step, near = steps.usual, steps.near(steps.usual)
    doubt = np.clip(np.ptp(near) / near.sum(), 1e-11, 5e-4)
    roundings = (
        1 / float(f"{step:.{digits}e}") if step > 1 else float(f"{1 / step:.{digits}e}")
        for digits in range(17)
    )
    return next(rate for rate in roundings if abs(rate * step - 1) <= doubt)
