"""One measure of a discovered event that is comparable across seeds and lengths.

The weights are those of a log-linear ranking, fitted to put the true event first among all that
the search finds. The share of the recording that is covered has weight 1.
"""

from math import log

import numpy as np

from ..core.arrays import Floats, median
from .choice import FULL_STRENGTH, Choice
from .extent import mean_squares, net_gains
from .frames import ROUGHNESS, SLOPES

BEYOND_REST = 0.25  # in units of chance; real events have 0.5 or more
EVIDENCE = 0.9  # on the log of a state's evidence beyond rest
WEAKEST_QUARTER = 0.8  # an event has no long hole; the end of one and the start of the next do
MOVEMENT_AROUND, LOPSIDED, ROUGH = 0.8, 0.6, 0.28  # the event is where the movement is
# Two strides in a row repeat as well as one does. The penalty grows from nothing to this between
# these two values of crowding, and of the pattern's correlation with itself.
SEVERAL_IN_ONE, CROWDED, ECHO = 1.5, (0.65, 0.85), (0.4, 0.8)
MANY = 0.28  # on the log of the count: parts of an event outnumber it
WEAK_LABELS_MET = 2  # on the log of the share of marks or spans that got an instance
COUNT_MISSED = 2  # on the log of the factor by which a rough count is missed


def merit(choice: Choice, share: float = 1) -> float:
    """Minus infinity for what is hardly more than rest, such as stretches of one ramp.

    `share` is how much of the recording was searched.
    """
    search, model, count = choice.search, choice.model, choice.count
    gains = net_gains(search, model, choice.instances)[model.track.core]
    evidence, quarter = max(float(gains.mean()), 0.01), max(1, len(gains) // 4)
    if evidence < BEYOND_REST * model.chance and not search.hints.has_weak_labels:
        return -np.inf
    weakest = np.convolve(gains, np.ones(quarter) / quarter, "valid").min() / evidence
    # By the mean alone, an event would lose nothing by taking in the stillness up to the next.
    usual = max((evidence + median(gains)) / 2, 0.02)
    around, lopsided = _placing(choice)
    return float(
        log(choice.lengths.sum() / search.hints.samples)
        + EVIDENCE * log(usual)
        + WEAKEST_QUARTER * min(max(weakest, -0.5), 1)
        - MOVEMENT_AROUND * around
        - LOPSIDED * lopsided
        + ROUGH * _roughness(choice)
        - SEVERAL_IN_ONE * _several_in_one(choice)
        - MANY * log(count / share)
        + _agreement(choice)
    )


def movement(choice: Choice) -> Floats:
    """For each state, the instances' mean squared slope."""
    search = choice.search
    weights = np.zeros_like(search.background.weights)
    weights[SLOPES] = search.background.weights[SLOPES]
    return mean_squares(search.frames.values, choice.model.track.paths, weights) + 1e-9


def _placing(choice: Choice) -> tuple[float, float]:
    """The share of movement that lies just outside the event, and how off centre the rest is."""
    moving = movement(choice)
    inside = moving[choice.model.track.core]
    outside = (moving.sum() - inside.sum()) / (len(moving) - len(inside) + 1)
    off_centre = abs(inside @ np.linspace(-1, 1, len(inside))) / inside.sum()
    return float(outside / (outside + inside.mean())), float(off_centre)


def _several_in_one(choice: Choice) -> float:
    """From 0 to 1: the pattern repeats within itself, and runs on into the next instance."""
    if choice.search.trusts_typical or not (crowded := np.interp(choice.crowding, CROWDED, [0, 1])):
        return 0
    model = choice.model
    shape = choice.search.frames.values[:, model.track.paths[:, model.track.core]].mean(axis=1)
    shape = (shape - shape.mean(axis=1, keepdims=True)) * np.sqrt(model.weights)[:, None]
    products, states = shape.T @ shape, shape.shape[1]
    energy = np.cumsum(products.diagonal()) + 1e-9
    echoes = [
        products.trace(lag) / np.sqrt(energy[-lag - 1] * (energy[-1] - energy[lag - 1] + 1e-9))
        for lag in range(max(1, states // 5), int(0.7 * states))
    ]
    return float(crowded * np.interp(max(echoes, default=0), ECHO, [0, 1]))


def _roughness(choice: Choice) -> float:
    search, track = choice.search, choice.model.track
    weights = search.background.weights[ROUGHNESS]
    values = search.frames.values[ROUGHNESS, track.paths[:, track.core].ravel()]
    return float(weights @ values.mean(axis=1) / weights.sum())


def _agreement(choice: Choice) -> float:
    """With the weak labels: 0 at best."""
    hints, met, total = choice.search.hints, choice.labelled + 0.01, 0.0
    if hints.has_weak_labels:
        expected = (
            len(hints.marks) or sum(count or 1 for count in hints.span_counts) or len(hints.spans)
        )
        total += WEAK_LABELS_MET * log(met / expected)
    fewest, most = hints.count_range()
    total -= COUNT_MISSED * log(max(fewest / choice.count, choice.count / most, 1))
    if hints.has_many_marks:
        # The annotator may have skipped plain instances, but faint unmarked ones are likely none.
        plainness = np.clip(choice.strength / FULL_STRENGTH, 1, 2)
        total += WEAK_LABELS_MET / plainness * log(met / choice.count)
    return total
