"""Rejected regions count against the matches that resemble them."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from .alignment import Matches
from .background import spread_evenly
from .model import Model, Track
from .search import Search
from .tuning import P


def look_alikes(search: Search, model: Model, matches: Matches, track: Track, tested: Bools) -> Bools:
    """Which tested instances of `track` are nearer to a rejected region than to the event."""
    frames, hints = search.frames, search.hints
    alike = np.zeros(len(track.paths), bool)
    regions = frames.to_frames(spread_evenly(np.array(hints.rejected, float), 32))
    rejected = matches.best_near(regions, 0.35)
    rejected = rejected[rejected >= 0]
    if not len(rejected) or not tested.any():
        return alike
    weights = np.sqrt(model.weights)[:, None, None] / model.scales[:, None, None]

    def vectors(paths: Ints) -> Floats:
        values = frames.values[:, paths[:, track.core]] * weights
        return np.asarray(values.transpose(1, 0, 2).reshape(len(paths), -1))

    own, members = vectors(track.paths[tested]), vectors(model.track.paths)
    to_event = P.kappa * _nearest(own, members.mean(axis=0, keepdims=True))
    if hints.examples:
        to_event = np.minimum(to_event, _nearest(own, members[: len(hints.examples)]))
    alike[tested] = _nearest(own, vectors(matches.track.paths[rejected])) < P.look * to_event
    return alike


def _nearest(points: Floats, others: Floats) -> Floats:
    """For each point, the squared distance to the nearest of the others."""
    distances = (others**2).sum(axis=1) - 2 * points @ others.T
    return np.asarray(distances.min(axis=1) + (points**2).sum(axis=1))
