"""A small neural network that rates rows of named features, and the file that holds it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..core.arrays import Floats

Features = Mapping[str, Floats | float]  # each is one value for all rows, or one for each
FARTHEST = 4  # standard deviations: the network has seen nothing beyond them


@dataclass(frozen=True, eq=False)
class Network:
    """Layers of rectified linear units. The last row of a layer's weights is its bias."""

    names: list[str]
    centres: Floats
    spreads: Floats
    layers: list[Floats]

    def log_odds(self, table: Floats) -> Floats:
        """From rows × features to rows × outputs."""
        values = np.clip((table - self.centres) / self.spreads, -FARTHEST, FARTHEST)
        for layer in self.layers[:-1]:
            values = np.maximum(values @ layer[:-1] + layer[-1], 0)
        return np.asarray(values @ self.layers[-1][:-1] + self.layers[-1][-1], float)

    def rate(self, features: Features, rows: int) -> Floats:
        return self.log_odds(as_table(features, self.names, rows))


def as_table(features: Features, names: list[str], rows: int) -> Floats:
    """A feature that is left out is 0."""
    table = np.zeros((len(names), rows), np.float32)
    for column, name in zip(table, names, strict=True):
        column[:] = features.get(name, 0)
    return table.T


def read_network(path: Path) -> Network:
    with np.load(path, allow_pickle=False) as arrays:
        layers = [arrays[name] for name in arrays if name.startswith("arr_")]
        return Network(arrays["names"].tolist(), arrays["centres"], arrays["spreads"], layers)
