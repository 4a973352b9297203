"""Put rows in the order of time, mending the jumps that a clock makes by itself."""

import numpy as np

from ....core.arrays import Floats, Ints
from ..cells.stamps import NANOSECONDS, zone_seconds
from ..table import Table, counted
from .column import TimeColumn
from .units import usual_step

HOUR, DAY = 3600, 86_400
CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)
# Sorting that cuts the rows into more pieces than this for each step back would mix two passes.
PIECES_PER_STEP_BACK = 8
SHORTEST_WRAP, WRAP_STEPS = 2**15, 5


def in_time_order(seconds: Floats, time: TimeColumn, table: Table) -> tuple[Ints | None, Floats]:
    """The rows in order, or None if they are; and their times, which then never fall."""
    if (seconds[1:] >= seconds[:-1]).all():
        return None, _without_clock_changes(seconds, range(len(seconds)), time, table)
    rows = np.arange(len(seconds))
    steps = np.diff(seconds)
    if np.count_nonzero(steps < 0) > 2 * np.count_nonzero(steps > 0):
        rows = rows[::-1]
        table.warnings.append("The rows ran from newest to oldest and were reversed.")
    seconds = seconds[rows]
    if time.kind == "time of day":
        seconds = past_midnight(seconds)
    seconds = _without_clock_changes(seconds, rows, time, table)

    back = np.flatnonzero(np.diff(seconds) < 0) + 1
    if len(back) == 0:
        return rows, seconds
    where = f"{counted(len(back), 'time')}, first at {table.place(rows[back[0]])}"
    order = np.argsort(seconds, kind="stable")
    if np.count_nonzero(np.diff(order) != 1) > PIECES_PER_STEP_BACK * len(back):
        table.warnings.append(f"The clock starts again {where}. The rows were kept in order.")
        steps = np.diff(seconds, prepend=seconds[0])
        steps[back] = usual_step(seconds)
        return rows, np.cumsum(steps)
    table.warnings.append(f"The time steps back {where}. The rows were sorted by time.")
    return rows[order], seconds[order]


def unwrapped(ticks: Floats, first: float, table: Table) -> Floats:
    """A chip's clock returns to 0 when its bits are used up."""
    back = np.flatnonzero(ticks[1:] < ticks[:-1])
    if not 0 < len(back) < len(ticks) / 4:
        return ticks
    period = 2.0 ** np.ceil(np.log2(max(ticks.max() + first, ticks.max() - ticks.min(), 1) + 1))
    steps = ticks[back + 1] - ticks[back] + period
    wraps = back[(steps > 0) & (steps < min(WRAP_STEPS * usual_step(ticks), period / 16))]
    if period < SHORTEST_WRAP or len(wraps) == 0:
        return ticks
    table.warnings.append(
        f"The clock overflows {counted(len(wraps), 'time')}, first at "
        f"{table.place(wraps[0] + 1)}, and was continued."
    )
    return np.asarray(ticks + period * np.searchsorted(wraps, np.arange(len(ticks))))


def past_midnight(seconds: Floats) -> Floats:
    steps = np.diff(seconds, prepend=seconds[0])
    return seconds + DAY * np.cumsum(steps < -DAY / 2)


def _without_clock_changes(
    seconds: Floats, rows: Ints | range, time: TimeColumn, table: Table
) -> Floats:
    """Undo daylight saving in local stamps: a step that is off by an hour, on a Sunday night."""
    if time.kind != "date" or zone_seconds(time.stamps[0]) is not None:
        return seconds
    step = usual_step(seconds)
    surplus = np.diff(seconds) - step
    for index in np.flatnonzero(np.abs(np.abs(surplus) - HOUR) < min(max(step, 2), HOUR) / 2):
        row = int(rows[index + 1])
        local = time.instants[row] // NANOSECONDS
        month = int(np.datetime64(local, "s").astype("datetime64[M]").astype(int)) % 12 + 1
        is_sunday = local // DAY % 7 == 3
        if is_sunday and month in CLOCK_CHANGE_MONTHS and local % DAY < 5 * HOUR:
            seconds[index + 1 :] -= np.sign(surplus[index]) * HOUR
            table.warnings.append(
                f"The clock moves by an hour at {table.place(row)}. This was taken for a "
                "daylight-saving change; exported times stay as the file has them."
            )
    return seconds
