"""EDF, EDF+ and BDF, through edfio."""

import warnings
from typing import Any

import edfio
import numpy as np
import polars as pl

from ....errors import InputError
from ...files import reading
from ...limits import check_shape
from ..options import ReadOptions
from ..table import Column, Table, named_columns


def read(data: bytes, options: ReadOptions) -> Table:
    with reading("EDF"), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        opener: Any = edfio.read_bdf if data.startswith(b"\xff") else edfio.read_edf
        file = opener(data, header_encoding="latin-1")
        if not file.signals:
            raise InputError("The EDF file holds only annotations. Open the one with the signals.")
        rate = max(signal.sampling_frequency for signal in file.signals)
        samples = round(file.duration * rate)
        check_shape(samples, len(file.signals))
        cells = [_at_rate(signal, rate, samples) for signal in file.signals]
        columns = named_columns([signal.label.strip() for signal in file.signals], cells)
        notes = [str(warning.message) for warning in caught]
        if slower := [own.label for own in file.signals if own.sampling_frequency < rate]:
            notes.append(f"Interpolated to {rate:g} Hz: {', '.join(slower[:10])}.")
        if not file.is_continuous:
            notes.append("The recording has pauses (EDF+D). Times count recorded time only.")
        if file.annotations:
            columns.append(_annotation_column(file.annotations, rate, samples))
    return Table("edf", columns, options, rate, warnings=notes)


def _at_rate(signal: Any, rate: float, samples: int) -> pl.Series:
    if signal.sampling_frequency == rate:
        return pl.Series(signal.data[:samples])
    positions = np.arange(samples) * signal.sampling_frequency / rate
    return pl.Series(np.interp(positions, np.arange(len(signal.data)), signal.data))


def _annotation_column(annotations: Any, rate: float, samples: int) -> Column:
    """The longest go first, so that a brief annotation within another still shows."""
    ordered = sorted(annotations, key=lambda annotation: -(annotation.duration or 0))
    codes = np.zeros(samples, np.int64)
    for code, annotation in enumerate(ordered, start=1):
        start = round(annotation.onset * rate)
        end = start + max(1, round((annotation.duration or 0) * rate))
        codes[max(0, start) : max(0, end)] = code
    texts = pl.Series([None, *(annotation.text for annotation in ordered)], dtype=pl.String)
    return Column("annotations", texts.gather(codes))
