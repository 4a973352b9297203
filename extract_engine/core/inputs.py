"""Check the arrays that a caller passes and bring them into one form."""

import re
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .arrays import Floats
from .recording import Clock, Recording

# A text column with more values than this is free text or an identifier, not a state.
MAX_CATEGORIES = 32
_TIME_NAME = re.compile(
    r"(?i)(?:t|time|timestamp|datetime|date|seconds)(?:[ _(\[]*([nmu]?s)[)\]]?)?"
)
_TICKS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def as_recording(data: object) -> Recording:
    """Accept a Recording, a frame or any 1-D or 2-D array-like. Text becomes categorical."""
    if isinstance(data, Recording):
        values = _as_table(data.values, "The recording")
        if len(data.channels) != values.shape[1]:
            raise InputError(
                f"The recording has {values.shape[1]} channels but {len(data.channels)} channel "
                "names. Give one name a channel."
            )
        return replace(data, values=values)
    data, name, times = _without_time(data)
    recording = _from_table(data)
    if times is None or (clock := _clock(name, times)) is None:
        return recording
    steps = np.diff(clock.seconds)
    usual = float(np.median(steps))
    near = steps[np.abs(steps - usual) <= 0.51 * usual]
    rate = float(f"{1 / near.mean():.9g}") if 2 * len(near) > len(steps) else None
    return replace(recording, rate=rate, _clock=clock)


def check_takes_band(recording: Recording) -> None:
    if not recording._origin.is_waveform:
        raise InputError(
            "A band needs a sound's own samples. Read the sound with audio set to 'waveform', or "
            "leave the band out."
        )


def _without_time(data: Any) -> tuple[object, str, NDArray[Any] | None]:
    """A pandas or Polars frame's channels, and the name and values of its time."""
    if not hasattr(data, "to_numpy"):
        return data, "", None
    is_pandas = hasattr(data, "iloc")
    names = [str(name) for name in getattr(data, "columns", ())]
    cells = data.iloc if is_pandas else data
    times = {n: _times(name, cells[:, n]) for n, name in enumerate(names) if len(names) > 1}
    found = [(names[n], own) for n, own in times.items() if own is not None]
    if found:
        data = cells[:, [n for n, own in times.items() if own is None]]
    if is_pandas and (index := _times(str(data.index.name), data.index)) is not None:
        found.insert(0, (str(data.index.name or "time"), index))
    return data, *(found[0] if found else ("", None))


def _times(name: str, column: Any) -> NDArray[Any] | None:
    """Its values if they are times: by their type, or by its name if they keep rising."""
    is_named = _TIME_NAME.fullmatch(name) is not None
    if not is_named and not re.match(r"(?i)date|timedelta|duration", str(column.dtype)):
        return None
    is_zoned = getattr(column.dtype, "tz", None) is not None
    values: NDArray[Any] = column.to_numpy("M8[ns]") if is_zoned else column.to_numpy()
    if values.dtype.kind in "iuf":
        return values if len(values) > 2 and np.mean(values[1:] > values[:-1]) > 0.9 else None
    try:
        with warnings.catch_warnings(action="ignore"):  # that an offset was turned into UTC
            return values.astype("m8[ns]" if values.dtype.kind == "m" else "M8[ns]")
    except (ValueError, TypeError):
        return None


def _clock(name: str, times: NDArray[Any]) -> Clock | None:
    """None unless the times rise, since the regions must count the frame's own rows."""
    if len(times) < 2 or not (times[1:] > times[:-1]).all():
        return None
    times = np.append(times, times[-1] + np.sort(np.diff(times))[(len(times) - 1) // 2])
    if times.dtype.kind == "M":
        seconds = (times - times[0]) / np.timedelta64(1, "s")
        return Clock(name, times.astype("S29"), seconds, 1e-9, "ymd")
    if times.dtype.kind == "m":
        times, tick = times / np.timedelta64(1, "s"), 1.0
    else:
        named = _TIME_NAME.fullmatch(name)
        epochs = (own for own in _TICKS.values() if 6e8 < times[0] * own < 3e9)
        tick = next(epochs, _TICKS[((named and named[1]) or "s").lower()])
    return Clock(name, times.astype("S24"), (times - times[0]).astype(float) * tick, tick)


def _from_table(data: object) -> Recording:
    table = _as_table(data, "The recording")
    names = [str(name) for name in getattr(data, "columns", range(table.shape[1]))]
    if table.dtype.kind in "biuf":
        return Recording(table, names)
    values = np.empty(table.shape, order="F")
    categories = {}
    for index, name in enumerate(names):
        values[:, index], texts = _encode_column(table[:, index], name)
        if texts:
            categories[index] = texts
    return Recording(values, names, categories=categories)


def as_features(features: object, recording: Recording) -> Recording:
    """A caller's own feature matrix, with missing entries as 0, on the recording's clock."""
    table = _as_table(features, "`features`")
    samples = len(recording.values)
    if table.dtype.kind not in "biuf":
        raise InputError("`features` must hold numbers between 0 and 1.")
    if len(table) != samples:
        raise InputError(
            f"`features` has {len(table)} rows but the recording has {samples} samples. "
            "Pass it as samples × features."
        )
    matrix = np.nan_to_num(table.astype(np.float32))
    if matrix.min() < 0 or matrix.max() > 1:
        raise InputError("`features` has entries outside 0 to 1. Scale or threshold it first.")
    names = [f"feature {index}" for index in range(matrix.shape[1])]
    return replace(recording, values=matrix, channels=names, categories={})


def _as_table(data: object, subject: str) -> NDArray[Any]:
    if isinstance(data, str | bytes) or hasattr(data, "__fspath__"):
        raise InputError(f"{subject} must be an array. Open a file with read_recording() first.")
    if isinstance(data, np.ma.MaskedArray) and data.dtype.kind in "biuf":
        data = np.ma.filled(data.astype(float), np.nan)
    try:
        table = np.asarray(data.toarray() if hasattr(data, "toarray") else data)
    except ValueError as error:
        raise InputError(f"{subject} has rows of different lengths. Pad them with NaN.") from error
    if table.ndim not in (1, 2):
        raise InputError(
            f"{subject} has {table.ndim} dimensions. Pass a 1-D array, or samples × channels."
        )
    if table.size == 0:
        raise InputError(f"{subject} is empty. Pass at least one sample of one channel.")
    if table.dtype.kind not in "biufOUS":
        raise InputError(f"{subject} holds {table.dtype} values. Pass real numbers or text.")
    return table.reshape(len(table), -1)


def _encode_column(column: NDArray[Any], name: str) -> tuple[Floats, list[str]]:
    """The column as numbers, or as category codes with the texts that they stand for."""
    cells = column.astype(str)
    present = ~np.isin(cells, ["", "None", "nan", "<NA>", "NaT"])
    values = np.full(len(cells), np.nan)
    try:
        values[present] = cells[present].astype(float)
    except ValueError:
        texts, values[present] = np.unique(cells[present], return_inverse=True)
        if len(texts) > MAX_CATEGORIES:
            raise InputError(
                f"Channel {name} holds {len(texts)} different texts, such as '{texts[-1]}'. A "
                f"categorical channel may hold {MAX_CATEGORIES}. Leave it out or make it numeric."
            ) from None
        return values, texts.tolist()
    return values, []
