"""Candidates for the instances, and the pattern that they were found with."""

from dataclasses import dataclass
from functools import cached_property

from ..core.arrays import Floats
from .alignment import Matches
from .model import MOST_LEARNED, Model
from .search import Search
from .track import Track


@dataclass(frozen=True, eq=False)
class Choice:
    """Matches that leave room for one another, best first. The first `count` are the instances."""

    search: Search
    model: Model
    matches: Matches  # all of them, also where the hints allow no instance
    track: Track
    scores: Floats
    count: int
    labelled: int  # how many of the first have a mark or a span

    @cached_property
    def instances(self) -> Track:
        return self.track.having(self.track.paths[: self.count])

    @cached_property
    def edges(self) -> Floats:
        """Of the instances, in samples."""
        return self.search.frames.to_samples(self.instances.edges)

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
