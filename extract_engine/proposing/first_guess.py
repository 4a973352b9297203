"""Describe the guesses to their ranker, and take the best. No feature names a domain."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy.special import expit

from ..core.arrays import Floats, median, spread_evenly
from ..core.hints import Hints, covered, merged
from ..core.progress import Progress
from ..core.signal import Signal
from ..matching.marks import mark_likelihood
from .guesses import Guess, guesses
from .rankers import ranker
from .views import Views
from .weak_labels import above_marks, mark_places, slacks, stated_place

SURE = 0.9
COMPARED = ("number", "cover", "strength", "salience", "merit", "mark likelihood", "likeness")
PARTS = [0, 10, 16, 21, 43, 48, 54]  # of 64 points, from half a length before an instance to after


def open_guesses(views: Views, hints: Hints, progress: Progress) -> Iterator[Guess]:
    """In order, and without what is decided. Only the first may be empty."""
    decided = merged((*hints.examples, *hints.rejected, *hints.reviewed))
    for number, guess in enumerate(guesses(views, hints, progress)):
        edges = guess.edges.clip(0, hints.samples)
        lengths = edges[:, 1] - edges[:, 0]
        kept = np.flatnonzero(hints.allows(*edges.T) & (3 * covered(decided, *edges.T) < lengths))
        kept = kept[edges[kept, 0].argsort(kind="stable")]
        if len(kept) or not number:
            yield replace(guess, edges=edges[kept], scores=guess.scores[kept])


def best_guess(views: Views, offered: Iterator[Guess]) -> Guess:
    """If the first is surely the best, the other generators need not run."""
    found: list[Guess] = []
    for batch in (islice(offered, 1), offered):
        found += batch
        odds = ranker("guesses").rate(describe_guesses(views, found), len(found))
        ratings, is_best = expit(odds).T
        if is_best[0] > SURE:
            break
    best: Guess = found[int(ratings.argmax())]
    return replace(best, features=best.features | {"rating": ratings.max()})


def describe_guesses(views: Views, found: list[Guess]) -> dict[str, Floats]:
    """Each on its own, and against the others."""
    rows = [own.features | _describe(own, views.signal) for own in found]
    names = {name for own in rows for name in own}
    columns = {name: np.array([own.get(name, 0) for own in rows], float) for name in names}
    for name in sorted(names.intersection(COMPARED)):
        has, own = np.array([name in row for row in rows]), columns[name]
        columns[f"{name} behind"] = np.arcsinh(2 * (own[has].max() - own)) * has
        columns[f"more {name}"] = np.arcsinh(own - own[0]) * has * has[0]
        columns[f"best {name}"] = np.full(len(rows), own[has].max())
    for name in names.intersection(("strength", "lead", "gap", "widest gap", "spacing spread")):
        columns[f"first {name}"] = np.full(len(rows), columns[name][0])
    # A long recording has more instances than any that was trained on.
    columns |= {name: np.minimum(columns[name], np.log(12)) for name in ("number", "best number")}
    alike = {"alone": len(rows) == 1, "gain changes": views.levelled is not None}
    return columns | {name: np.full(len(rows), float(own)) for name, own in alike.items()}


def _describe(guess: Guess, signal: Signal) -> dict[str, float]:
    hints = guess.hints
    if not len(guess.edges):
        return {"empty": 1, "number": 0, "examples": np.log1p(min(len(hints.examples), 12))}
    edges = np.sort(np.vstack((guess.edges, np.reshape(hints.examples, (-1, 2)))), axis=0)
    lengths, count = edges[:, 1] - edges[:, 0], len(edges)
    steps = np.log(np.maximum(np.diff(edges.mean(axis=1), prepend=0, append=hints.samples), 1))
    step, (fewest, most) = median(steps[1:-1] if count > 1 else steps), hints.count_range()
    features = {
        "number": np.log(count),
        "cover": np.log(lengths.sum() / hints.samples),
        "length": min(np.log(median(lengths)), 4),
        "length spread": np.log(lengths).std(),
        "crowding": np.clip(np.log(median(lengths)) - step, -3, 0.5),
        "spacing spread": np.log(median(np.abs(steps - step)) + 0.02),
        "widest gap": np.exp(steps.max()) / hints.samples,
        "widest step": min(steps.max() - step, 3),
        "score spread": guess.scores.std(),
        "has count": most < hints.samples,
        "count missed": np.log(max(fewest / count, count / max(most, 1), 1)),
        "has length": bool(hints.length) and not hints.one_a_span,
        "examples": np.log1p(min(len(hints.examples), 12)),
    }
    if hints.spans:
        slack = slacks(edges, hints)
        features |= {
            "one a span" if hints.one_a_span else "several a span": 1,
            "spans": np.log(min(len(hints.spans), 12)),
            "each span": np.log(count / len(hints.spans)),
            "spans filled": lengths.sum() / np.diff(merged(hints.spans)).sum(),
            "slack spread": slack.std(axis=0).mean(),
            "span spread": np.log(np.diff(hints.spans)).std(),
            "spans overlap": np.log(
                np.diff(hints.spans).sum() / np.diff(merged(hints.spans)).sum()
            ),
        }
    return (
        features | _profile(edges, signal) | (_marks(edges, hints, signal) if hints.marks else {})
    )


def _profile(edges: Floats, signal: Signal) -> dict[str, float]:
    """What the signal does along the instances and beside them, and how alike it is in each."""
    own = spread_evenly(edges, 24)
    at = (own[:, :1] + np.diff(own) * (np.arange(-16, 48) + 0.5) / 32).astype(int)
    rows = spread_evenly(np.array(range(len(signal.rows))), 12)
    values, after = (
        np.array([signal.rows[row].take(at + lag, mode="clip") for row in rows]) for lag in (0, 1)
    )
    inside = values[:, :, 16:48] - values[:, :, 16:48].mean(axis=2, keepdims=True)
    common = (inside.mean(axis=1) ** 2).sum(axis=1) / ((inside**2).mean(axis=1).sum(axis=1) + 1e-3)
    features = {"likeness": np.log(max(common.max() - 1 / len(own), 0) + 0.05)}
    tracks = {"size": values, "slope": np.gradient(values, axis=2), "speed": after - values}
    for name, track in tracks.items():
        sizes = np.sqrt((track**2).mean(axis=0)).mean(axis=0) + 1e-3
        means = np.add.reduceat(sizes, PARTS) / np.diff([*PARTS, 64]) / sizes[16:48].mean()
        features |= {f"{name} {part}": mean for part, mean in enumerate(np.log(means).clip(-3, 3))}
    return features


def _marks(edges: Floats, hints: Hints, signal: Signal) -> dict[str, float]:
    marks, (held, places) = np.array(hints.marks), mark_places(edges, hints)
    near = np.abs(places - stated_place(hints)) < 0.65
    places = places[near] if near.any() else places
    features = {
        "marks": np.log1p(min(len(marks), 12)),
        "mark likelihood": mark_likelihood(edges, marks, hints.samples, stated_place(hints)),
        "each mark": np.log(len(edges) / len(marks)),
        "marks missed": abs(np.log(len(edges) / len(marks))),
        "marks held": np.sum(held == 1) / len(marks),
        "marks near": min(1, near.sum() / len(marks)),
        "place": places.mean() - 0.5,
        "place spread": places.std(),
        "marks at": stated_place(hints) - 0.5,
        "marks at peaks": hints.marks_at == "peak",
        "on a peak": np.log(above_marks(signal, hints, median(np.diff(edges))) + 0.01),
    }
    # A span's middle is no mark of the annotator's, and has other habits.
    return {f"{'span ' * hints.one_a_span}{name}": own for name, own in features.items()}
