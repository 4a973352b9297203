"""The pinned instance is the reference: where other examples disagree with it, its edges win."""

from dataclasses import replace

import numpy as np

from ..core.candidates import as_intervals, nearest_overlaps
from ..core.hints import Hints
from ..core.progress import no_progress
from ..learning.decision import EDGE_TOLERANCE
from ..matching.events import match_events
from ..matching.scales import Scales


def cut_like_seed(scales: Scales, hints: Hints) -> Hints:
    """The hints to learn from: each example as the search from the seed alone would cut it."""
    if hints.seed is None or len(hints.examples) < 2:
        return hints
    alone = Hints(
        hints.samples, examples=(hints.seed,), rejected=hints.rejected, breaks=hints.breaks
    )
    chain = match_events(scales, {"": alone}, no_progress)[""]
    believed = chain.believed.clip(0, hints.samples)
    others = np.array([each for each in hints.examples if each != hints.seed])
    if not len(believed):
        return hints
    nearest, overlaps = nearest_overlaps(others, believed)
    off = np.abs(believed[nearest] - others) > EDGE_TOLERANCE / 2 * np.diff(others)
    moved = np.where(off & (overlaps > 0.2)[:, None], believed[nearest], others)
    return replace(hints, examples=tuple(sorted({hints.seed, *as_intervals(moved)})))
