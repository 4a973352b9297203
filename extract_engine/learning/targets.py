"""The classifier's targets in one recording: a class for each frame whose meaning is known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Bools, Interval, Ints, Numbers
from .measures import Measures

PHASES = 5  # equal parts of an instance; 3 places edges less well, and 8 no better
# Besides the phases from 1 up. An assumed frame stands in for background when too little is known.
BACKGROUND, IGNORED, ASSUMED, HARD = 0, -1, -2, -3
EDGE_SLIP = 0.05  # of the length: frames this near to an edge count as the edge
BLOCK_LENGTHS = 3  # event lengths in a block of frames that are held out together


@dataclass(frozen=True, eq=False)
class Targets:
    """Intervals are in samples. Each array of frames has one more entry, for the last edge."""

    measures: Measures
    instances: Sequence[Interval]  # sorted
    background: Sequence[Interval]  # where there is no instance but those
    rejected: Sequence[Interval] = ()  # look-alikes, which teach the most
    assumed: Sequence[Interval] = ()  # taken for background if too little is known

    @cached_property
    def edges(self) -> Ints:
        edges = in_frames(self.instances, self.measures.step)
        edges[:, 0] = np.minimum(edges[:, 0], self.measures.size - 1)
        edges[:, 1] = np.clip(edges[:, 1], edges[:, 0] + 1, self.measures.size)
        return edges

    @cached_property
    def phases(self) -> Ints:
        phases = np.full(self.measures.size + 1, IGNORED)
        phases[self._within(self.assumed)] = ASSUMED
        phases[self._within(self.background)] = BACKGROUND
        phases[self._within(self.rejected)] = HARD
        for start, end in self.edges.tolist():
            phases[start:end] = 1 + (2 * np.arange(end - start) + 1) * PHASES // (2 * (end - start))
        return phases

    def edge_classes(self, side: int, length: float) -> Ints:
        """1 at the starts (side 0) or the ends. The frames round them are the hardest to tell."""
        classes = np.minimum(self.phases, BACKGROUND)
        slip, last = int(EDGE_SLIP * length + 0.4), len(classes) - 1
        for reach, value in ((int(length / 2), HARD), (slip + (slip > 0), IGNORED), (slip, 1)):
            near = self.edges[:, side, None] + np.arange(-reach, reach + 1)
            classes[near.clip(0, last)] = value
        return classes

    def blocks(self, length: float) -> Ints:
        """From 0. An instance and the frames round it share a block: they are much alike."""
        frames, width = np.arange(self.measures.size + 1), max(1, round(BLOCK_LENGTHS * length))
        blocks, middles = frames // width + len(self.edges), self.edges.mean(axis=1)
        if not len(middles):
            return np.asarray(blocks)
        nearest = np.searchsorted((middles[1:] + middles[:-1]) / 2, frames)
        reach = np.maximum(width, np.diff(self.edges)[:, 0]) / 2
        near = np.abs(frames - middles[nearest]) <= reach[nearest]
        return np.asarray(np.where(near, nearest, blocks))

    def _within(self, intervals: Sequence[Interval]) -> Bools:
        return within(in_frames(intervals, self.measures.step), self.measures.size + 1)


def in_frames(intervals: Sequence[Interval] | Numbers, step: int) -> Ints:
    return np.asarray(np.rint(np.reshape(intervals, (-1, 2)) / step), np.int64)


def within(edges: Ints, size: int) -> Bools:
    """Which of `size` frames lie in any of these stretches."""
    starts, ends = (np.bincount(own, minlength=size + 1) for own in edges.clip(0, size).T)
    return np.asarray((starts - ends)[:-1].cumsum() > 0)
