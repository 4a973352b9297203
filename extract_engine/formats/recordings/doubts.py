"""Check a reading against itself, and say what looks wrong."""

from collections.abc import Callable

import numpy as np

from ...core.arrays import Floats
from ...core.recording import Recording
from .table import listed
from .timing.clock import PAUSE_STEPS, RATE_TOLERANCE

FEWEST_ROWS, MOST_ROWS = 50, 5000
MOST_TURNS = 4
TURN_SHARE = 0.2  # of the distance between the levels, which the jumps within one stay under
OUTLIER_RANGES = 5  # how far a first row lies beyond all the others


def doubts(recording: Recording) -> list[str]:
    if len(recording.values) < FEWEST_ROWS:
        return []
    found = [
        f"In {listed(list(map(repr, names)), 3)}, {doubt}"
        for looks_wrong, doubt in _CHECKS.items()
        if (names := _channels_where(looks_wrong, recording))
    ]
    return found + _rate_doubt(recording)


def _channels_where(looks_wrong: Callable[[Floats], bool], recording: Recording) -> list[str]:
    with np.errstate(all="ignore"):
        return [
            name
            for index, name in enumerate(recording.channels)
            if index not in recording.categories and looks_wrong(recording.values[:, index])
        ]


def _rises_evenly(values: Floats) -> bool:
    steps = np.diff(values[:MOST_ROWS])
    if np.mean(steps > 0) < 0.95:
        return False
    usual = np.nanmedian(steps)
    return bool(np.mean(np.abs(steps - usual) <= 0.51 * usual) > 0.9)


def _alternates(values: Floats) -> bool:
    """Each turn has a level of its own, unlike the phases of a hum, which drift."""
    head = values[:MOST_ROWS]
    for turns in range(2, MOST_TURNS + 1):
        rounds = head[: len(head) // turns * turns].reshape(-1, turns)
        rounds = rounds[np.isfinite(rounds).all(axis=1)]
        if len(rounds) > turns:
            jump = np.abs(np.diff(rounds, axis=0)).mean()
            if 0 < jump < TURN_SHARE * np.ptp(rounds.mean(axis=0)):
                return True
    return False


def _starts_oddly(values: Floats) -> bool:
    def is_beyond(others: Floats) -> bool:
        low, high = np.fmin.reduce(others), np.fmax.reduce(others)
        return bool(max(values[0] - high, low - values[0]) > OUTLIER_RANGES * (high - low) > 0)

    return is_beyond(values[1:MOST_ROWS]) and is_beyond(values[1:])


def _rate_doubt(recording: Recording) -> list[str]:
    if recording._clock is None or recording.rate is None:
        return []
    steps = np.diff(recording._clock.seconds[: 100 * MOST_ROWS])
    steps = steps[steps <= PAUSE_STEPS / recording.rate]
    if abs((mean := len(steps) / steps.sum()) / recording.rate - 1) < RATE_TOLERANCE:
        return []
    return [
        f"The rate was read as {recording.rate:.4g} Hz, but on average there are {mean:.4g} "
        "samples a second. Samples may be missing. If none are, set the rate."
    ]


_CHECKS = {
    _rises_evenly: "the values rise like a clock or a counter. If that is what they are, make "
    "the column the time or leave it unused.",
    _alternates: "the rows alternate between levels. If they come from several sensors, split "
    "them by the column that says which.",
    _starts_oddly: "the first value is unlike all the others. If that row is no sample, set the "
    "first line.",
}
