"""LabVIEW's TDMS files, through npTDMS."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
from nptdms import TdmsFile

from ....core.recording import Origin
from ...limits import check_shape
from ..archives import choose_table
from ..options import ReadOptions
from ..table import Table, cut_off
from .signals import Signal, signal_table

LEAD_IN_BYTES, BIG_ENDIAN = 28, 0x40
FURTHEST_APART = 10  # times the channels' lengths together; further, and their clocks differ
NO_TIME = np.datetime64("1905")  # LabVIEW's zero, and times from it


def read(data: bytes, options: ReadOptions) -> Table:
    with TdmsFile.open(io.BytesIO(data)) as file:
        groups = {own.name: [each for each in own.channels() if len(each)] for own in file.groups()}
        sizes = {name: sum(map(len, channels)) for name, channels in groups.items() if channels}
        rivals = [name for name, size in sizes.items() if size > max(sizes.values()) / 10]
        name = choose_table(list(sizes) if options.table else rivals, options.table, "group")
        check_shape(sizes[name], 1)
        signals = [Signal(own.name, own[:], 1.0) for own in groups[name]]
    notes, about = cut_off(len(data), _declared_bytes(data)), [c.properties for c in groups[name]]
    is_timed, start = all(own.get("wf_increment") for own in about), ""
    if is_timed:
        signals, start = _in_time(signals, about, notes)
    table = signal_table(signals, "tdms", replace(options, table=name))
    if len(sizes) > 1 and options.table is None:
        notes.append(f"Read '{name}', the largest of {len(sizes)} groups.")
    table = replace(table, warnings=notes + table.warnings, origin=Origin(start=start))
    return replace(table, rate=table.rate if is_timed else None, tables=list(sizes))


def _in_time(signals: list[Signal], about: list[Any], notes: list[str]) -> tuple[list[Signal], str]:
    """Each with its rate and start, and the date of the earliest."""
    steps = np.array([float(own["wf_increment"]) for own in about])
    dates = np.array([own.get("wf_start_time") for own in about], "datetime64[us]")
    zero = min(dates[dates > NO_TIME], default=NO_TIME - np.timedelta64(1, "Y"))
    starts = np.nan_to_num((dates - zero) / np.timedelta64(1, "s")).clip(0)
    starts += [float(own.get("wf_start_offset", 0)) for own in about]
    first = zero + np.timedelta64(round(starts.min() * 1e6), "us")
    if np.ptp(starts) > FURTHEST_APART * (steps @ [len(own.values) for own in signals]):
        notes.append("The channels were recorded at different times, and are shown side by side.")
        starts[:] = 0
    timed = [
        own._replace(rate=float(f"{1 / step:.12g}"), start=float(start))
        for own, step, start in zip(signals, steps, starts - starts.min(), strict=True)
    ]
    return timed, f"{first}Z" if zero > NO_TIME else ""


def _declared_bytes(data: bytes) -> float:
    """Each segment states its size, or all ones if it was never closed."""
    end = 0
    while data.startswith(b"TDSm"[: len(data) - end], end) and end < len(data):
        is_big = any(own & BIG_ENDIAN for own in data[end + 4 : end + 5])
        end += LEAD_IN_BYTES + int.from_bytes(
            data[end + 12 : end + 20], "big" if is_big else "little"
        )
    return np.inf if end > 2**63 else end
