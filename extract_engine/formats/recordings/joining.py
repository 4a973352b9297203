"""Put sensors that each have their own clock on that of the fastest."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ...core.arrays import Floats
from ...errors import InputError
from ..limits import check_shape
from .label_column import is_label_name
from .table import Column, Event, Table, counted, listed, unique_names, words
from .timing.clock import PAUSE_STEPS, build_clock, without_untimed_rows
from .timing.column import find_time
from .timing.lookup import stamp_seconds
from .timing.respelling import with_known_spellings
from .timing.units import usual_step

SAME_RATE = 0.95  # of two sensors this close in rate, the first gives the clock


@dataclass(frozen=True, eq=False)
class Stream:
    name: str
    table: Table
    seconds: Floats  # of each row, on a clock that the streams share
    time_names: list[str]

    @property
    def columns(self) -> list[Column]:
        own = (column for column in self.table.columns if column.name not in self.time_names)
        return [column for column in own if not column.unused and column.cells.count()]

    @property
    def is_events(self) -> bool:
        """Whether its rows are annotations, and no samples."""
        if re.search(r"\b(annotation|marker|label|event)s?$", words(self.name)):
            return any(not self.table.numbers(column).count() for column in self.columns)
        return False


def stream_of(name: str, table: Table) -> Stream:
    table = with_known_spellings(table)
    time, names = find_time(table)
    if time is None:
        raise InputError(f"'{name}' has no times by which to join it. Set the time column.")
    table, clock = build_clock(*without_untimed_rows(table, time))
    first = stamp_seconds(replace(clock, stamps=clock.stamps[:1]))[0]
    return Stream(name, table, first + clock.seconds[:-1], names)


def split_streams(parts: dict[str, Table]) -> list[Stream]:
    """The parts of one table, whose times all have one unit."""
    streams: list[Stream] = []
    for name, part in parts.items():
        unit = streams[0].table.options.time_unit if streams else part.options.time_unit
        own = replace(part, options=replace(part.options, time_unit=unit), warnings=[])
        streams.append(stream_of(name, own))
    return streams


def joined(streams: list[Stream], warnings: list[str]) -> Table:
    """The fastest stream's table, with the columns of all in their order."""
    signals = [stream for stream in streams if not stream.is_events] or streams
    rates = [(len(own.seconds) > 1) / usual_step(own.seconds) for own in signals]
    base = signals[int(np.argmax(np.array(rates) >= SAME_RATE * max(rates)))]
    uses = Counter(column.name for stream in signals for column in stream.columns)
    check_shape(len(base.seconds), uses.total())
    is_prefixed = any(count > 1 for count in uses.values())
    columns = [own for own in base.table.columns if own.name in base.time_names or own.unused]
    for stream in signals:
        for column in stream.columns:
            if is_label_name(column.name):
                if stream is base or uses[column.name] == 1:
                    columns.append(_on_clock(column, stream, base))
            else:
                name = stream.name if len(stream.columns) == 1 else f"{stream.name} {column.name}"
                own = _on_clock(column, stream, base)
                columns.append(replace(own, name=name, is_named=True) if is_prefixed else own)
    names = unique_names(column.name for column in columns)
    columns = [replace(own, name=name) for own, name in zip(columns, names, strict=True)]
    events = [own for stream in streams if stream not in signals for own in _events(stream, base)]
    warnings = [*warnings, *base.table.warnings, *_remarks(signals, base)]
    return replace(base.table, columns=columns, warnings=warnings, events=events)


def resampled(cells: pl.Series, own: Floats, wanted: Floats, *, is_state: bool) -> pl.Series:
    """The values at other times: missing before the first, after the last and within a pause."""
    step = usual_step(own)
    before = np.clip(np.searchsorted(own, wanted, "right") - 1, 0, len(own) - 1)
    gaps = np.diff(own, append=np.inf)[before]
    is_far = (np.abs(wanted - own[before]) > step) & (gaps > PAUSE_STEPS * step)
    is_far |= wanted < own[0] - step
    moved = cells.gather(before) if is_state else pl.Series(np.interp(wanted, own, cells))
    return moved.set(pl.Series(is_far), None)


def _on_clock(column: Column, stream: Stream, base: Stream) -> Column:
    if stream is base:
        return column
    numbers = stream.table.numbers(column)
    is_state = is_label_name(column.name) or 2 * numbers.count() < column.cells.count()
    cells = column.cells if is_state else numbers
    return replace(column, cells=resampled(cells, stream.seconds, base.seconds, is_state=is_state))


def _events(stream: Stream, base: Stream) -> list[Event]:
    texts = next(own.cells for own in stream.columns if not stream.table.numbers(own).count())
    times = (stream.seconds - base.seconds[0]).tolist()
    return [Event(text or "", time) for text, time in zip(texts, times, strict=True)]


def _remarks(streams: list[Stream], base: Stream) -> list[str]:
    others = [stream for stream in streams if stream is not base]
    if not others:
        return []
    remarks = [f"Interpolated to the times of {base.name}: {listed([own.name for own in others])}."]
    for stream in others:
        beyond = np.maximum(base.seconds[0] - stream.seconds, stream.seconds - base.seconds[-1])
        if lost := int(np.count_nonzero(beyond > usual_step(stream.seconds))):
            remarks.append(
                f"Left out {counted(lost, 'sample')} of {stream.name} from before or after "
                f"those of {base.name}."
            )
    return remarks[:10]
