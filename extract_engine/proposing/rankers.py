"""The two fitted networks. `python -m benchmarks.training` writes their files."""

from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import expit

from ..core.arrays import Floats
from ..learning.network import Features, Network, as_table, read_network
from .selection import Rated

FOLDER = Path(__file__).with_name("fitted")
# Of the lattice, or else of the guess. They know only this recording, so their errors are not the
# network's.
OWN_SHARE = 0.4


@cache
def ranker(name: str) -> Network:
    """That of "guesses" rates a set of instances, and that of "candidates" a single one."""
    return read_network(FOLDER / f"{name}.npz")


def rate(edges: Floats, features: Features) -> Rated:
    """By the chances that a candidate is an instance, has its start, its end, and half of it."""

    def column(name: str) -> Floats:
        return as_table(features, [name], len(edges))[:, 0]

    chances = expit(ranker("candidates").rate(features, len(edges)))
    rating, is_guessed, confidence = column("guess's rating"), column("from guess"), chances[:, 3]
    lattice = column("lattice found") + column("lattice start") + column("lattice end")
    # The lattice takes a guess for granted, so it counts only as far as that is likely right.
    share = OWN_SHARE * np.where(rating, rating, 1)
    own = lattice if "lattice found" in features else 3 * is_guessed
    savings = (1 - share) * chances[:, :3].sum(axis=1) + share * own - 1
    # The ranker forgives an edge that is off by a sample, which is much of a very short event.
    savings += rating * is_guessed * 5 / np.maximum(edges[:, 1] - edges[:, 0], 3) ** 2
    if features.get("examples"):
        return Rated(edges, savings, confidence)
    # With no example, a proposal also saves looking for the first.
    if rating.any():
        savings += np.maximum(is_guessed, confidence * (column("guess overlap") > 0.9))
        return Rated(edges, savings, confidence)
    # A classifier never saw what is like a borrowed event, but then the chain matches it poorly.
    likeness = np.sqrt(np.arctanh(column("chain's best matches").clip(0.2, np.tanh(1))))
    return Rated(edges, savings + confidence, np.minimum(confidence * likeness, 1))
