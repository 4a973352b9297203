"""A point, or one edge of an interval: where it is expected in each instance, and its look."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.signal import Signal
from ..points.surroundings import Surroundings, running_sums, surroundings_of
from .examples import Example
from .placing import mismatches, outlines

OUTLINE_STRETCHES = 16
PARTIALITY = 3  # an example that is twice as unlike an instance counts an eighth as much
FOUND_SHARE = 0.5  # of a template, for what a first round found
EVEN_WEIGHT = 0.3  # of the mean variance is added to each, so that no stretch decides alone


@dataclass(frozen=True, eq=False)
class Landmark:
    shares: Floats  # for each instance, how far through it the landmark is expected
    mixes: Floats  # instances × examples: each instance learns most from the examples like it
    looks: Floats  # examples × rows × stretches
    weights: Floats  # rows × stretches

    def costs(self, around: Surroundings, chosen: Ints, firsts: Ints, count: int) -> Floats:
        """The chosen instances × `count` samples from each one's first."""
        templates = np.tensordot(self.mixes[chosen], self.looks, 1).astype(np.float32)
        firsts = np.ascontiguousarray(firsts)
        costs = mismatches(around.sums, around.edges, templates, self.weights, firsts, count)
        return np.maximum(costs, 0) + np.float32(1e-6)

    def taught_by(self, found: Floats) -> "Landmark":
        """With less of the examples' noise, and less weight on what varies between instances."""
        found = _levelled(found)
        looks = (1 - FOUND_SHARE) * self.looks + FOUND_SHARE * found.mean(axis=0)
        variances = ((found - looks.mean(axis=0)) ** 2).mean(axis=0)
        weights = 1 / (variances + EVEN_WEIGHT * variances.mean() + 1e-9)
        return replace(self, looks=looks, weights=(weights / weights.mean()).astype(np.float32))


def outlines_of(signal: Signal, instances: Ints) -> Floats:
    return outlines(running_sums(signal), instances, OUTLINE_STRETCHES).reshape(len(instances), -1)


def landmark_of(examples: Sequence[Example], places: Ints, edges: Ints, shapes: Floats) -> Landmark:
    """`places` has its sample in each example, and `shapes` the outline of each instance."""
    theirs = np.concatenate([outlines_of(own.signal, np.array([own.instance])) for own in examples])
    distances = (shapes**2).sum(axis=1)[:, None] - 2 * shapes @ theirs.T + (theirs**2).sum(axis=1)
    distances = np.maximum(distances, 1e-6)
    mixes = (distances.min(axis=1, keepdims=True) / distances) ** PARTIALITY
    mixes /= mixes.sum(axis=1, keepdims=True)
    starts, ends = np.array([own.instance for own in examples]).T
    looks = np.concatenate(
        [surroundings_of(own.signal, edges).at(places[[n]]) for n, own in enumerate(examples)]
    )
    shares = mixes @ ((places - starts) / (ends - starts))
    return Landmark(shares, mixes, _levelled(looks), np.ones(looks.shape[1:], np.float32))


def _levelled(looks: Floats) -> Floats:
    return np.asarray(looks - looks.mean(axis=2, keepdims=True))
