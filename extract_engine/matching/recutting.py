"""A discovered event may repeat well, and yet be cut as no annotator would cut it."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..core.arrays import Floats
from .choice import Choice
from .frames import LEVELS, MARGIN

CLEARLY = 2  # as a ratio
FEWEST = 4  # pairs, or cycles that follow one another
SLACK = 0.05  # as a share: steps or distances that differ by less are alike
NONE = np.zeros((0, 2))


def joined_pairs(choice: Choice) -> Floats:
    """Instances whose spacing is short and long in turn are the two parts of one event."""
    edges = np.sort(choice.edges, axis=0)
    steps = np.log(np.maximum(np.diff(edges.mean(axis=1)), 1))
    if len(steps) < 2 * FEWEST:
        return NONE
    to_next, to_second = (np.median(np.abs(steps[lag:] - steps[:-lag])) for lag in (1, 2))
    if to_next < CLEARLY * (to_second + SLACK):
        return NONE
    firsts = 1 + np.flatnonzero(steps[1:-1] < np.minimum(steps[:-2], steps[2:]))
    return np.column_stack((edges[firsts, 0], edges[firsts + 1, 1]))


def cut_at_rest(choice: Choice) -> Floats:
    """A cycle leaves the state in which the recording pauses, and comes back to it.

    If that state lies within the instances and not between them, each straddles two cycles.
    """
    frames, track = choice.search.frames, choice.instances
    paths = track.paths[track.paths[:, 0].argsort()][:, track.core]
    steps = np.diff(paths.mean(axis=1))
    if len(steps) < FEWEST:
        return NONE
    period = max(2, round(np.median(steps)))
    follows = np.flatnonzero(steps < 1.3 * period)
    if len(follows) < FEWEST or period > 2.5 * paths.shape[1]:
        return NONE
    levels = frames.values[LEVELS, MARGIN:-MARGIN] * np.sqrt(choice.model.weights[LEVELS, None])
    inner = (paths - MARGIN).clip(0, levels.shape[1] - 1)
    pause = 2 * period  # one skipped beat is none
    means = uniform_filter1d(levels, pause, axis=1)
    variances = uniform_filter1d((levels**2).sum(axis=0), pause) - (means**2).sum(axis=0)
    paused = variances * CLEARLY**2 < np.median(variances[inner])
    paused[:period] = paused[-period:] = False
    if not paused.any():
        return NONE

    states = paths.shape[1]
    between = np.linspace(inner[follows, -1], inner[follows + 1, 0], states, dtype=np.int64).T
    places = np.column_stack((inner[follows], between))
    rest = np.median(means[:, paused], axis=1)
    distances = ((levels[:, places] - rest[:, None, None]) ** 2).sum(axis=0).mean(axis=0)
    nearest = distances.min()
    if nearest * CLEARLY >= distances[states:].min():
        return NONE
    resting = np.flatnonzero(distances[:states] <= nearest + SLACK * (distances.max() - nearest))
    cuts = paths[follows, resting[-1]], paths[follows + 1, resting[0]]
    return frames.to_samples(np.column_stack(cuts) + 0.5)
