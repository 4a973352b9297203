"""Matches in what is rejected or reviewed count against the matches that resemble them."""

import numpy as np

from ..core.arrays import Floats, Ints, spread_evenly
from .choice import Choice
from .model import MOST_LEARNED


def margins(choice: Choice, paths: Ints, others: Ints) -> Floats:
    """The log of how much nearer each path is to the event than to any of `others`; 0 with none."""
    model, core = choice.model, choice.track.core
    if not (len(others) and len(paths)):
        return np.zeros(len(paths))
    weights = (np.sqrt(model.weights) / model.scales)[:, None, None].astype(np.float32)

    def vectors(own: Ints) -> Floats:
        values = choice.search.frames.values[:, own[:, core]] * weights
        return np.asarray(values.transpose(1, 0, 2).reshape(len(own), -1))

    def distances(members: Floats) -> Floats:
        squares = (members**2).sum(axis=1) - 2 * own @ members.T + (own**2).sum(axis=1)[:, None]
        return np.asarray(squares.min(axis=1).clip(0))

    own, learned = vectors(paths), vectors(model.track.paths)
    # A mean has less noise than one region has, so it would always seem the nearer.
    to_event = distances(learned.mean(axis=0, keepdims=True)) * (1.5 - 0.5 / len(learned))
    if examples := len(choice.search.hints.examples):
        to_event = np.minimum(to_event, distances(learned[:examples]))
    floor = 0.1 * (core.stop - core.start)  # or one of many identical regions would decide
    to_others = distances(vectors(spread_evenly(others, MOST_LEARNED)))
    return np.asarray(np.log((to_others + floor) / (to_event + floor)))
