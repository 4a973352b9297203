"""What one recording's points teach the others."""

import numpy as np

from ..core.arrays import spread_evenly
from ..core.clips import Clip
from ..core.hints import Hints, merged
from ..core.recording import Recording
from ..proposing.clips import CLIP_VALUES, joined_pieces
from .matched_filter import REACH

FAIR_PIECES = 8


def point_clip(recording: Recording, hints: Hints) -> list[Clip]:
    """A short recording whole. Of a long one, a fair sample and the decisions' surroundings."""
    if not hints.examples:
        return []
    size, budget = len(recording.values), CLIP_VALUES // len(recording.channels)
    if size <= budget:
        return [joined_pieces(recording, hints, [(0, size)], size)]
    width, most = max(1, budget // 2 // FAIR_PIECES), max(4, budget // 4 // REACH)
    starts = np.linspace(0, size - width, FAIR_PIECES).astype(int).tolist()
    around = merged(
        (max(0, at - REACH), min(size, at + REACH + 1))
        for own, count in ((hints.examples, most), (hints.rejected, most // 2))
        for at, _ in spread_evenly(np.array(own), count).tolist()
    )
    pieces = [*((start, start + width) for start in starts), *around]
    return [joined_pieces(recording, hints, pieces, FAIR_PIECES * width)]
