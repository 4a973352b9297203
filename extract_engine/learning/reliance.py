"""Which measures tell a set of instances from the rest, at a cost that does not grow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, Interval, Ints, spread_evenly
from ..core.candidates import as_intervals
from .classifier import classify
from .measures import MARGIN, Measures
from .targets import Targets, within

MOST_PIECES = 40  # round instances, and as many spread evenly


def reliance_on(measures: Measures, instances: Sequence[Interval]) -> Floats:
    """For each measure, its share of what the classifier learns from these instances."""
    edges = Targets(measures, instances, ()).edges
    length = float(np.median(np.diff(edges)))
    reach = int(2 * length)
    even = spread_evenly(np.arange(0, measures.size, 2 * reach), MOST_PIECES)
    pieces = np.vstack((spread_evenly(edges, MOST_PIECES), np.column_stack((even, even))))
    kept = np.flatnonzero(within(pieces + np.array([-reach, reach]), measures.size))
    moved = np.searchsorted(kept, edges)
    held = moved[moved[:, 1] > moved[:, 0]].astype(float)
    targets = Targets(_excerpt(measures, kept), as_intervals(held), [(0, len(kept))])
    return classify([targets], length).reliance


def _excerpt(measures: Measures, frames: Ints) -> Measures:
    """Just these frames, each counted as one sample."""
    places = MARGIN + np.pad(frames, MARGIN, mode="symmetric")
    values = measures.sums[:, places + 1] - measures.sums[:, places]
    sums = np.pad(values, ((0, 0), (1, 0))).cumsum(axis=1, dtype=np.int32)
    return replace(measures, sums=np.ascontiguousarray(sums), step=1)
