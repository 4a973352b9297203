"""Where several labels match one stretch, it goes to the one that fits best."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats
from ..runtime import kernel
from .learning import Learned
from .tuning import P

INSTANCE_LEAD = 1000.0  # beyond any score


def settle(labels: list[Learned]) -> list[Learned]:
    """Like `compete`, but an instance never loses to a mere candidate."""
    return compete(labels, INSTANCE_LEAD)


def compete(labels: list[Learned], instance_lead: float = 0) -> list[Learned]:
    """Each label's candidates, less those that lose their stretch to another label."""
    if len(labels) < 2:
        return labels
    edges = np.concatenate([each.search.frames.to_samples(each.choice.track.edges) for each in labels])
    claims = np.concatenate([_claims(each, instance_lead) for each in labels])
    lost = _losers(edges, claims, labels[0].search.hints.samples, P.tol2)
    splits = np.cumsum([len(each.choice.scores) for each in labels])[:-1]
    return [
        replace(each, choice=each.choice.without(own))
        for each, own in zip(labels, np.split(lost, splits), strict=True)
    ]


def _claims(learned: Learned, instance_lead: float) -> Floats:
    claims = learned.choice.scores.copy()
    claims[: learned.choice.count] += instance_lead
    claims[: learned.choice.vouched] += instance_lead  # the user said that it is this label's
    return claims


@kernel
def _losers(edges: Floats, claims: Floats, samples: int, overlap) -> Bools:
    taken = np.zeros(samples, np.bool_)
    lost = np.zeros(len(claims), np.bool_)
    for index in np.argsort(-claims, kind="mergesort"):
        stretch = taken[max(0, round(edges[index, 0])) : round(edges[index, 1])]
        lost[index] = stretch.sum() > overlap * len(stretch)
        if not lost[index]:
            stretch[:] = True
    return lost
