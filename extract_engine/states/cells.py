"""The stretches that get one state each, and what the annotator allows in them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Interval, Ints
from ..core.hints import Hints, covered


@dataclass(frozen=True, eq=False)
class Cells:
    """Frames or epochs, divided so that no decision begins or ends within one."""

    edges: Ints
    is_decided: Bools  # for each edge, whether it is a decision's
    given: Ints  # for each cell, the state of the accepted bout that holds it, or -1
    allowed: Bools  # cells × states: which may be proposed
    is_void: Bools  # for each cell, whether the recording has no values there


def cells_of(regular: Ints, hints: Sequence[Hints], void: Sequence[Interval], least: int) -> Cells:
    """A regular edge gives way to a decision's that is nearer than `least` samples."""
    said = [each for own in hints for each in (*own.examples, *own.rejected, *own.reviewed)]
    spans = [each for own in hints for each in own.spans]
    decided = np.unique([(0, hints[0].samples), *said, *spans, *void])
    is_clear = np.searchsorted(decided, regular - least, "right") >= np.searchsorted(
        decided, regular + least
    )
    edges = np.union1d(regular[is_clear & (regular < decided[-1])], decided)

    def within(stretches: Sequence[Interval]) -> Bools:
        return covered(sorted(stretches), edges[:-1], edges[1:]) > 0

    given, allowed = np.full(len(edges) - 1, -1), np.empty((len(edges) - 1, len(hints)), bool)
    for state, own in enumerate(hints):
        given[within(own.examples)] = state
        allowed[:, state] = ~within((*own.rejected, *own.reviewed))
        if own.spans:
            allowed[:, state] &= within((*own.spans, *((at, at + 1) for at in own.marks)))
    return Cells(edges, np.isin(edges, decided), given, allowed, within(void))
