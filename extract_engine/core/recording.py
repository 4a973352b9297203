"""A recording in memory, and the clock that names its samples."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .labels import Label


@dataclass(frozen=True, eq=False)
class Clock:
    """A file's time column. Both arrays have one more entry, for the end of the last sample."""

    name: str
    stamps: NDArray[np.bytes_]  # kept as text: epoch nanoseconds do not fit a float
    seconds: Floats  # since the first sample; rises strictly, also where stamps repeat
    tick: float = 1.0  # seconds in one unit of a numeric stamp
    date_order: str | None = None  # "ymd", "dmy" or "mdy" when the stamps hold dates


@dataclass(frozen=True)
class Origin:
    """What another tool must know to find its way in the recording's file."""

    sound_rate: int | None = None  # of a sound; the samples here are frames, unless `is_waveform`
    separator: str | None = None
    columns: tuple[str, ...] = ()  # of a text file with no names, as they were numbered
    is_waveform: bool = False
    sound_length: int | None = None  # in the sound's own samples, of which frames leave a rest
    start: str = ""  # the first sample's date and time, or time of day, if a header gives it
    is_plain: bool = True  # not a text with titles, quoted names or rows in another order


@dataclass(frozen=True, eq=False)
class Recording:
    """Sensor values with what is known about them.

    Attributes:
        values: samples × channels; NaN where a value is missing.
        channels: a name for each channel.
        rate: samples a second, or None when it is not known.
        warnings: what was assumed, sorted or left out while the file was read.
        categories: for each categorical channel's index, the texts that its values 0, 1, … mean.
        weak_labels: the spans and marks of the file's label or marker column.
    """

    values: Floats
    channels: list[str]
    rate: float | None = None
    warnings: list[str] = field(default_factory=list)
    categories: Mapping[int, list[str]] = field(default_factory=dict)
    _clock: Clock | None = field(default=None, repr=False)
    weak_labels: list[Label] = field(default_factory=list, kw_only=True)
    _origin: Origin = field(default=Origin(), repr=False, kw_only=True)


def time_text(recording: Recording, sample: int) -> str:
    """A sample's time in the recording's own clock, or "" when it has none."""
    if recording._clock is not None:
        return str(recording._clock.stamps[sample].decode())
    if recording.rate is None:
        return ""
    return np.format_float_positional(sample / recording.rate, trim="0")
