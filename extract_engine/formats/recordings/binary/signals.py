"""Make a table of an instrument's signals, which start together and each have a rate."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ....errors import InputError
from ...limits import check_shape
from ..joining import resampled
from ..options import ReadOptions
from ..table import Table, named_columns
from .variables import Array, vector_cells


class Signal(NamedTuple):
    name: str
    values: Array
    rate: float
    is_state: bool = False  # so that no value lies between two of its own


def signal_table(signals: Sequence[Signal], format_name: str, options: ReadOptions) -> Table:
    """At the highest of their rates, and as long as the longest."""
    signals = [signal for signal in signals if len(signal.values)]
    if not signals:
        raise InputError("The file holds no signals. Open the one with the samples.")
    rate = max(signal.rate for signal in signals)
    samples = max(round(len(own.values) * rate / own.rate) for own in signals)
    check_shape(samples, len(signals))
    cells = [_at_rate(signal, rate, samples) for signal in signals]
    columns = named_columns([signal.name.strip() for signal in signals], cells)
    slower = [signal.name.strip() for signal in signals if signal.rate < rate]
    notes = [f"Interpolated to {rate:g} Hz: {', '.join(slower[:10])}."] if slower else []
    return Table(format_name, columns, options, rate, warnings=notes)


def _at_rate(signal: Signal, rate: float, samples: int) -> pl.Series:
    cells = vector_cells(signal.values, signal.name)
    if signal.rate == rate:
        return cells.extend_constant(None, samples - len(cells)) if len(cells) < samples else cells
    wanted = np.arange(samples) * signal.rate / rate
    is_state = signal.is_state or cells.dtype == pl.String
    return resampled(cells, np.arange(len(cells), dtype=float), wanted, is_state=is_state)
