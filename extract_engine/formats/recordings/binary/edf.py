"""EDF, EDF+ and BDF, a few records at a time, so that only the chosen signals take memory."""

import io
import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from typing import IO

import numpy as np
import polars as pl

from ....core.recording import Origin
from ....errors import InputError
from ...limits import check_shape
from ..options import ReadOptions
from ..table import ELAPSED, Column, Event, Table, cut_off, unique_names
from .signals import FEWER_CHANNELS, Signal, needed, signal_table
from .variables import Array

TRIGGER_BITS = 0xFFFF  # of BioSemi's status; the others tell of the device
BLOCK_BYTES = 2**23
_TIMED_TEXTS = re.compile(rb"([-+][\d.]+)(?:\x15([\d.]+))?\x14([^\0]*)")


def read(file: IO[bytes], options: ReadOptions, *, only_top: bool = False) -> Table:
    """A file of annotations alone gives events and no columns."""
    head = file.read(256)
    count, width = int(head[252:256]), 3 if head.startswith(b"\xff") else 2
    names, _, _, *ranges, _, lengths, _ = (
        [file.read(size).decode("latin-1").strip(" \0") for _ in range(count)]
        for size in (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
    )
    sizes, duration = [width * int(own) for own in lengths], float(head[244:252])
    stored = (file.seek(0, io.SEEK_END) - 256 * (count + 1)) // sum(sizes)
    records = min(stored, 1 + BLOCK_BYTES // sum(sizes)) if only_top else stored
    texts = [index for index in range(count) if names[index][1:] == "DF Annotations"]
    others = [index for index in range(count) if index not in texts and sizes[index]]
    triggers = [index for index in others if width == 3 and names[index] == "Status"]
    names = ["Trigger" if index in triggers else name for index, name in enumerate(names)]
    wanted = np.array(others, int)[needed([names[index] for index in others], options)].tolist()
    longest = records * max((sizes[index] for index in others), default=0) // width
    check_shape(longest, len(wanted), remedy=FEWER_CHANNELS)
    file.seek(256 * (count + 1))
    parts = _parts(file, records, sizes, wanted + texts)

    notes, signals = cut_off(stored, int(head[236:244])), []
    for index in others:
        values = np.broadcast_to(0.0, records * sizes[index] // width)
        if index in wanted and index in triggers:
            values = _digital(parts.pop(index), width) & TRIGGER_BITS
        elif index in wanted:
            scale = [float(own[index].replace(",", ".")) for own in ranges]
            values = _physical(_digital(parts.pop(index), width), scale, names[index], notes)
        rate = sizes[index] // width / duration
        signals.append(Signal(names[index], values, rate, index in triggers))
    onsets, events = _annotations([parts[index] for index in texts], notes)
    table = signal_table(signals, "edf", options) if signals else Table("edf", [], options, 1.0)
    origin = Origin(start=_start(head, onsets[0] if onsets else 0))
    table = replace(table, warnings=notes + table.warnings, events=events, origin=origin)
    is_even = not signals or np.allclose(np.diff(onsets), duration, rtol=0, atol=1e-4)
    return replace(table if is_even else _with_clock(table, onsets), is_partial=records < stored)


def _parts(file: IO[bytes], records: int, sizes: list[int], wanted: list[int]) -> dict[int, Array]:
    """For each wanted signal, records × bytes."""
    parts = {index: np.empty((records, sizes[index]), np.uint8) for index in wanted}
    edges, step = np.cumsum([0, *sizes]), 1 + BLOCK_BYTES // sum(sizes)
    for first in range(0, records, step):
        data = file.read(min(step, records - first) * edges[-1])
        block = np.frombuffer(data, np.uint8).reshape(-1, edges[-1])
        for index, part in parts.items():
            part[first : first + step] = block[:, edges[index] : edges[index + 1]]
    return parts


def _digital(part: Array, width: int) -> Array:
    if width == 2:
        return part.view("<i2").ravel()
    return np.asarray(np.pad(part.reshape(-1, 3), ((0, 0), (1, 0))).view("<i4").ravel() >> 8)


def _physical(digital: Array, scale: list[float], name: str, notes: list[str]) -> Array:
    low, high, least, most = scale
    if low == high or least == most:
        notes.append(f"'{name}' has no range in the header, so its values are not calibrated.")
        return digital.astype(float)
    gain = (high - low) / (most - least)
    return (digital + (high / gain - most)) * gain


def _start(head: bytes, fraction: float) -> str:
    """EDF+ gives the fraction of a second as its first record's time."""
    day, month, year, *time = map(int, re.findall(rb"\d\d", head[168:184])[:6])
    with suppress(ValueError, OverflowError):
        start = datetime(year + (1900 if year > 84 else 2000), month, day)
        return (start + timedelta(seconds=int(np.dot(time, [3600, 60, 1])) + fraction)).isoformat()
    return ""


def _annotations(parts: list[Array], notes: list[str]) -> tuple[list[float], list[Event]]:
    """When each data record starts, and the events."""
    onsets, events = [], []
    for record in zip(*parts, strict=True):
        lists = _TIMED_TEXTS.findall(b"\0".join(record))
        # A record's first entry is its own time, and has no text.
        onsets += [float(own[0]) for own in lists[:1] if own[2].startswith(b"\x14")]
        for onset, duration, texts in lists:
            for text in filter(None, texts.split(b"\x14")):
                start = float(onset) - (onsets[0] if onsets else 0)
                events.append(Event(_decoded(text, notes), start, float(duration or 0)))
    return onsets, events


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
