"""Several labels in one sound, where events of another band or length may sound at once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.bands import bands_meet
from ..core.framing import Framing
from ..core.hints import Hints
from ..core.proposal import Proposal
from ..core.result import Region

WIDEST_RATIO = 2  # between the steps of labels that share their frames
SAME_EVENT = 0.6  # the share of a region that another must hold to claim its event


def searched_together(
    framings: Mapping[str, Framing], hints: Mapping[str, Hints]
) -> dict[Framing, list[str]]:
    """Labels of like pitch and length compete in one set of frames, unless given other bands."""
    groups: list[list[str]] = []
    for label in sorted(framings, key=lambda label: framings[label].step):
        own = framings[label]
        for group in groups:
            first = framings[group[0]]
            is_alike = own.step <= WIDEST_RATIO * first.step and bands_meet(own.band, first.band)
            if is_alike and hints[label].band == hints[group[0]].band:
                group.append(label)
                break
        else:
            groups.append([label])
    together: dict[Framing, list[str]] = {}
    for group in groups:
        lows, highs = zip(*(framings[label].band for label in group), strict=True)
        shared = Framing(framings[group[0]].step, (min(lows), max(highs)))
        together.setdefault(shared, []).extend(group)
    return together


def without_doubles(
    found: Mapping[str, Proposal],
    hints: Mapping[str, Hints],
    groups: Mapping[Framing, Sequence[str]],
) -> dict[str, Proposal]:
    """Of labels that were searched apart, the surer one keeps an event."""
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
            (claims[name], bands_meet(own.band, other.band))
            for name, other in framings.items()
            # Bands that the annotator drew apart are apart; those that examples suggest may not be.
            if other != own
            and (bands_meet(own.band, other.band) or not (hints[label].band and hints[name].band))
        ]
        return [
            region
            for region, claim in zip(found[label].regions, claims[label], strict=True)
            if not any(_is_beaten(claim, *each) for each in rivals)
        ]

    return {label: replace(found[label], regions=kept(label)) for label in hints}


def _is_beaten(claim: Floats, others: Floats, in_one_band: bool) -> bool:
    """In one band, a part of a call is that call. In two, both must begin and end together."""
    (start, end, strength), (starts, ends, strengths) = claim, others.T
    shared = np.minimum(ends, end) - np.maximum(starts, start)
    lengths = (np.minimum if in_one_band else np.maximum)(ends - starts, end - start)
    return bool(strength <= 1 and np.any((shared >= SAME_EVENT * lengths) & (strengths > strength)))
