"""What the instances with a marked or a rejected part teach."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Interval, spread_evenly
from ..core.clips import Clip
from ..core.hints import Hints, merged
from ..core.recording import Recording
from ..proposing.clips import joined_pieces
from .belonging import owners

LENT_INSTANCES = 8  # with the part, and as many without


def part_clip(recording: Recording, hints: Hints, instances: Sequence[Interval]) -> list[Clip]:
    """The clip's reviewed stretches are the instances, and its examples their parts."""
    chosen: set[Interval] = set()
    for decided in (hints.examples, hints.rejected):
        places = np.unique(owners(decided, instances))
        chosen |= {instances[own] for own in spread_evenly(places[places >= 0], LENT_INSTANCES)}
    if not chosen:
        return []
    size = len(recording.values)
    pieces = merged((max(0, a - (b - a) // 2), min(size, b + (b - a) // 2)) for a, b in chosen)
    known = Hints(
        size, examples=hints.examples, rejected=hints.rejected, reviewed=tuple(sorted(chosen))
    )
    return [joined_pieces(recording, known, pieces, 0)]
