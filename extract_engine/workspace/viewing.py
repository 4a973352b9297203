"""The signal as a page needs it: a few points for each pixel, and a clock for the axis."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np

from ..arrays import Floats, Interval
from ..formats.timing.lookup import pauses
from ..recording import Recording, time_text

CLOCK_KNOTS = 2000
OVERLAY_POINTS = 96


def envelope(recording: Recording, channels: Sequence[int], span: Interval, step: int) -> Floats:
    """Channels × bins × (lowest, highest), for bins of `step` samples, so that no peak is lost.

    A bin is NaN when all of it is missing.
    """
    start, end = span
    whole = (end - start) // step
    bins = np.empty((len(channels), -(-(end - start) // step), 2))
    for row, channel in zip(bins, channels, strict=True):
        values = recording.values[start:end, channel]
        for side, extreme in enumerate((np.fmin, np.fmax)):
            row[:whole, side] = extreme.reduce(values[: whole * step].reshape(whole, step), axis=1)
            row[whole:, side] = extreme.reduce(values[whole * step :], initial=np.nan)
    return bins


def timeline(recording: Recording) -> dict[str, Any] | None:
    """Seconds at some samples, to interpolate between; None when the recording has no time."""
    samples, clock = len(recording.values), recording._clock
    if clock is None:
        if recording.rate is None:
            return None
        seconds = [0, samples / recording.rate]
        return {"samples": [0, samples], "seconds": seconds, "pauses": [], "origin": None}
    resumed = pauses(recording)
    even = np.linspace(0, samples, CLOCK_KNOTS).astype(np.int64)
    knots = np.unique(np.concatenate([even, resumed - 1, resumed]))
    return {
        "samples": knots.tolist(),
        "seconds": clock.seconds[knots].tolist(),
        "pauses": resumed.tolist(),
        "origin": _origin(recording),
    }


def nearest_extremum(recording: Recording, channel: int, sample: int, reach: int) -> int:
    """The peak or trough within `reach` that stands out most for its distance, else `sample`."""
    start = max(0, sample - reach - 1)
    values = recording.values[start : sample + reach + 2, channel]
    slopes = np.diff(values)
    turns = np.flatnonzero((slopes[:-1] * slopes[1:] <= 0) & (slopes[:-1] != slopes[1:])) + 1
    if not len(turns):
        return sample
    prominence = np.abs(values[turns] - np.nanmedian(values))
    nearness = 1 - np.abs(start + turns - sample) / (2 * reach + 2)
    return int(start + turns[np.argmax(prominence * nearness)])


def stretched(recording: Recording, channel: int, instances: Sequence[Interval]) -> Floats:
    """Instances × points: each at one common length, with its mean taken off."""
    curves = np.full((len(instances), OVERLAY_POINTS), np.nan)
    for curve, (start, end) in zip(curves, instances, strict=True):
        values = recording.values[start:end, channel]
        if np.isfinite(values).any():
            places = np.linspace(0, len(values) - 1, OVERLAY_POINTS)
            curve[:] = np.interp(places, np.arange(len(values)), values - np.nanmean(values))
    return curves


def _origin(recording: Recording) -> dict[str, Any] | None:
    """Where the axis starts, so that it reads like the times in the table and the export."""
    first = time_text(recording, 0)
    try:
        seconds = float(first) * (recording._clock.tick if recording._clock else 1)
    except ValueError:
        try:
            moment = datetime.fromisoformat(first).replace(tzinfo=None)
        except ValueError:
            return None
        return {"seconds": (moment - datetime(1970, 1, 1)).total_seconds(), "dated": True}
    # Epoch numbers make poor tick labels, and their time zone is not known.
    return {"seconds": seconds, "dated": False} if abs(seconds) < 1e6 else None
