"""What the search sees in a given set of instances."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats, Interval
from ..core.hints import Hints
from .alignment import find_matches
from .growth import aligned_model
from .scales import Scales


def weigh_evidence(scales: Scales, instances: Sequence[Interval]) -> tuple[Floats, Floats, Floats]:
    """Each signal row's share of the evidence; and places with their match scores, from 0 to 1."""
    if not scales.signal.rows:
        return np.zeros(0), np.zeros(1), np.zeros(1)
    hints = Hints(scales.signal.size, examples=tuple(instances))
    search = scales.search(hints, hints.example_length)
    model = aligned_model(search)
    matches = find_matches(search.frames, model)
    typical = max(float(np.median(model.gains.mean(axis=1))), 0.1)
    heights, frames = np.zeros(search.frames.size), search.frames
    np.maximum.at(heights, matches.track.edges.mean(axis=1).astype(int), matches.scores / typical)
    return (
        model.row_shares,
        (frames.origin + 0.5) * frames.step,
        _humps(np.minimum(heights, 1), search.typical),
    )


def _humps(heights: Floats, width: float) -> Floats:
    """Each match as a hump over its own stretch, so that the score dips between instances."""
    humps = heights.copy()
    for offset in range(1, int(width / 2) + 1):
        lowered = heights * np.cos(np.pi * offset / width) ** 2
        np.maximum(humps[offset:], lowered[:-offset], out=humps[offset:])
        np.maximum(humps[:-offset], lowered[offset:], out=humps[:-offset])
    return humps
