"""Make a table of an instrument's signals, which each have a rate and a start."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ....errors import InputError
from ...limits import check_shape
from ..joining import resampled
from ..label_column import is_label_name
from ..options import ReadOptions
from ..report import NOT_CHOSEN
from ..table import Table, listed, named_columns, unique_names
from ..timing.column import may_hold_time
from .variables import Array, vector_cells

FEWER_CHANNELS = "Choose fewer channels"


class Signal(NamedTuple):
    name: str
    values: Array  # only its length counts if it is not needed
    rate: float
    is_state: bool = False  # so that no value lies between two of its own
    start: float = 0.0  # seconds after the earliest


def needed(names: Sequence[str], options: ReadOptions) -> list[bool]:
    """Which signals the options leave a use for."""
    roles = options.time_column, options.label_column, options.split_column, options.fraction_column
    chosen, unused = (
        {name.strip().casefold() for name in own if name}
        for own in ((*(options.channels or ()), *roles), options.unused or ())
    )
    return [
        name.casefold() in chosen
        or is_label_name(name)
        or may_hold_time(name)
        or not (options.channels or name.casefold() in unused)
        for name in unique_names(name.strip() for name in names)
    ]


def signal_table(signals: Sequence[Signal], format_name: str, options: ReadOptions) -> Table:
    """At the highest of their rates, from the first sample of any to the last."""
    signals = [own._replace(name=own.name.strip()) for own in signals if len(own.values)]
    if not signals:
        raise InputError("The file holds no signals. Open the one with the samples.")
    names, rate = [own.name for own in signals], max(own.rate for own in signals)
    samples = max(
        round(own.start * rate) + round(len(own.values) * rate / own.rate) for own in signals
    )
    are_needed = needed(names, options)
    check_shape(samples, sum(are_needed), remedy=FEWER_CHANNELS)
    columns = named_columns(names, [pl.Series(dtype=pl.Null).clear(samples)] * len(names))
    for column, signal, is_needed in zip(columns, signals, are_needed, strict=True):
        if is_needed:
            column.cells = _at_rate(signal, rate, samples)
        else:
            column.unused = NOT_CHOSEN
    remarks = {
        f"Interpolated to {rate:g} Hz": [own.name for own in signals if own.rate < rate],
        "Missing until their later start": [own.name for own in signals if round(own.start * rate)],
    }
    notes = [f"{remark}: {listed(own)}." for remark, own in remarks.items() if own]
    return Table(format_name, columns, options, rate, warnings=notes)


def _at_rate(signal: Signal, rate: float, samples: int) -> pl.Series:
    cells = vector_cells(signal.values, signal.name)
    if signal.rate == rate:
        before = round(signal.start * rate)
        return cells.clear(before).append(cells).append(cells.clear(samples - before - len(cells)))
    wanted = (np.arange(samples) - signal.start * rate) * signal.rate / rate
    is_state = signal.is_state or cells.dtype == pl.String
    return resampled(cells, np.arange(len(cells), dtype=float), wanted, is_state=is_state)
