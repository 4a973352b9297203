"""Where several labels match one stretch, it goes to the one that fits best."""

import numpy as np

from .candidates import WIDE_OVERLAP, claim
from .choice import Choice


def compete(labels: list[Choice]) -> list[Choice]:
    """Each label's candidates, less those that lose their stretch to another label."""
    if len(labels) < 2:
        return labels
    edges = np.concatenate([each.search.frames.to_samples(each.track.edges) for each in labels])
    order = np.argsort(-np.concatenate([each.scores for each in labels]), kind="stable")
    taken, one_group = (
        np.zeros(labels[0].search.hints.samples, bool),
        np.zeros(len(order), np.int64),
    )
    lost = np.ones(len(order), bool)
    lost[claim(order, edges, one_group, np.array([len(order)]), taken, WIDE_OVERLAP)] = False
    splits = np.cumsum([len(each.scores) for each in labels])[:-1]
    return [each.without(own) for each, own in zip(labels, np.split(lost, splits), strict=True)]
