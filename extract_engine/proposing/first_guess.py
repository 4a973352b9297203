"""Rank the guesses, and take the best."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import expit

from ..core.arrays import Floats, Interval, median
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints, covered, length_around, merged
from ..core.progress import Progress
from ..core.proposal import OtherLength
from .guess_features import among_rivals, describe
from .guesses import Guess, guesses
from .rankers import ranker
from .views import Views

SURE = 0.9  # no further generator runs once a guess is rated so
RIVALS = 16
OTHER_LENGTH = 1.6  # an event that is offered instead differs in length by this factor
PASSED_ON = ("chain", "bursts", "closed", "strength", "likeness", "structure", "examples' score")


@dataclass(frozen=True, eq=False)
class FirstGuess:
    edges: Floats  # in order, and none of them decided already
    scores: Floats
    searched: tuple[Interval, ...]  # of a long recording, only pieces are
    view: str
    kept: float  # the share of its instances that the annotator has not rejected
    features: dict[str, float]
    other_lengths: list[OtherLength] = field(default_factory=list)

    @property
    def length(self) -> float:
        return median(np.diff(self.edges))


def described_guesses(views: Views, hints: Hints, progress: Progress) -> Iterator[list[FirstGuess]]:
    decided = merged((*hints.examples, *hints.rejected, *hints.reviewed))

    def described(guess: Guess) -> Iterator[FirstGuess]:
        guess = replace(guess, edges=guess.edges.clip(0, guess.part.hints.samples))
        edges = guess.part.in_whole(guess.edges)
        starts, ends = edges.T
        kept = np.flatnonzero(
            (ends - starts >= 1) & (3 * covered(decided, *edges.T) < ends - starts)
        )
        kept = kept[starts[kept].argsort(kind="stable")]
        # Unless the annotator points to it, what is there only once is no event.
        if len(kept) >= (1 if hints.examples or hints.has_weak_labels else 2):
            own, share = guess.only(kept), len(kept) / len(edges) if hints.rejected else 1
            yield FirstGuess(
                edges[kept], own.scores, own.part.pieces, own.view, share, describe(own, hints)
            )

    for batch in guesses(views, hints, progress):
        yield [own for guess in batch for own in described(guess)]


def best_guess(batches: Iterable[list[FirstGuess]], samples: int) -> FirstGuess | None:
    """Its features are then those that the ranker of candidates is told."""
    found: list[FirstGuess] = []
    for batch in filter(None, batches):
        found += batch
        odds = ranker("guesses").rate(among_rivals([own.features for own in found]), len(found))
        # An event most of which the annotator rejects is not the event.
        ratings = expit(odds[:, 0]) * np.minimum(1, [2 * own.kept for own in found])
        if ratings.max() > SURE:
            break
    if not found:
        return None
    order = np.argsort(-ratings, kind="stable")
    # Of the best few, the one that most agrees with the others is the least likely to be far off.
    few, weights = [found[index] for index in order[:RIVALS]], ratings[order[:RIVALS]]
    weights = (weights / (1.01 - weights)) ** 2.5
    agreed = _agreements([own.edges for own in few]) @ weights / weights.sum()
    best: FirstGuess = few[int(agreed.argmax())]
    events = [best]
    for own in (found[index] for index in order):
        if all(abs(np.log(own.length / other.length)) > np.log(OTHER_LENGTH) for other in events):
            events.append(own)
        if len(events) == 3:
            break
    others = [
        OtherLength(length_around(own.length), round(own.length), round(len(own.edges) / share))
        for own in events[1:]
        for share in [np.diff(own.searched).sum() / samples]
    ]
    features = {"guessed": 1, "guess rating": ratings.max(), "guess agreed": agreed.max()}
    for name in PASSED_ON:
        features[f"guess {name}"] = best.features.get(name, 0)
    features["guessed in another view"] = best.view != "plain"
    return replace(best, features=features, other_lengths=others)


def _agreements(guesses: list[Floats]) -> Floats:
    """Between each two, an F1 score that grows with their instances' overlaps."""
    every, counts = np.vstack(guesses), np.array([len(own) for own in guesses])
    owners = np.repeat(np.arange(len(guesses)), counts)
    scores = [np.interp(nearest_overlaps(every, own)[1], [0.35, 0.9], [0, 1]) for own in guesses]
    shared = np.array([np.bincount(owners, own) for own in scores])
    return np.asarray(np.minimum(2 * shared / (counts[:, None] + counts), 1))
