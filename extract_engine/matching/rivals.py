"""The events that were found but not chosen: how close they came, and which to offer."""

from dataclasses import dataclass
from math import log

import numpy as np
from scipy.special import expit

from ..core.arrays import Floats
from ..core.hints import length_around
from ..core.proposal import OtherLength
from .chance import FULL_STRENGTH

OTHER_LENGTH = 1.6  # a reading's length differs from the others' by this factor
SEVERAL, SAME_RHYTHM = 1.8, 0.25  # times as many; and a difference in logs
MERIT_DOUBT = 0.2  # a lead of this much merit makes an event e times as likely as its rival


@dataclass(frozen=True, eq=False)
class Event:
    merit: float
    edges: Floats  # instances × 2, in samples; of a long recording, only those in the part searched
    strength: float  # in units of chance
    count: int  # in the whole recording

    @property
    def length(self) -> float:
        return float(np.diff(self.edges).mean())

    def agrees_with(self, other: "Event") -> bool:
        """Whether most instances of both overlap one of the other's by half."""
        theirs = np.sort(other.edges, axis=0)
        middles = theirs.mean(axis=1)
        nearest = theirs[np.searchsorted((middles[1:] + middles[:-1]) / 2, self.edges.mean(axis=1))]
        low, high = np.minimum(nearest, self.edges), np.maximum(nearest, self.edges)
        paired = np.sum(2 * (low[:, 1] - high[:, 0]) >= high[:, 1] - low[:, 0])
        return bool(4 * paired >= len(self.edges) + len(theirs))


def is_lump(event: Event, events: list[Event]) -> bool:
    """Whether it is only an arbitrary run of a shorter event that is strong, or at least as strong.

    A true group, like a heartbeat's two sounds, has one rhythm within it and another between.
    """
    groups = np.sort(event.edges, axis=0)
    for other in events:
        if other.count < SEVERAL * event.count or other.strength < min(
            event.strength, FULL_STRENGTH
        ):
            continue
        middles = np.sort(other.edges.mean(axis=1))
        owners = np.searchsorted(groups.ravel(), middles)  # odd within a group
        steps, leaves = np.diff(middles), owners[1:] != owners[:-1]
        inner, outer = steps[~leaves & (owners[1:] % 2 == 1)], steps[leaves]
        crowded = len(outer) > 0 and 2 * len(inner) >= len(outer)
        if crowded and abs(log(np.median(outer) / np.median(inner))) < SAME_RHYTHM:
            return True
    return False


def favour_over_rivals(chosen: Event, events: list[Event]) -> float:
    """The chance that it is meant, against the best event that disagrees."""
    best_first = sorted(events, key=lambda each: -each.merit)
    rival = next((each.merit for each in best_first if not chosen.agrees_with(each)), -np.inf)
    return float(expit((chosen.merit - rival) / MERIT_DOUBT))


def other_lengths(chosen: Event, events: list[Event]) -> list[OtherLength]:
    """The best two events whose lengths differ from the chosen one's and from each other's."""
    kept = [chosen]
    for event in sorted(events, key=lambda each: -each.merit):
        if all(abs(log(event.length / other.length)) > log(OTHER_LENGTH) for other in kept):
            kept.append(event)
    return [
        OtherLength(length_around(each.length), round(each.length), each.count)
        for each in kept[1:3]
    ]
