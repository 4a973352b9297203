"""Fit a network to tables, by Adam with dropout and weight decay."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from extract_engine.core.arrays import Floats
from extract_engine.learning.network import FARTHEST, Network

from .tables import Table

# From a table's log odds and outcomes to the loss's slope in those log odds.
Slope = Callable[[Floats, Floats, Table], Floats]


@dataclass(frozen=True)
class Recipe:
    slope: Slope
    hidden: tuple[int, ...]
    epochs: int
    most_rows: int  # of one table, in one epoch
    dropout: float
    decay: float
    batch: int = 16  # tables
    rate: float = 4e-3


def _of_guesses(odds: Floats, outcomes: Floats, _: Table) -> Floats:
    """Cross-entropy, most for those that come first, and the quality that is expected of those."""
    picked = np.exp(3 * (odds[:, :1] - odds[:, 0].max()))
    picked /= picked.sum()
    slope = (picked + 1 / len(odds)) * (expit(odds) - outcomes)
    slope[:, :1] -= 6 * picked * (outcomes[:, :1] - picked[:, 0] @ outcomes[:, 0])
    return slope


def _of_candidates(odds: Floats, outcomes: Floats, table: Table) -> Floats:
    """Cross-entropy. Work is counted per true instance, so a table with few weighs as much."""
    return (expit(odds) - outcomes) * len(table.rows) / len(odds) / (len(table.truth) + 5) / 5


RECIPES = {
    "guesses": Recipe(_of_guesses, (96,), 14, 400, 0.15, 0.6),
    "candidates": Recipe(_of_candidates, (96, 32), 14, 96, 0.05, 0.05),
}


def fit(tables: Sequence[Table], recipe: Recipe, seed: int = 0) -> Network:
    rng, tables = np.random.default_rng(seed), [own for own in tables if len(own.rows)]
    names = sorted({name for own in tables for name in own.names})
    dense = [np.zeros((len(own.rows), len(names)), np.float32) for own in tables]
    for rows, own in zip(dense, tables, strict=True):
        rows[:, np.searchsorted(names, own.names)] = own.rows

    def sampled(index: int, most: int) -> tuple[Floats, Floats]:
        kept = rng.permutation(len(dense[index]))[:most]
        return dense[index][kept], tables[index].outcomes[kept]

    sample = np.vstack([sampled(index, 16)[0] for index in range(len(tables))])
    # A feature that is mostly left out is scaled by its size where it is there.
    there = np.maximum((sample != 0).mean(axis=0), 1e-3) ** 0.5
    centres, spreads = sample.mean(axis=0), (sample.std(axis=0) / there + 1e-3).astype(np.float32)
    for rows in dense:
        np.clip((rows - centres) / spreads, -FARTHEST, FARTHEST, out=rows)
    sizes = len(names), *recipe.hidden, tables[0].outcomes.shape[1]
    layers = [
        (rng.normal(size=(before + 1, after)) / np.sqrt(before)).astype(np.float32)
        for before, after in pairwise(sizes)
    ]
    moments = [np.zeros((2, *layer.shape), np.float32) for layer in layers]
    order = np.concatenate([rng.permutation(len(tables)) for _ in range(recipe.epochs)])
    batches = np.array_split(order, len(order) // recipe.batch + 1)
    for step, batch in enumerate(batches, 1):
        rows, outcomes = zip(*(sampled(index, recipe.most_rows) for index in batch), strict=True)
        counts = [len(own) for own in rows]
        # A feature is dropped for a whole table, whose rows share their errors.
        kept = (rng.random((len(batch), len(names))) > recipe.dropout) / np.float32(
            1 - recipe.dropout
        )
        values = [np.vstack(rows) * np.repeat(kept.astype(np.float32), counts, axis=0)]
        for layer in layers[:-1]:
            values.append(np.maximum(values[-1] @ layer[:-1] + layer[-1], 0))
        odds = np.split(values[-1] @ layers[-1][:-1] + layers[-1][-1], np.cumsum(counts)[:-1])
        parts = zip(odds, outcomes, (tables[index] for index in batch), strict=True)
        slope = np.vstack([recipe.slope(*own) for own in parts]).astype(np.float32)
        rate = recipe.rate * min(step / 50, 1 - (step - 1) / len(batches))
        for layer, (mean, square), inputs in zip(
            layers[::-1], moments[::-1], values[::-1], strict=True
        ):
            gradient = np.vstack((inputs.T @ slope, slope.sum(axis=0)))
            if layer is not layers[0]:
                slope = (slope @ layer[:-1].T) * (inputs > 0)
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            layer[:-1] *= 1 - rate * recipe.decay
            layer -= rate * mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
    return Network(names, centres, spreads, layers)


def log_odds(network: Network, table: Table) -> Floats:
    return network.rate(dict(zip(table.names, table.rows.T, strict=True)), len(table.rows))


def calibrated(network: Network, unseen: Sequence[tuple[Table, Floats]]) -> Network:
    """Platt's scaling of each output, to the log odds of networks that had not seen the table.

    Only the likelier candidates count, since no others are shown.
    """
    shown = [odds[:, -1] > -1 for _, odds in unseen]
    odds = np.vstack([own[kept] for (_, own), kept in zip(unseen, shown, strict=True)])
    outcomes = np.vstack([own.outcomes[kept] for (own, _), kept in zip(unseen, shown, strict=True)])
    weights = np.repeat([1 / (len(own.truth) + 5) for own, _ in unseen], [*map(np.sum, shown)])

    def loss(line: Floats, output: int) -> float:
        scaled = line[0] * odds[:, output] + line[1]
        return np.average(np.logaddexp(0, scaled) - outcomes[:, output] * scaled, weights=weights)

    slopes, offsets = np.transpose(
        [minimize(loss, [1, 0], each).x for each in range(odds.shape[1])]
    )
    last = network.layers[-1] * slopes
    last[-1] += offsets
    return replace(network, layers=[*network.layers[:-1], last.astype(np.float32)])


def write_network(network: Network, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    arrays = {"names": network.names, "centres": network.centres, "spreads": network.spreads}
    np.savez_compressed(path, *network.layers, **arrays)
