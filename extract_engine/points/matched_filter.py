"""A filter that answers to the marked points, and as little as it can to everything else."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Interval, Ints, spread_evenly
from ..core.hints import Hints
from ..core.signal import Signal
from .surroundings import surroundings_of, widening_edges

REACH, STEPS = 128, 10  # in samples on each side of a point, and stretches in them
SAMPLED, MOST_DECISIONS, MOST_ROWS = 4096, 256, 24
# Accuracy is flat from half to twice these.
SHRINKAGE = 0.1
SCATTER_WEIGHT, LOOK_ALIKE_WEIGHT = 0.1, 0.2  # beside the recording's own covariance
FOUND_SHARE = 0.35  # of the template, for what an earlier round found

Taught = Sequence[tuple[Signal, Hints]]


@dataclass(frozen=True, eq=False)
class Scores:
    values: Floats  # for each sample; the examples' mean is 1, and the recording's is 0
    expected: float  # of a new point: an example's own noise flatters it


class MatchedFilter:
    """The examples' mean surroundings, whitened by the covariance of the whole recording."""

    def __init__(self, signal: Signal, taught: Taught, known: Ints) -> None:
        """`known` are the samples that have values."""
        edges = widening_edges(REACH, STEPS)
        self._around = surroundings_of(signal, edges)
        usual = self._around.at(spread_evenly(known, SAMPLED))
        self._centre = usual.mean(axis=0)

        def read(own: Signal, decided: Sequence[Interval]) -> Floats:
            places = spread_evenly(np.array(decided, int).reshape(-1, 2)[:, 0], MOST_DECISIONS)
            return np.asarray(surroundings_of(own, edges).at(places) - self._centre)

        shown = np.concatenate([read(own, hints.examples) for own, hints in taught])
        rejected = np.concatenate([read(own, hints.rejected) for own, hints in taught])
        # Slow drift must not set the scale of what is taken for noise.
        noise = usual.var(axis=2).mean(axis=0) + 1e-9
        self._rows = np.sort(np.argsort(-shown.mean(axis=0).var(axis=1) / noise)[:MOST_ROWS])
        self._shown, self._rejected = self._flat(shown), self._flat(rejected)
        floor = np.repeat(SHRINKAGE * noise[self._rows], len(edges) - 1)
        usual_moments = _moments(self._flat(usual - self._centre))
        self._template = self._shown.mean(axis=0)
        scatter = SCATTER_WEIGHT * _moments(self._shown - self._template)
        self._covariance = usual_moments + np.diag(floor) + scatter
        inverse = np.linalg.inv(self._covariance)
        distance = max(float(self._template @ inverse @ self._template), 1e-9)
        by_chance = float(np.sum(inverse * usual_moments)) / len(shown)
        self._expected = max(0, 1 - by_chance / distance)

    def scores(self, found: Ints, wrong: Ints, strengths: Floats) -> Scores:
        """`found` join the template. `wrong` are look-alikes, each as strong as it last scored."""
        template = self._template
        if len(found):
            template = (1 - FOUND_SHARE) * template + FOUND_SHARE * self._at(found).mean(axis=0)
        alike = _moments(self._at(wrong) * strengths[:, None]) + _moments(self._rejected)
        weights = np.linalg.solve(self._covariance + LOOK_ALIKE_WEIGHT * alike, template)
        whole = np.zeros(self._centre.shape)
        whole[self._rows] = weights.reshape(len(self._rows), -1)
        whole /= max(float(weights @ self._template), 1e-9)
        return Scores(self._around.filtered(whole) - np.sum(whole * self._centre), self._expected)

    def _at(self, places: Ints) -> Floats:
        return self._flat(self._around.at(places) - self._centre)

    def _flat(self, surroundings: Floats) -> Floats:
        size = len(self._rows) * surroundings.shape[2]
        return surroundings[:, self._rows].reshape(-1, size).astype(float)


def _moments(rows: Floats) -> Floats:
    return np.asarray(rows.T @ rows / max(1, len(rows)))
