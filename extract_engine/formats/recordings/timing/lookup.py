"""Between a recording's samples and its times."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from ....core.arrays import Floats, Ints
from ....core.recording import Clock, Recording, time_text
from ....errors import InputError
from ..cells.stamps import (
    has_date,
    is_stamp,
    is_time_of_day,
    later_stamp,
    parse_dates,
    parse_times_of_day,
    possible_orders,
    zone_seconds,
)
from ..options import TIME_UNITS
from .clock import PAUSE_STEPS
from .column import LATEST
from .order import DAY, past_midnight
from .units import epoch_unit, usual_step


@dataclass(frozen=True)
class Timing:
    """One way to understand some times: as `values` on an axis that has each sample's time."""

    meaning: str
    values: Floats  # NaN where a text is no time
    axis: Floats | float  # a rate stands for an even axis from 0
    scale: float = 1.0  # of the axis, in one unit of the times as they were written

    def samples(self, values: Floats) -> Floats:
        """The sample that starts at each time. Times outside the recording continue the count."""
        axis = self.axis
        if not isinstance(axis, np.ndarray):
            return np.asarray(np.rint(values * axis))
        step = usual_step(axis)
        after = np.clip(np.searchsorted(axis, values), 1, len(axis) - 1)
        # Within a pause, a time belongs to the sample after it, however far off that is.
        is_before = values - axis[after - 1] < np.minimum(axis[after] - values, step / 2)
        beyond = np.minimum(values - axis[0], 0) + np.maximum(values - axis[-1], 0)
        return np.asarray(after - is_before + np.rint(beyond / step))


def pauses(recording: Recording) -> Ints:
    """The samples that come after a long pause."""
    if recording._clock is None or recording.rate is None:
        return np.zeros(0, np.int64)
    return np.flatnonzero(np.diff(recording._clock.seconds) * recording.rate > PAUSE_STEPS) + 1


def region_seconds(recording: Recording, start: int, end: int) -> tuple[float, float]:
    """Seconds from the first sample. A region that ends at a pause does not include the pause."""
    clock, rate = recording._clock, recording.rate
    if clock is not None:
        if rate and _ends_at_pause(clock, rate, start, end):
            return float(clock.seconds[start]), float(clock.seconds[end - 1]) + 1 / rate
        return float(clock.seconds[start]), float(clock.seconds[end])
    if rate is None:
        raise InputError(
            "This format needs seconds, and the recording has neither times nor a rate. Set the "
            "rate, or use the label CSV."
        )
    return start / rate, end / rate


def region_times(recording: Recording, start: int, end: int) -> tuple[str, str]:
    """Like `region_seconds`, but as text in the recording's own clock; "" if it has none."""
    clock, rate = recording._clock, recording.rate
    if clock is not None and rate and _ends_at_pause(clock, rate, start, end):
        last = time_text(recording, end - 1)
        after = later_stamp(last, 1 / rate, tick=clock.tick, order=clock.date_order)
        return time_text(recording, start), after
    return time_text(recording, start), time_text(recording, end)


def sample_at(recording: Recording, time: str) -> int:
    """The sample at a time that a user typed, on the recording's clock or from its start."""
    texts = pl.Series([time.strip()])
    for timing in (*clock_timings(recording, texts), *elapsed_timings(recording, texts)):
        if 0 <= (sample := timing.samples(timing.values)[0]) <= len(recording.values):
            return int(sample)
    raise InputError(f"'{time}' is not a time within the recording. Write it as the file does.")


def elapsed_timings(
    recording: Recording, texts: pl.Series, unit: str | None = None
) -> Iterator[Timing]:
    """The texts as time since the first sample."""
    axis = recording.rate if recording._clock is None else recording._clock.seconds
    if axis is None:
        return
    if is_time_of_day(example := _example(texts)):
        seconds = _seconds(parse_times_of_day(texts))
        yield Timing("time from the start", seconds, axis)
        if example.count(":") == 1:
            yield Timing("minutes and seconds from the start", seconds / 60, axis)
    elif example.startswith("1970-01-0"):  # MNE writes a recording with no date so
        yield Timing("time from the start", _seconds(parse_dates(texts, "ymd")), axis)
    else:
        scale = TIME_UNITS[unit or "s"]
        yield Timing(f"{unit or 'seconds'} from the start", numbers(texts) * scale, axis, scale)


def clock_timings(
    recording: Recording, texts: pl.Series, unit: str | None = None
) -> Iterator[Timing]:
    """The texts as times on the recording's own clock, the likeliest understanding first."""
    clock, start, example = recording._clock, recording._origin.start, _example(texts)
    axis: Floats | float
    if start and recording.rate and (is_stamp(example) or epoch_unit(numbers(texts)[0])):
        clock = Clock(
            "", np.array([start.encode()]), np.zeros(1), 1, "ymd" * has_date(start) or None
        )
        axis = recording.rate if recording._clock is None else recording._clock.seconds
        zero = begin = stamp_seconds(clock)[0]
    elif clock is not None:
        axis = stamp_seconds(clock)
        zero, begin = 0.0, axis[0]
    else:
        return
    for seconds, scale in _on_clock(clock, begin, texts, unit):
        yield Timing("the recording's times", seconds - zero, axis, scale)


def _on_clock(
    clock: Clock, begin: float, texts: pl.Series, unit: str | None
) -> Iterator[tuple[Floats, float]]:
    """The texts in seconds, and the seconds in one of their units."""
    example, first = _example(texts), clock.stamps[0].decode()
    zone = zone_seconds(first)
    if has_date(example):
        # A stamp without an offset is in the other side's local time, or else in UTC.
        shift = (zone_seconds(example) or 0) * (zone is None)
        shift -= (zone or 0) * (zone_seconds(example) is None)
        for order in sorted(possible_orders(example), key=lambda own: own != clock.date_order):
            seconds = _seconds(parse_dates(texts, order))
            if is_time_of_day(first):
                yield _next_after(begin, seconds + shift), 1.0
            yield from ((seconds + own, 1.0) for own in (shift, 0))
    elif is_time_of_day(example):
        yield _next_after(begin, _seconds(parse_times_of_day(texts)) - (zone or 0)), 1.0
    else:
        values = numbers(texts)
        known = unit or epoch_unit(values[0])
        own_scales = [1.0] if ":" in first or clock.date_order else [clock.tick, 1.0]
        yield from ((values * own, own) for own in ([TIME_UNITS[known]] if known else own_scales))


def numbers(texts: pl.Series) -> Floats:
    values = texts.cast(pl.Float64, strict=False).to_numpy()
    return np.where(np.abs(values) < LATEST, values, np.nan)


def _ends_at_pause(clock: Clock, rate: float, start: int, end: int) -> bool:
    return end > start and bool((clock.seconds[end] - clock.seconds[end - 1]) * rate > PAUSE_STEPS)


def _example(texts: pl.Series) -> str:
    return str(next(filter(None, texts), ""))


def _seconds(nanoseconds: pl.Series) -> Floats:
    return np.asarray(nanoseconds.to_numpy() / 1e9)


def stamp_seconds(clock: Clock) -> Floats:
    """The stamps in seconds. Where they repeat or go back, a time means its first occurrence."""
    stamps = pl.Series(np.asarray(clock.stamps)).cast(pl.String)
    if clock.date_order is not None:
        seconds = _seconds(parse_dates(stamps, clock.date_order))
    elif is_time_of_day(stamps[0]):
        seconds = past_midnight(_seconds(parse_times_of_day(stamps)))
    else:
        seconds = numbers(stamps) * clock.tick
    return np.asarray(np.fmax.accumulate(seconds))


def _next_after(begin: float, times_of_day: Floats) -> Floats:
    """When each time of day first comes round, from just before the recording's start."""
    start = begin - 1
    return np.asarray(start + (times_of_day - start) % DAY)
