"""The event lengths worth trying."""

from math import log

import numpy as np

from ..core.arrays import Interval
from ..core.hints import SHORTEST_EVENT, Hints

NARROW = 2.2  # longest over shortest: up to here, one search covers the range
RUNG_RATIO = 1.4
RUNG_REACH = (0.6, 1.4)  # a rung's event may shrink and grow this far, so the rungs overlap
INSET = 1.16  # the end rungs lie this far inside a range, and reach out to it
SHORTEST_GUESS = 10  # samples; unasked, shorter events are too easily matched by chance
FEWEST_LENGTHS = 2.8  # in the recording: two instances, and some room
PAST_NEXT_MARK = 1.3  # the top rung over the usual way from one mark to the next


def is_narrow(length: Interval) -> bool:
    return length[1] <= NARROW * length[0]


def ladder(hints: Hints) -> list[float]:
    """Typical lengths in samples, longest first."""
    shortest, longest = hints.length or (SHORTEST_GUESS, hints.samples)
    lowest, highest = shortest * INSET, min(longest / INSET, hints.samples / FEWEST_LENGTHS)
    if hints.has_many_marks:
        highest = min(highest, PAST_NEXT_MARK * float(np.median(np.diff(hints.marks))))
    if hints.spans:
        highest = min(highest, float(np.median([end - start for start, end in hints.spans])))
    highest = max(highest, shortest if hints.length else SHORTEST_EVENT)
    steps = max(0, round(log(highest / lowest, RUNG_RATIO)))
    return list(np.geomspace(highest, min(lowest, highest), steps + 1).tolist())


def rung_limits(hints: Hints, typical: float) -> tuple[float, float]:
    shortest, longest = hints.length or (SHORTEST_EVENT, hints.samples)
    low, high = (min(max(reach * typical, shortest), longest) for reach in RUNG_REACH)
    return low, high
