"""What the ranker knows of a guess. No feature names a domain, a channel or a unit."""

import numpy as np

from ..core.arrays import Floats, median, spread_evenly
from ..core.hints import Hints, covered
from ..core.stretches import part_means, running_sums
from .guesses import Guess
from .weak_labels import point_places, points_of, slacks, stated_place

CUTS = np.array([-0.8, -0.3, 0, 0.15, 0.5, 0.85, 1, 1.3, 1.8])  # of an instance, into parts


def describe(guess: Guess, hints: Hints) -> dict[str, float]:
    edges = np.vstack((guess.edges, np.reshape(hints.examples, (-1, 2))))
    edges = edges[edges[:, 0].argsort(kind="stable")]
    lengths, samples = edges[:, 1] - edges[:, 0], guess.part.hints.samples
    length, search = median(lengths), guess.search
    steps = np.log(np.maximum(np.diff(np.r_[0, edges.mean(axis=1), samples]), 1))
    inner = steps[1:-1] if len(steps) > 2 else steps
    count = len(edges) * hints.samples / samples
    fewest, most = hints.count_range()
    features = {
        "count": np.log(len(edges)),
        "cover": np.log(lengths.sum() / samples),
        "length": min(np.log(length), 4),
        "length spread": np.log(lengths).std(),
        "stretched": np.log(length / search.typical / search.frames.step),
        "crowding": np.clip(np.log(length) - median(inner), -3, 0.5),
        "spacing spread": np.log(median(np.abs(inner - median(inner))) + 0.02),
        "widest gap": np.exp(steps.max()) / samples,
        "widest step": min(steps.max() - median(inner), 3),
        "alternation": np.tanh(4 * (_change(inner, 1) - _change(inner, 2))),
        "score spread": guess.scores.std(),
        "structure": search.background.structure,
        "has count": most < hints.samples,
        "count missed": np.log(max(fewest / count, count / max(most, 1), 1)),
        "has length": search.trusts_typical and not hints.examples,
        "examples": np.log1p(len(hints.examples)),
    }
    if hints.examples:
        features["unlike examples"] = abs(
            np.log(median(np.diff(guess.edges)) / hints.example_length)
        )
    return guess.origin | features | _profile(guess, edges) | _weak_labels(edges, hints)


def _change(values: Floats, lag: int) -> float:
    return median(np.abs(values[lag:] - values[:-lag])) if len(values) > 3 else 0


def _profile(guess: Guess, edges: Floats) -> dict[str, float]:
    """What the signal does along the instances, and how alike it is from one to the next."""
    search, frames = guess.search, guess.search.frames
    every = frames.to_frames(edges)
    own, shares = spread_evenly(every, 32), (np.arange(-16, 36) + 0.5) / 20
    at = (own[:, :1] + shares * np.diff(own)).astype(np.int64).clip(0, frames.size - 1)
    weights, count = search.background.weights, len(own)
    heaviest = np.argsort(-weights, kind="stable")[:24]
    values, weights = frames.values[heaviest[:, None, None], at], weights[heaviest]
    shape, weights = values.mean(axis=1), weights / weights.sum()
    squares = weights @ (values * values).mean(axis=1) + 0.02
    common = (count * (weights @ (shape * shape)) - squares) / max(count - 1, 1)
    likeness = part_means(running_sums(common, squares), np.array([[16.0, 36]]), CUTS)[:, :, 0]
    rows = *part_means(search.activity, own, CUTS).mean(axis=2), likeness[0] / likeness[1]
    features = {
        f"{name} {part}": value
        for name, row in zip(("movement", "roughness", "rest", "likeness"), rows, strict=True)
        for part, value in enumerate(row.tolist())
    }
    # An event that leaves much of the movement out is a part of a larger one.
    inside = part_means(search.activity, every, np.array([0.0, 1]))[:, 0] @ np.diff(every)[:, 0]
    totals, time = search.activity[:, -1], min(np.diff(every).sum(), 0.95 * frames.size)
    outside = ((totals - inside) / (frames.size - time)).clip(-3, 3)
    features |= dict(zip(("movement 8", "roughness 8", "rest 8"), outside, strict=True))
    # Two strides in a row repeat as well as one does, but echo within themselves.
    shape = shape[:, 16:36] - shape[:, 16:36].mean(axis=1, keepdims=True)
    products = (shape.T * weights) @ shape
    energy = np.cumsum(products.diagonal()) + 1e-6
    echo = max(
        products.trace(lag) / np.sqrt(energy[-lag - 1] * (energy[-1] - energy[lag - 1] + 1e-6))
        for lag in range(4, 14)
    )
    return features | {
        "echo": echo,
        "movement held": min(1, inside[0] / (totals[0] + 1e-6)),
        "energy": np.log(squares[16:36].mean()),
        "likeness": np.log(max(common[16:36].sum() / squares[16:36].sum(), 0) + 0.03),
        "shapeliness": energy[-1] / squares[16:36].sum(),
    }


def _weak_labels(edges: Floats, hints: Hints) -> dict[str, float]:
    points = points_of(hints)
    if not len(points):
        return {}
    held, places = point_places(edges, points)
    near = np.abs(places - 0.5) < 0.65
    own, kind = places[near] if near.any() else places, "marks" if hints.marks else "spans"
    features = {
        kind: 1,
        f"{kind} count": np.log(len(points)),
        f"{kind} each": np.log(len(points) / len(edges)),
        f"{kind} held": np.sum(held > 0) / len(points),
        f"{kind} near": min(1, near.sum() / len(points)),
        f"{kind} lacking": 1 - near.mean(),
        f"{kind} doubled": np.mean(held > 1),
        f"{kind} place": own.mean() - 0.5,
        f"{kind} off middle": abs(own.mean() - 0.5),
        f"{kind} spread": own.std(),
        f"{kind} lowest": own.min() - 0.5,
        f"{kind} highest": own.max() - 0.5,
    }
    if (stated := stated_place(hints)) is not None:
        features |= {"place stated": 1, "off stated place": abs(own.mean() - stated)}
    if hints.marks_at:
        features[f"marks at {hints.marks_at}"] = 1
    if hints.spans:
        slack = slacks(edges, hints)
        inside = covered(hints.spans, *edges.T) / (edges[:, 1] - edges[:, 0])
        features |= {"in spans": inside.mean(), "slack": np.median(slack.sum(axis=1))}
        features |= {"slack spread": slack.std(axis=0).mean(), "overhang": np.mean(slack < -0.03)}
        features["least slack"] = np.sort(slack, axis=0)[len(slack) // 8].mean()
    return features


def among_rivals(described: list[dict[str, float]]) -> dict[str, Floats]:
    """As columns, and with how each guess compares with the others."""
    names = {name for own in described for name in own} | {
        "strength",
        "salience",
        "chain",
        "bursts",
    }
    columns = {name: np.array([own.get(name, 0) for own in described], float) for name in names}
    columns["explained"] = columns["cover"] + columns["likeness"]
    each = columns.get("marks each", columns.get("spans each", 0 * columns["count"]))
    fits, is_chain = np.abs(each) < 0.3, columns["chain"] > 0
    for name, has in (
        *(("strength", is_chain), ("salience", columns["bursts"] > 0)),
        *(("likeness", True), ("explained", True)),
    ):
        best = columns[name][fits & has].max(initial=columns[name].min())
        columns[f"best {name}"] = np.full(len(described), best)
        columns[f"{name} behind"] = (best - columns[name]) * has
    # A long recording has more instances than any that was trained on, so a count says little
    # beyond a dozen. What tells is how it compares with those of the strong chains.
    counts, weights = columns["count"], np.exp(3 * columns["strength"][is_chain])
    more, weights = counts[:, None] - counts[is_chain], weights / (weights.sum() + 1e-6)
    columns |= {"count agreed": np.exp(-35 * more**2) @ weights, "count beyond": more @ weights}
    for name in columns.keys() & {"count", "marks count", "spans count", "examples"}:
        columns[name] = np.minimum(columns[name], np.log(12))
    return columns
