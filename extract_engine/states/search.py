"""Propose the bouts of a set of states."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..core.arrays import Ints
from ..core.hints import Hints
from ..core.proposal import Proposal
from ..core.result import Region
from ..core.signal import Signal, runs
from ..learning.measures import bands_for, make_measures, step_for
from .lessons import Lent


def propose_states(
    signal: Signal,
    hints: Mapping[str, Hints],
    lent: Mapping[str, Sequence[Lent]],
    *,
    gaps: bool,
    epochs: Ints | None,
) -> dict[str, Proposal]:
    """Each frame gets the state whose bouts it is nearest to. Only new bouts are returned."""
    found = {label: Proposal([]) for label in hints}
    shown = [label for label, own in hints.items() if own.examples]
    if not shown or not signal.rows:
        return found
    step = step_for(float(np.median([hints[label].example_length for label in shown])))
    measures = make_measures(signal, step, bands_for(signal, step))
    values = uniform_filter1d([*map(measures.values, range(len(measures.about)))], 9).T
    free, distances = np.ones(signal.size, bool), []
    for label in shown:
        frames = np.concatenate([np.arange(*own) // step for own in hints[label].examples])
        distances.append(((values - values[frames].mean(axis=0)) ** 2).sum(axis=1))
        for start, end in (*hints[label].examples, *hints[label].reviewed):
            free[start:end] = False
    nearest = np.repeat(np.argmin(distances, axis=0), step)[: signal.size]
    for index, label in enumerate(shown):
        bouts = runs(free & (nearest == index)).tolist()
        found[label] = Proposal([Region(start, end, 0.5) for start, end in bouts])
    return found
