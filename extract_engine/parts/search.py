"""Propose the parts of each instance."""

from collections.abc import Container, Mapping, Sequence

import numpy as np

from ..core.hints import Hints
from ..core.proposal import Proposal
from ..core.result import Region
from ..core.signal import Signal
from .belonging import owners


def propose_parts(
    signal: Signal,
    instances: Sequence[Region],
    hints: Mapping[str, Hints],
    lent: Mapping[str, Sequence[tuple[Signal, Hints]]],
    points: Container[str],
) -> dict[str, Proposal]:
    """Each part goes where it lies in the marked instances, in proportion. Only new ones return."""
    edges, found = [(own.start, own.end) for own in instances], {}
    for label, own in hints.items():
        shares = [
            (np.array(part) - whole[at][0]) / (whole[at][1] - whole[at][0])
            for known, whole in [(own, edges), *((k, list(k.reviewed)) for _, k in lent[label])]
            for part, at in zip(known.examples, owners(known.examples, whole), strict=True)
            if at >= 0
        ]
        decided, regions = set(owners([*own.examples, *own.rejected], edges).tolist()), []
        for index, each in enumerate(instances if shares else ()):
            start, end = each.start + np.median(shares, axis=0) * (each.end - each.start)
            if index not in decided:
                regions.append(Region(int(start), max(int(start) + 1, int(end)), each.confidence))
        found[label] = Proposal(regions)
    return found
