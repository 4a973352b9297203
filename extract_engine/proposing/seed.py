"""The pinned instance is the reference: where other examples disagree with it, its edges win."""

from dataclasses import replace

import numpy as np

from ..core.candidates import as_intervals, nearest_overlaps
from ..core.hints import Hints
from ..matching.chain import match_examples
from ..matching.scales import Scales


def cut_like_seed(scales: Scales, hints: Hints) -> Hints:
    """The hints to learn from: each example as the search from the seed alone would cut it."""
    if hints.seed is None or len(hints.examples) < 2:
        return hints
    alone = Hints(
        hints.samples, examples=(hints.seed,), rejected=hints.rejected, breaks=hints.breaks
    )
    matches = match_examples(scales, alone).likely.clip(0, hints.samples)
    others = np.array([each for each in hints.examples if each != hints.seed])
    if not len(matches):
        return hints
    nearest, overlaps = nearest_overlaps(others, matches)
    off = np.abs(matches[nearest] - others) > np.diff(others) / 20  # more than a hand slips
    moved = np.where(off & (overlaps > 0.2)[:, None], matches[nearest], others)
    return replace(hints, examples=tuple(sorted({hints.seed, *as_intervals(moved)})))
