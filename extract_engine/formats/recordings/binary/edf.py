"""EDF, EDF+ and BDF, through edfio."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import edfio
import numpy as np
import polars as pl

from ....errors import InputError
from ...files import reading
from ...limits import check_shape
from ..options import ReadOptions
from ..table import ELAPSED, Column, Event, Table, unique_names
from .signals import Signal, signal_table

TRIGGER_BITS = 0xFFFF  # of BioSemi's status; the others tell of the device
_TIMED_TEXTS = re.compile(rb"([-+][\d.]+)(?:\x15([\d.]+))?\x14([^\0]*)")


def read(data: bytes, options: ReadOptions) -> Table:
    is_bdf = data.startswith(b"\xff")
    with reading("EDF"), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        check_shape(len(data) // 2, 1)
        opener: Any = edfio.read_bdf if is_bdf else edfio.read_edf
        file = opener(data, header_encoding="latin-1")
        if not file.signals:
            raise InputError("The EDF file holds only annotations. Open the one with the signals.")
        table = signal_table([_signal(own, is_bdf) for own in file.signals], "edf", options)
        table.warnings.extend(str(warning.message) for warning in caught)
        onsets, events = _annotations(data, 3 if is_bdf else 2, table.warnings)
        table = replace(table, events=events)
        is_even = np.allclose(np.diff(onsets), file.data_record_duration, rtol=0, atol=1e-4)
        return table if is_even else _with_clock(table, onsets)


def _signal(signal: Any, is_bdf: bool) -> Signal:
    if is_bdf and signal.label.strip() == "Status":
        return Signal("Trigger", signal.digital & TRIGGER_BITS, signal.sampling_frequency, True)
    return Signal(signal.label, signal.data, signal.sampling_frequency)


def _annotations(data: bytes, width: int, notes: list[str]) -> tuple[list[float], list[Event]]:
    """When each data record starts, and the events. edfio gives neither pauses nor Latin-1."""
    onsets, events = [], []
    for record in _annotation_records(data, width):
        lists = _TIMED_TEXTS.findall(record)
        onsets += [float(own[0]) for own in lists[:1]]
        for onset, duration, texts in lists:
            for text in filter(None, texts.split(b"\x14")):
                start = float(onset) - onsets[0]
                events.append(Event(_decoded(text, notes), start, float(duration or 0)))
    return onsets, events


def _annotation_records(data: bytes, width: int) -> Iterator[bytes]:
    count = int(data[252:256])
    labels = [data[first : first + 16] for first in range(256, 256 + 16 * count, 16)]
    sizes = range(256 + 216 * count, 256 + 224 * count, 8)
    edges = np.cumsum([0, *(width * int(data[first : first + 8]) for first in sizes)]).tolist()
    own = [index for index, label in enumerate(labels) if label[1:15] == b"DF Annotations"]
    for first in range(256 * (count + 1), len(data) - edges[-1] + 1, edges[-1]) if own else ():
        yield b"\0".join(data[first + edges[index] : first + edges[index + 1]] for index in own)


def _decoded(text: bytes, notes: list[str]) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        notes.append("The annotations are not in the encoding UTF-8, and were read as Latin-1.")
        return text.decode("latin-1")


def _with_clock(table: Table, onsets: list[float]) -> Table:
    """EDF+D pauses between its records."""
    within = np.arange(len(table) // len(onsets)) / (table.rate or 1)
    seconds = np.add.outer(np.array(onsets) - onsets[0], within).ravel().round(9)
    if len(seconds) != len(table):
        raise InputError("Some of the EDF file's records have no time. Export it again.")
    name = unique_names([*(own.name for own in table.columns), "time"])[-1]
    return replace(table, columns=[Column(name, pl.Series(seconds), ELAPSED), *table.columns])
