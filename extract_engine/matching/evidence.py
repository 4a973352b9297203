"""What the chain of states sees in a given set of instances."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Interval
from ..core.hints import Hints
from .alignment import find_matches
from .choice import FULL_STRENGTH
from .frames import Frames
from .growth import aligned_model
from .scales import Scales

CLEAR_GAP = 0.45  # of the usual score, between the worst instance and the best rival


@dataclass(frozen=True, eq=False)
class ChainEvidence:
    frames: Frames
    shares: Floats  # of the evidence, for each of the frames' features
    match: Floats  # 0 to 1: how well an instance centred on each frame would fit
    trust: float  # 0 to 1: how far the instances score above chance
    is_clear: bool  # they stand so far apart from all else that the chain alone finds them


def weigh_evidence(scales: Scales, instances: Sequence[Interval]) -> ChainEvidence:
    """The signal must have a row, and the instances must be sorted."""
    hints = Hints(scales.signal.size, examples=tuple(instances))
    search = scales.search(hints, hints.example_length)
    model, frames = aligned_model(search), search.frames
    matches = find_matches(frames, model)
    typical = max(float(np.median(model.gains.mean(axis=1))), 0.1)
    middles, scores = matches.track.edges.mean(axis=1), matches.scores / typical
    heights = np.zeros(frames.size)
    np.maximum.at(heights, middles.astype(int), scores)

    # A match that touches no instance is a rival.
    starts, ends = frames.to_frames(np.array(instances, float)).T
    firsts, lasts = matches.track.edges.T
    is_rival = np.searchsorted(ends, firsts) >= np.searchsorted(starts, lasts)
    worst = min(heights[int(a) : int(b) + 1].max() for a, b in zip(starts, ends, strict=True))
    gap = worst - scores[is_rival].max(initial=0)
    evidence = model.weights * (model.feature_gains + 1e-3)
    return ChainEvidence(
        frames,
        evidence / evidence.sum(),
        _humps(np.minimum(heights, 1), search.typical),
        min(1, typical / model.chance / FULL_STRENGTH) ** 2,
        bool(gap > CLEAR_GAP),
    )


def _humps(heights: Floats, width: float) -> Floats:
    """Each match as a hump over its own stretch, so that the score dips between instances."""
    humps = heights.copy()
    for offset in range(1, int(width / 2) + 1):
        lowered = heights * np.cos(np.pi * offset / width) ** 2
        np.maximum(humps[offset:], lowered[:-offset], out=humps[offset:])
        np.maximum(humps[:-offset], lowered[offset:], out=humps[:-offset])
    return humps
