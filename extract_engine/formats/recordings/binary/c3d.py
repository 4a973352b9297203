"""Motion capture in C3D, through the package c3d."""

import io
from dataclasses import replace
from typing import Any

import c3d
import numpy as np

from ...limits import check_shape
from ...spreadsheet import padded
from ..options import ReadOptions
from ..table import Event, Table, cut_off
from .signals import Signal, signal_table


class _Reader(c3d.Reader):  # type: ignore[misc]
    """The library compares rates exactly, which 59.94 and 599.4 do not survive."""

    def _check_metadata(self) -> None:
        header, analog = self.header, int(self.analog_used) * self.analog_per_frame
        if (header.point_count, header.analog_count) != (self.point_used, analog):
            raise ValueError("its header and its parameters disagree on the channels")

    @property
    def analog_per_frame(self) -> int:
        return round(float(self.analog_rate / self.point_rate))


def read(data: bytes, options: ReadOptions) -> Table:
    file = _Reader(io.BytesIO(data))
    check_shape(len(data) // 2, 1)
    rate = float(f"{file.point_rate:.7g}")
    _, points, analog = zip(*file.read_frames(), strict=True)
    markers = np.array(points)  # frames × markers × (x, y, z, residual, cameras)
    markers[markers[:, :, 3] < 0] = np.nan
    signals = [
        Signal(f"{name} {axis}", markers[:, marker, index], rate)
        for marker, name in enumerate(_texts(file, "POINT:LABELS", int(file.point_used)))
        for index, axis in enumerate("xyz")
    ]
    if file.analog_used:
        names = _texts(file, "ANALOG:LABELS", int(file.analog_used))
        rows = zip(names, np.hstack(analog), strict=True)
        signals += [Signal(name, values, rate * file.analog_per_frame) for name, values in rows]
    table = signal_table(signals, "c3d", options)
    notes = cut_off(len(points), int(file.frame_count))
    return replace(table, events=_events(file, rate), warnings=notes + table.warnings)


def _texts(file: Any, key: str, count: int) -> list[str]:
    parameter = file.get(key)
    texts = [] if parameter is None else np.ravel(parameter.string_array).tolist()
    return [text.strip() for text in padded(texts, count)]


def _events(file: Any, rate: float) -> list[Event]:
    """Those of the parameters, or else of the header. Frame 1 is time 0, and may be cropped."""
    names, seconds = (
        [own.strip("\0") for own in file.header.event_labels],
        file.header.event_timings,
    )
    if (times := file.get("EVENT:TIMES")) is not None and times.bytes:
        seconds = times.float_array.reshape(-1, 2) @ [60, 1]
        texts = (_texts(file, f"EVENT:{key}", len(seconds)) for key in ("CONTEXTS", "LABELS"))
        names = list(map(" ".join, zip(*texts, strict=True)))
    zero = (int(file.first_frame) - 1) / rate
    return [Event(name, float(time) - zero) for name, time in zip(names, seconds, strict=True)]
