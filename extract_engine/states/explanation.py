"""What tells the states apart: the measures that the classifier relies on, state by state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Interval
from ..core.even_grid import EvenGrid
from ..core.hints import covered, outside
from ..core.signal import Signal
from ..proposing.explanation import Explanation, Row
from ..proposing.traits import measure_traits, read_frames, strongest
from .classifier import measures_of, train


@dataclass(frozen=True, eq=False)
class StateExplanation(Explanation):
    """`match` is how clearly each step looks like one state."""

    # For each state, rows × 3: the quartiles of the row in its bouts. 0 is the recording's mean,
    # and 1 a standard deviation above it.
    quartiles: dict[str, Floats]


def explain_states(
    grid: EvenGrid, signal: Signal, samples: int, bouts: Mapping[str, Sequence[Interval]]
) -> StateExplanation:
    """There must be at least one bout. A lone state is set against the rest of the recording."""
    even = {label: grid.even_intervals(tuple(sorted(own))) for label, own in bouts.items() if own}
    shares = np.zeros(len(grid.even.channels))
    if not signal.rows:
        return StateExplanation([], shares, np.zeros(1), samples, {})
    groups = list(even.values())
    typical = float(np.exp(np.log(np.diff(np.vstack(groups))).mean()))
    if len(groups) == 1 and (rest := outside(groups[0], signal.size)):
        groups.append(rest)
    measures = measures_of(signal, typical)
    classifier = train([[(measures, own)] for own in groups], typical)
    step = measures.step * grid.step
    places = grid.to_even(np.minimum(np.arange(0, samples, step) + step // 2, samples - 1))
    traits = measure_traits(measures, classifier.reliance(), signal, grid.even)
    for trait in traits:
        if trait.channel is not None:
            shares[trait.channel] += trait.share
    rows = [
        Row(own.name, own.channel, own.share, own.shape, own.read(places + 0.5))
        for own in strongest(traits, places + 0.5)
    ]
    values, quartiles = np.reshape([own.values for own in rows], (-1, len(places))), {}
    for label, own in even.items():
        inside = np.flatnonzero(covered(own, places, places + 1))
        inside = inside if len(inside) else np.array([np.abs(places - own[0][0]).argmin()])
        quartiles[label] = np.quantile(values[:, inside], (0.25, 0.5, 0.75), axis=1).T
    match = read_frames(classifier.votes().sum(axis=2).max(axis=1), measures.step, places + 0.5)
    return StateExplanation(rows, shares / max(shares.sum(), 1e-9), match, step, quartiles)
