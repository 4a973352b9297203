"""Motion capture in C3D, through the package c3d."""

import io
from dataclasses import replace
from typing import Any

import c3d
import numpy as np

from ...limits import check_shape
from ..options import ReadOptions
from ..table import Event, Table
from .signals import Signal, signal_table


def read(data: bytes, options: ReadOptions) -> Table:
    file = c3d.Reader(io.BytesIO(data))
    check_shape(len(data) // 2, 1)
    _, points, analog = zip(*file.read_frames(), strict=True)
    markers = np.array(points)  # frames × markers × (x, y, z, residual, cameras)
    markers[markers[:, :, 3] < 0] = np.nan
    signals = [
        Signal(f"{name} {axis}", markers[:, marker, index], float(file.point_rate))
        for marker, name in enumerate(_texts(file, "POINT:LABELS", int(file.point_used)))
        for index, axis in enumerate("xyz")
    ]
    if file.analog_used:
        names = _texts(file, "ANALOG:LABELS", int(file.analog_used))
        rows = zip(names, np.hstack(analog), strict=True)
        signals += [Signal(name, values, float(file.analog_rate)) for name, values in rows]
    return replace(signal_table(signals, "c3d", options), events=_events(file))


def _texts(file: Any, key: str, count: int) -> list[str]:
    parameter = file.get(key)
    texts = [] if parameter is None else np.ravel(parameter.string_array).tolist()
    return [text.strip() for text in [*texts, *[""] * count][:count]]


def _events(file: Any) -> list[Event]:
    """Their times are minutes and seconds from frame 1, which may have been cropped."""
    times = file.get("EVENT:TIMES")
    if times is None or not times.bytes:
        return []
    seconds = times.float_array.reshape(-1, 2) @ [60, 1] - (file.first_frame - 1) / file.point_rate
    sides, names = (_texts(file, f"EVENT:{key}", len(seconds)) for key in ("CONTEXTS", "LABELS"))
    return [
        Event(f"{side} {name}", float(time))
        for side, name, time in zip(sides, names, seconds, strict=True)
    ]
