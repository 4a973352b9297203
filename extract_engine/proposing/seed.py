"""The pinned instance is the reference: where other examples disagree with it, its edges win."""

from dataclasses import replace

import numpy as np

from ..core.candidates import as_intervals, nearest_overlaps
from ..core.hints import Hints
from ..matching.growth import grow
from ..matching.scales import Scales

SLIP = 0.05  # of the length: an edge that is off by less is left where it was drawn


def cut_like_seed(scales: Scales, hints: Hints) -> Hints:
    """The hints to learn from: each example as the search from the seed alone would cut it."""
    if hints.seed is None or len(hints.examples) < 2:
        return hints
    alone = Hints(
        hints.samples, examples=(hints.seed,), rejected=hints.rejected, breaks=hints.breaks
    )
    choice = next(grow(scales.search(alone, alone.example_length)))
    matches = choice.edges.clip(0, hints.samples)
    others = np.array([each for each in hints.examples if each != hints.seed])
    if not len(matches):
        return hints
    nearest, overlaps = nearest_overlaps(others, matches)
    off = np.abs(matches[nearest] - others) > SLIP * np.diff(others)
    moved = np.where(off & (overlaps > 0.2)[:, None], matches[nearest], others)
    return replace(hints, examples=tuple(sorted({hints.seed, *as_intervals(moved)})))
