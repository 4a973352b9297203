"""Rejected regions count against the matches that resemble them."""

import numpy as np

from ..core.arrays import Bools, Floats, Ints, spread_evenly
from .alignment import Matches
from .choice import Choice
from .model import MOST_LEARNED

MOST_REJECTED = 32  # compared with each match, to bound the cost
# A match must be clearly nearer to a rejected region than to the event: within this share of the
# distance, after this much a state is added. Otherwise rejecting one of many identical instances
# would reject half of them.
CLEARLY, MARGIN = 0.85, 0.1
# A mean has less noise than one region has, so distances to it are scaled up by up to this share.
MEAN_ADVANTAGE = 0.5


def look_alikes(choice: Choice, matches: Matches) -> Bools:
    """Which candidates are nearer to a rejected region than to the event. Marked ones are not."""
    frames, hints, model = choice.search.frames, choice.search.hints, choice.model
    regions = frames.to_frames(np.array(hints.rejected, float))
    rejected = matches.best_near(spread_evenly(regions, MOST_REJECTED))
    rejected = rejected[rejected >= 0]
    tested = choice.scores > 0
    tested[: choice.vouched if hints.marks else 0] = False
    if not len(rejected):
        return np.zeros(len(tested), bool)
    weights, core = (np.sqrt(model.weights) / model.scales)[:, None, None], choice.track.core

    def vectors(paths: Ints) -> Floats:
        values = frames.values[:, paths[:, core]] * weights
        return np.asarray(
            values.transpose(1, 0, 2).reshape(len(paths), len(weights) * values.shape[2])
        )

    own, members = vectors(choice.track.paths[tested]), vectors(model.track.paths)
    to_event = _nearest(own, members.mean(axis=0, keepdims=True))
    to_event *= 1 + MEAN_ADVANTAGE * (1 - 1 / len(members))
    if hints.examples:
        to_event = np.minimum(
            to_event, _nearest(own, members[: min(len(hints.examples), MOST_LEARNED)])
        )
    to_rejected = _nearest(own, vectors(matches.track.paths[rejected]))
    alike = np.zeros(len(tested), bool)
    alike[tested] = to_rejected + MARGIN * (core.stop - core.start) < CLEARLY * to_event
    return alike


def _nearest(points: Floats, others: Floats) -> Floats:
    """For each point, the squared distance to the nearest of the others."""
    distances = (others**2).sum(axis=1) - 2 * points @ others.T
    return np.asarray(distances.min(axis=1) + (points**2).sum(axis=1))
