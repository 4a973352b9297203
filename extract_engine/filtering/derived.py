"""Channels that are worked out from others."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..core.arrays import Floats
from ..core.steps import Derived, DerivedKind
from .pieces import Sampling, by_piece

WINDOWED: tuple[DerivedKind, ...] = ("envelope", "smoothing")


def derive(sources: Sequence[Floats], sampling: Sampling, chosen: Derived, rate: float) -> Floats:
    first = np.asarray(sources[0], float)
    match chosen.kind:
        case "magnitude":
            return np.asarray(np.hypot.reduce(np.array(sources, float)))
        case "difference":
            return np.asarray(first - sources[1])
        case "derivative":
            return by_piece(first, sampling, _slope) * rate
    window = min((chosen.window or 0) * rate, len(first))
    average = _moving_mean if chosen.kind == "smoothing" else _moving_rms
    return by_piece(first, sampling, partial(average, 2 * int(window / 2) + 1))  # odd, so centred


def name_for(kind: DerivedKind, sources: Sequence[str]) -> str:
    if kind == "difference":
        return " − ".join(sources)
    listed = ", ".join(sources) if len(sources) <= 3 else f"{sources[0]} … {sources[-1]}"
    return f"smoothed {listed}" if kind == "smoothing" else f"{kind} of {listed}"


def _slope(piece: Floats) -> Floats:
    return np.asarray(np.gradient(piece) if len(piece) > 1 else [np.nan])


def _moving_mean(window: int, piece: Floats) -> Floats:
    return np.asarray(uniform_filter1d(piece - piece[0], window) + piece[0])


def _moving_rms(window: int, piece: Floats) -> Floats:
    """About the median, or a sensor's offset would hide the bursts."""
    power = uniform_filter1d((piece - np.median(piece)) ** 2, window)
    return np.asarray(np.sqrt(np.maximum(power, 0)))
