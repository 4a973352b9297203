"""A recording's time, of which neither pauses nor excluded stretches count."""

from collections.abc import Iterable

import numpy as np

from ..core.arrays import Bools, Floats, Interval, Ints
from ..core.hints import covered, merged
from ..core.recording import Recording
from ..formats.recordings.timing.clock import PAUSE_STEPS

SECONDS, SAMPLES = "s", "samples"
MOST_PAUSES = 0.05  # of the steps. With more, the samples simply come at uneven times


class Timeline:
    """In seconds, or in samples if the recording has neither times nor a rate."""

    def __init__(self, recording: Recording, excluded: Iterable[Interval] = ()) -> None:
        self._clock, self._rate = recording._clock, recording.rate
        self._excluded = merged(excluded)
        self.unit = SECONDS if self._clock or self._rate else SAMPLES
        self._resumes, self._paused = _pauses(recording)
        self.total = float(self.counted(np.array([len(recording.values)]))[0])

    def at(self, samples: Ints) -> Floats:
        """Since the first sample."""
        return self._clock.seconds[samples] if self._clock else samples / (self._rate or 1.0)

    def lengths(self, starts: Ints, ends: Ints) -> Floats:
        """A region that ends at a pause does not include the pause."""
        last = np.maximum(starts, ends - 1)
        return self.at(last) - self.at(starts) + self._running(ends) - self._running(last)

    def counted(self, samples: Ints) -> Floats:
        """How much time counts before each."""
        running = self._running(samples)
        if not self._excluded:
            return running
        edges = self._running(np.ravel(self._excluded))
        lost = np.cumsum(np.diff(edges, prepend=0) * (np.arange(len(edges)) % 2))
        return np.asarray(running - np.interp(running, edges, lost))

    def is_excluded(self, samples: Ints) -> Bools:
        return covered(self._excluded, samples, samples + 1) > 0

    def is_broken(self, starts: Ints, ends: Ints) -> Bools:
        """Whether some of the time between does not count."""
        first, last = np.searchsorted(self._resumes, [starts, ends], "right")
        return np.asarray((first < last) | (covered(self._excluded, starts, ends) > 0))

    def _running(self, samples: Ints) -> Floats:
        return self.at(samples) - self._paused[np.searchsorted(self._resumes, samples, "right")]


def _pauses(recording: Recording) -> tuple[Ints, Floats]:
    """The first sample after each, and the seconds lost before each and after the last."""
    clock, rate = recording._clock, recording.rate
    if clock is not None and rate:
        steps = np.diff(clock.seconds)
        places = np.flatnonzero(steps * rate > PAUSE_STEPS)
        if len(places) <= max(1, MOST_PAUSES * len(steps)):
            return places + 1, np.cumsum([0.0, *(steps[places] - 1 / rate)])
    return np.zeros(0, np.int64), np.zeros(1)
