"""Several labels in one sound, where events of another band or length may sound at once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.hints import Hints
from ..core.proposal import Proposal
from ..core.result import Region
from ..core.sound_grid import Framing

WIDEST_RATIO = 2  # between the steps of labels that share their frames
SAME_EVENT = 0.5  # the IoU from which two regions claim one event


def searched_together(framings: Mapping[str, Framing]) -> dict[Framing, list[str]]:
    """Labels of one band and like lengths compete, in the frames of the shortest."""
    groups: dict[Framing, list[str]] = {}
    for label, own in sorted(framings.items(), key=lambda item: item[1].step):
        alike = (f for f in groups if f.band == own.band and own.step <= WIDEST_RATIO * f.step)
        groups.setdefault(next(alike, own), []).append(label)
    return groups


def without_doubles(
    found: Mapping[str, Proposal],
    hints: Mapping[str, Hints],
    groups: Mapping[Framing, Sequence[str]],
) -> dict[str, Proposal]:
    """Of labels that were searched apart in bands that meet, the surer one keeps an event."""
    framings = {label: framing for framing, labels in groups.items() for label in labels}
    # An example beats any proposal, and of two as sure the earlier label wins.
    claims = {
        label: np.array(
            [
                (r.start, r.end, 2 if (r.start, r.end) in examples else r.confidence - 1e-9 * rank)
                for r in found[label].regions
            ]
        ).reshape(-1, 3)
        for rank, (label, own) in enumerate(hints.items())
        for examples in [set(own.examples)]
    }

    def kept(label: str) -> list[Region]:
        own = framings[label]
        rivals = [
            claims[name]
            for name, other in framings.items()
            if other != own and other.band[0] < own.band[1] and own.band[0] < other.band[1]
        ]
        return [
            region
            for region, claim in zip(found[label].regions, claims[label], strict=True)
            if not any(_is_beaten(claim, others) for others in rivals)
        ]

    return {label: replace(found[label], regions=kept(label)) for label in hints}


def _is_beaten(claim: Floats, others: Floats) -> bool:
    (start, end, strength), (starts, ends, strengths) = claim, others.T
    shared = np.minimum(ends, end) - np.maximum(starts, start)
    whole = np.maximum(ends, end) - np.minimum(starts, start)
    return bool(np.any((shared >= SAME_EVENT * whole) & (strengths > strength)))
