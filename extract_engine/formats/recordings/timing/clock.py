"""From a time column to a clock and a rate."""

from dataclasses import replace

import numpy as np
import polars as pl

from ....core.arrays import Floats
from ....core.recording import Clock
from ....errors import InputError
from ..cells.stamps import later_stamp
from ..options import TIME_UNITS
from ..table import Table, counted
from .column import TimeColumn
from .order import in_time_order
from .units import epoch_unit, is_spreadsheet_date, named_unit, tick_from_rate, usual_step

PAUSE_STEPS = 5  # a step this many times the usual one is a pause
RATE_TOLERANCE = 0.1
# Wireless sensors send samples in packets, and are stamped on arrival at least this often.
LONGEST_PACKET_SECONDS = 0.5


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
    ticks = _since_first(time)
    tick, unit = _tick(ticks, time, table) if time.kind == "number" else (1e-9, None)
    rows, seconds = in_time_order(ticks * tick, time, table)
    table = table.take(rows)
    seconds, rate = _sampling(seconds - seconds[0], table)
    step = 1 / rate if rate else usual_step(seconds)

    stamps = time.stamps.gather(rows)
    try:
        end = later_stamp(stamps[-1], step, tick=tick, order=time.date_order)
    except ArithmeticError:
        raise InputError(
            f"The times in '{time.name}' are out of range. Set the time column or its unit."
        ) from None
    texts = stamps.append(pl.Series([end])).cast(pl.Binary).to_numpy().astype(np.bytes_)
    clock = Clock(time.name, texts, np.append(seconds, seconds[-1] + step), tick, time.date_order)
    used = replace(table.options, time_column=time.name, time_unit=unit, date_order=time.date_order)
    return replace(table, rate=rate, options=used), clock


def _since_first(time: TimeColumn) -> Floats:
    """Subtract before rounding to floats, which hold an epoch time only to 0.2 µs."""
    if time.instants.dtype.is_float() and epoch_unit(time.instants[0]):
        exact = time.stamps.cast(pl.Decimal(38, 9), strict=False)
        if exact.null_count() == 0:
            return (exact - exact.head(1)).cast(pl.Float64).to_numpy()
    numbers = time.instants.to_numpy()
    rough = numbers.astype(float) - float(numbers[0])
    return np.asarray(rough if np.abs(rough).max() > 2**62 else numbers - numbers[0], float)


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
        step = usual_step(np.sort(ticks))
        unit = "ns" if step >= 1e5 else "s"  # as phones count, rather than a day or more
        unit = "d" if is_spreadsheet_date(time.name, time.stamps.head(10).to_list()) else unit
        if step >= 1 or unit == "d" or not table.column(time.name).is_named:
            table.warnings.append(
                f"'{time.name}' was read as time in {unit}, as it names no unit. If that is "
                "wrong, set the time unit, the rate or the time column."
            )
    return TIME_UNITS[unit], unit


def _sampling(seconds: Floats, table: Table) -> tuple[Floats, float | None]:
    """Times that rise strictly, and the rate, or None if the steps have no usual size."""
    given = table.options.rate or table.rate
    steps = np.diff(seconds)
    if seconds[-1] == 0:
        return np.arange(len(seconds)) / (given or 1), given
    repeats = int(np.count_nonzero(steps == 0))
    is_bunched = repeats > 0.05 * len(steps) or _is_uneven(seconds)
    if is_bunched and steps.max() <= LONGEST_PACKET_SECONDS and len(steps) > 50:
        seconds = _evened(seconds, given)
    elif repeats:
        seconds = _spread(seconds)
    if repeats:
        table.warnings.append(
            f"{counted(repeats, 'time stamp')} repeated the one before. The samples were kept, "
            "and spread out in time."
        )
    if given and not _agrees(given, seconds):
        if table.options.rate:
            table.warnings.append("The given rate overrides the time column, which disagrees.")
            return np.arange(len(seconds)) / given, given
        table.warnings.append(f"The time column overrides the stated rate of {given:g} Hz.")
        given = None
    if given is None and _is_uneven(seconds):
        return seconds, None
    return seconds, given or _rate(seconds)


def _is_uneven(seconds: Floats) -> bool:
    pauses = np.count_nonzero(np.diff(seconds) > PAUSE_STEPS * usual_step(seconds))
    return bool(pauses > max(1, 0.05 * len(seconds)))


def _agrees(rate: float, seconds: Floats) -> bool:
    steps = usual_step(seconds), seconds[-1] / (len(seconds) - 1)
    return any(abs(rate * step - 1) < RATE_TOLERANCE for step in steps)


def _evened(seconds: Floats, rate: float | None) -> Floats:
    """Samples that were taken evenly but stamped in bunches."""
    even = np.linspace(0, seconds[-1], len(seconds))
    if rate and _agrees(rate, even):
        return np.arange(len(seconds)) / rate
    if np.abs(even - seconds).max() > LONGEST_PACKET_SECONDS:
        return _spread(seconds)
    spread = _spread(seconds)
    return even if _is_uneven(spread) else spread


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


def _rate(seconds: Floats) -> float:
    """The usual rate, with no more digits than the stamps can vouch for."""
    step = usual_step(seconds)
    steps = np.diff(seconds)
    near = steps[np.abs(steps - step) <= 0.51 * step]
    doubt = np.clip(np.ptp(near) / near.sum(), 1e-11, 5e-4)
    roundings = (
        1 / float(f"{step:.{digits}e}") if step > 1 else float(f"{1 / step:.{digits}e}")
        for digits in range(17)
    )
    return next(rate for rate in roundings if abs(rate * step - 1) <= doubt)
