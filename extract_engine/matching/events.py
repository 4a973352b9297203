"""The events that discovery found, and how they relate to one another."""

from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np

from ..core.arrays import Floats, median
from ..core.candidates import nearest_overlaps
from ..core.hints import length_around
from ..core.proposal import OtherLength
from .choice import FULL_STRENGTH, Choice
from .parts import Part

OTHER_LENGTH = 1.6  # an event that is offered instead differs in length by this factor


@dataclass(frozen=True, eq=False)
class Event:
    merit: float
    choice: Choice
    part: Part  # of a long recording, only pieces are searched

    @cached_property
    def edges(self) -> Floats:
        return np.sort(self.part.in_whole(self.choice.edges), axis=0)

    @property
    def count(self) -> int:
        """In the whole recording."""
        return round(self.choice.count / self.part.share)

    @property
    def length(self) -> float:
        return float(self.choice.lengths.mean())

    def agrees_with(self, other: "Event") -> bool:
        """Whether most instances of both overlap one of the other's by half."""
        paired = np.sum(nearest_overlaps(self.edges, other.edges)[1] >= 0.5)
        return bool(4 * paired >= len(self.edges) + len(other.edges))

    def is_run_of(self, other: "Event") -> bool:
        """Whether it is only an arbitrary run of a shorter event that is strong, or as strong.

        A true group, like a heartbeat's two sounds, has one rhythm within it and another between.
        """
        strength = min(self.choice.strength, FULL_STRENGTH)
        if other.count < 1.8 * self.count or other.choice.strength < strength:
            return False
        middles = other.edges.mean(axis=1)
        owners = np.searchsorted(self.edges.ravel(), middles)  # odd within a group
        steps, leaves = np.diff(middles), owners[1:] != owners[:-1]
        inner, outer = steps[~leaves & (owners[1:] % 2 == 1)], steps[leaves]
        return 0 < len(outer) <= 2 * len(inner) and abs(log(median(outer) / median(inner))) < 0.25


def other_lengths(chosen: Event, ranked: list[Event]) -> list[OtherLength]:
    """The best two events whose lengths differ from the chosen one's and from each other's."""
    kept = [chosen]
    for event in ranked:
        if all(abs(log(event.length / other.length)) > log(OTHER_LENGTH) for other in kept):
            kept.append(event)
    return [OtherLength(length_around(e.length), round(e.length), e.count) for e in kept[1:3]]
