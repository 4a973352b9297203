"""Where the event starts and ends, when no example says so.

As in the paper, it is the run of states with the most evidence beyond chance.
"""

from itertools import pairwise
from statistics import median_low

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.kernels import kernel
from .marks import mark_fit
from .model import Model, fit_model
from .rest import resting_by_state
from .search import Search
from .track import Track

LOOK_BEYOND = 0.5  # of the length, at each end: enough to reach any phase of a cycle
# A state's worth is its evidence over the event's mean, less this price. It is capped, so that
# one sharp peak does not make the rest of the event look like nothing.
PRICE, CAP = 0.28, 1.5
# How firmly the length is drawn to the middle of the user's range, or to a rung of the ladder.
PULL, GUESSED_PULL = 2.5, 0.5
ACTIVITY_WEIGHT = 0.22  # tuned: unusual values are part of the event even where instances differ
ONSET_WEIGHT = 0.05  # settles ties, as in a cycle, for a start where the evidence rises
MARK_WEIGHT = 0.16  # tuned


def net_gains(search: Search, model: Model, instances: Track) -> Floats:
    """For each state, its mean evidence beyond the usual rest and the rest between instances."""
    frames, paths = search.frames, model.track.paths
    resting = resting_by_state(
        frames.values,
        frames.known,
        paths,
        model.weights,
        model.scales,
        search.background.rest,
        instances.edges,
    )
    return np.asarray(model.gains.sum(axis=0) / len(paths) - resting)


def choose_extent(search: Search, track: Track, instances: Track) -> Track:
    """`track` holds the surest of the instances, of which there are at least two."""
    frames, typical = search.frames, search.typical
    wide = track.evened_out(round(LOOK_BEYOND * typical), frames.size)
    model = fit_model(frames, search.background, wide)
    activity = mean_squares(frames.values, wide.paths, model.weights / model.scales**2)
    gains = net_gains(search, model, instances) + ACTIVITY_WEIGHT / 2 * activity
    usual = max(float(gains[wide.core].sum()) / (wide.end - wide.start), 1e-3)
    scores = _run_scores(gains, usual, typical, PULL if search.trusts_typical else GUESSED_PULL)
    if search.hints.marks:
        marks = frames.to_frames(np.array(search.hints.marks) + 0.5)
        scores += MARK_WEIGHT * mark_fit(wide.paths, marks, typical)

    # Instances may touch, but the event cannot be longer than the way from one to the next.
    spacing = _spacing(frames.to_samples(instances.edges).tolist()) / frames.step
    longest = min(search.limits[1], spacing + 0.5)
    shortest = int(max(2, min(search.limits[0], longest - 1, len(gains))))
    start, end = _best_run(scores, shortest, int(max(longest, shortest + 1)))
    return Track(wide.paths, float(start), float(end))


def _spacing(edges: list[list[float]]) -> float:
    middles = sorted((start + end) / 2 for start, end in edges)
    return median_low(later - earlier for earlier, later in pairwise(middles))


@kernel
def mean_squares(values: Floats, paths: Ints, weights: Floats) -> Floats:
    """For each state, the instances' mean of the weighted squares of their features."""
    squares = np.zeros(paths.shape[1])
    for feature in np.flatnonzero(weights):
        row, weight = values[feature], weights[feature] / len(paths)
        for instance in range(len(paths)):
            for state in range(len(squares)):
                squares[state] += weight * row[np.uint64(paths[instance, state])] ** 2
    return squares


@kernel
def _run_scores(gains: Floats, usual: float, typical: float, pull: float) -> Floats:
    """Starts × ends: the worth of each run of states as the event."""
    states, reach = len(gains), max(1, round(typical / 6))
    totals, oddness = np.zeros(states + 1), np.zeros(states + 1)
    for state in range(states):
        totals[state + 1] = totals[state] + min(gains[state] / usual, CAP) - PRICE
        oddness[state + 1] = pull * np.log((state + 1) / typical) ** 2
    scores = np.zeros((states + 1, states + 1))
    for start in range(states):
        rise = 0.0
        if reach <= start <= states - reach:
            rise = (totals[start + reach] - 2 * totals[start] + totals[start - reach]) / reach
        for end in range(start + 1, states + 1):
            scores[start, end] = (
                (totals[end] - totals[start]) / typical - oddness[end - start] + ONSET_WEIGHT * rise
            )
    return scores


@kernel
def _best_run(scores: Floats, shortest: int, longest: int) -> tuple[int, int]:
    best = 0, shortest
    for start in range(len(scores)):
        for end in range(start + shortest, min(start + longest + 1, len(scores))):
            if scores[start, end] > scores[best]:
                best = start, end
    return best
