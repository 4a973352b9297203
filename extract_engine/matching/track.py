"""Instances aligned with one another, as paths through one chain of states."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.kernels import kernel

SAME_EDGES = 0.5  # frames: edges that move less than this on average have settled


@dataclass(frozen=True, eq=False)
class Track:
    """The states from `start` to `end` are the event. Those outside are its context."""

    paths: Ints  # instances × states: the frame that each state falls on
    start: float
    end: float

    @cached_property
    def core(self) -> slice:
        first = min(round(self.start), self.paths.shape[1] - 1)
        return slice(first, max(first + 1, round(self.end)))

    @cached_property
    def edges(self) -> Floats:
        """Instances × 2, in frames. An edge may fall between two states."""
        return _edges(self.paths, self.start, self.end)

    def having(self, paths: Ints) -> "Track":
        return Track(paths, self.start, self.end)

    def same_as(self, other: "Track") -> bool:
        if len(self.paths) != len(other.paths):
            return False
        moves = np.abs(np.sort(self.edges, axis=0) - np.sort(other.edges, axis=0))
        return bool(moves.sum() < SAME_EDGES * moves.size)

    def evened_out(self, context: int, frames: int) -> "Track":
        """With states one frame apart in the mean instance, and `context` more at each end."""
        numbers = np.arange(self.paths.shape[1])
        times = self.paths.sum(axis=0) / len(self.paths) + 1e-3 * numbers  # rising strictly
        start, end = self.edges.sum(axis=0) / len(self.paths)
        length = max(float(end - start), 2.0)
        wanted = start + np.arange(-context, round(length) + context)
        old_states = np.interp(wanted, times, numbers)
        return Track(
            _resample(self.paths, times, wanted, old_states, frames),
            float(context),
            context + length,
        )


@kernel
def _edges(paths: Ints, start: float, end: float) -> Floats:
    edges = np.empty((len(paths), 2))
    for side, edge in enumerate((start, end)):
        state = min(max(int(edge - 0.5), 0), paths.shape[1] - 2)
        share = edge - 0.5 - state
        for row, path in enumerate(paths):
            edges[row, side] = path[state] + share * (path[state + 1] - path[state]) + 0.5
    return edges


@kernel
def _resample(paths: Ints, times: Floats, wanted: Floats, old_states: Floats, frames: int) -> Ints:
    resampled = np.empty((len(paths), len(wanted)), np.int64)
    for row, path in enumerate(paths):
        # Beyond the old states, an instance's speed is taken as halfway to the mean one.
        speed = np.sqrt((path[-1] - path[0]) / (times[-1] - times[0]))
        for state, old in enumerate(old_states):
            before = min(int(old), len(path) - 2)
            frame = path[before] + (old - before) * (path[before + 1] - path[before])
            frame += speed * (wanted[state] - min(max(wanted[state], times[0]), times[-1]))
            resampled[row, state] = min(max(round(frame), 0), frames - 1)
    return resampled
