"""Where a model thinks that the instances are, before they are fitted among the other regions."""

from dataclasses import dataclass, field

import numpy as np

from .arrays import Floats, Interval


@dataclass(frozen=True, eq=False)
class Candidates:
    """The first `count` are the instances and the rest are near misses, each best first."""

    edges: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # candidates × 2, in samples
    confidence: Floats = field(default_factory=lambda: np.zeros(0))
    count: int = 0

    @property
    def instances(self) -> Floats:
        return self.edges[: self.count]


def as_intervals(edges: Floats) -> list[Interval]:
    return sorted((start, end) for start, end in np.rint(edges).astype(int).tolist() if end > start)


def nearest_overlaps(edges: Floats, others: Floats) -> tuple[np.ndarray, Floats]:
    """For each region, the other whose middle is nearest, and their intersection over union."""
    if not len(others):
        return np.zeros(len(edges), np.int64), np.zeros(len(edges))
    order = others.sum(axis=1).argsort(kind="stable")
    middles = others[order].mean(axis=1)
    nearest = order[np.searchsorted((middles[1:] + middles[:-1]) / 2, edges.mean(axis=1))]
    low, high = np.minimum(others[nearest], edges), np.maximum(others[nearest], edges)
    common = np.maximum(low[:, 1] - high[:, 0], 0)
    return nearest, common / np.maximum(high[:, 1] - low[:, 0], 1e-9)
