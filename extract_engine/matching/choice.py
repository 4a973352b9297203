"""Candidates for the instances, and the pattern that they were found with."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..core.arrays import Bools, Floats, median
from .alignment import Matches
from .model import MOST_LEARNED, Model
from .search import Search
from .track import Track

FULL_STRENGTH = 1.3  # a weaker pattern's matches count for less


@dataclass(frozen=True, eq=False)
class Choice:
    """Matches that leave room for one another, best first. The first `count` are the instances."""

    search: Search
    model: Model
    matches: Matches  # all of them, also where the hints allow no instance
    track: Track
    scores: Floats
    count: int
    labelled: int  # how many of the first a mark or a span speaks for

    @cached_property
    def instances(self) -> Track:
        return self.track.having(self.track.paths[: self.count])

    @cached_property
    def edges(self) -> Floats:
        """Of the instances, in samples."""
        return self.search.frames.to_samples(self.instances.edges)

    @cached_property
    def lengths(self) -> Floats:
        return self.edges[:, 1] - self.edges[:, 0]

    @property
    def crowding(self) -> float:
        """The share of the usual way from one instance to the next that an instance fills."""
        spacing = median(np.diff(np.sort(self.edges.sum(axis=1)))) / 2
        return min(1.0, median(self.lengths) / max(spacing, 1e-9))

    @property
    def typical_score(self) -> float:
        return float(self.scores[: self.count].sum() / max(1, self.count))

    @property
    def strength(self) -> float:
        """In units of chance: 0.3 to 0.75 in noise and random walks, and 0.45 to 3 for events."""
        return self.typical_score / self.model.chance

    @property
    def examples_score(self) -> float:
        """How well the other instances that the pattern learned from explain the examples."""
        return float(self.model.gains[: min(len(self.search.hints.examples), MOST_LEARNED)].mean())

    def without(self, dropped: Bools) -> "Choice":
        kept = ~dropped
        count, labelled = int(kept[: self.count].sum()), int(kept[: self.labelled].sum())
        track = self.track.having(self.track.paths[kept])
        return replace(self, track=track, scores=self.scores[kept], count=count, labelled=labelled)
