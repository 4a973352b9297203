"""Candidates for the instances, and the pattern that they were found with."""

from dataclasses import dataclass
from functools import cached_property

from ..arrays import Bools, Floats
from .model import Model
from .search import Search
from .track import Track


@dataclass(frozen=True, eq=False)
class Choice:
    """Matches that leave room for one another, best first. The first `count` are the instances."""

    search: Search
    model: Model
    track: Track
    scores: Floats
    count: int
    vouched: int  # how many of the first a mark or a span speaks for

    @cached_property
    def instances(self) -> Track:
        return self.track.having(self.track.paths[: self.count])

    @cached_property
    def edges(self) -> Floats:
        """Of the instances, in samples."""
        return self.search.frames.to_samples(self.instances.edges)

    @property
    def lengths(self) -> Floats:
        return self.edges[:, 1] - self.edges[:, 0]

    @property
    def typical_score(self) -> float:
        return float(self.scores[: self.count].sum() / max(1, self.count))

    def without(self, dropped: Bools) -> "Choice":
        kept = ~dropped
        count, vouched = int(kept[: self.count].sum()), int(kept[: self.vouched].sum())
        track = self.track.having(self.track.paths[kept])
        return Choice(self.search, self.model, track, self.scores[kept], count, vouched)
