"""The signal as a page needs it: a few points for each pixel, and a clock for the axis."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

import numpy as np

from ...core.arrays import Floats, Interval, Ints
from ...core.recording import Recording, time_text
from ...formats.recordings.timing.lookup import pauses

CLOCK_KNOTS, MOST_KNOTS = 2000, 20_000
CLOCK_ERROR = 0.004  # seconds: under a frame of any usual video
MOST_REFINEMENTS = 12
OVERLAY_POINTS = 96


def envelope(columns: Sequence[Floats], span: Interval, step: int) -> Floats:
    """Channels × bins × (lowest, highest), for bins of `step` samples, so that no peak is lost.

    A bin is NaN when all of it is missing.
    """
    start, end = span
    whole = (end - start) // step
    bins = np.empty((len(columns), -(-(end - start) // step), 2))
    for row, column in zip(bins, columns, strict=True):
        values = column[start:end]
        for side, extreme in enumerate((np.fmin, np.fmax)):
            row[:whole, side] = extreme.reduce(values[: whole * step].reshape(whole, step), axis=1)
            row[whole:, side] = extreme.reduce(values[whole * step :], initial=np.nan)
    return bins


def timeline(recording: Recording) -> dict[str, Any] | None:
    """Seconds at some samples, to interpolate between; None when the recording has no time."""
    samples, clock = len(recording.values), recording._clock
    resumed = pauses(recording)
    if clock is not None:
        even = np.linspace(0, samples, CLOCK_KNOTS).astype(np.int64)
        knots = _refined(np.unique(np.concatenate([even, resumed - 1, resumed])), clock.seconds)
        seconds = clock.seconds[knots]
    elif recording.rate is not None:
        knots = np.array([0, samples])
        seconds = knots / recording.rate
    else:
        return None
    return {
        "samples": knots.tolist(),
        "seconds": seconds.tolist(),
        "pauses": resumed.tolist(),
        **_clock_face(time_text(recording, 0), clock.tick if clock else 1.0),
    }


def nearest_extremum(column: Floats, sample: int, reach: int) -> int:
    """The peak or trough within `reach` that stands out most for its distance, else `sample`."""
    start = max(0, sample - reach - 1)
    values = column[start : sample + reach + 2]
    slopes = np.diff(values)
    turns = np.flatnonzero((slopes[:-1] * slopes[1:] <= 0) & (slopes[:-1] != slopes[1:])) + 1
    if not len(turns):
        return sample
    prominence = np.abs(values[turns] - np.nanmedian(values))
    nearness = 1 - np.abs(start + turns - sample) / (2 * reach + 2)
    return int(start + turns[np.argmax(prominence * nearness)])


def stretched(column: Floats, instances: Sequence[Interval]) -> Floats:
    """Instances × points: each at one common length, with its mean taken off."""
    curves = np.full((len(instances), OVERLAY_POINTS), np.nan)
    for curve, (start, end) in zip(curves, instances, strict=True):
        values = column[start:end]
        if np.isfinite(values).any():
            places = np.linspace(0, len(values) - 1, OVERLAY_POINTS)
            curve[:] = np.interp(places, np.arange(len(values)), values - np.nanmean(values))
    return curves


def _refined(knots: Ints, seconds: Floats) -> Ints:
    """With more knots where the clock strays from a line between two, as at dropped samples."""
    samples = np.arange(len(seconds))
    for _ in range(MOST_REFINEMENTS):
        errors = np.abs(np.interp(samples, knots, seconds[knots]) - seconds)
        worst = np.repeat(np.maximum.reduceat(errors, knots[:-1]), np.diff(knots))
        added = np.flatnonzero((errors[:-1] == worst) & (worst > CLOCK_ERROR))
        if not 0 < len(added) <= MOST_KNOTS - len(knots):
            break
        knots = np.union1d(knots, added)
    return knots


def _clock_face(first: str, tick: float) -> dict[str, Any]:
    """Where the axis starts, given the first sample's time, and what a numeric time counts in."""
    with suppress(ValueError):
        start = float(first) * tick
        # Epoch numbers make poor tick labels, and their time zone is not known.
        origin = {"seconds": start, "dated": False} if abs(start) < 1e6 else None
        return {"origin": origin, "numeric": {"first": float(first), "tick": tick}}
    with suppress(ValueError):
        since_epoch = datetime.fromisoformat(first).replace(tzinfo=None) - datetime(1970, 1, 1)
        return {"origin": {"seconds": since_epoch.total_seconds(), "dated": True}}
    return {}
