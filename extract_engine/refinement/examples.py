"""Grow each label's pattern from its examples, a few of the best matches at a time."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..runtime import Progress
from .alignment import Matches, find_matches
from .background import spread_evenly
from .competition import compete
from .learning import MOST_LEARNED, Learned, same_instances, straight_track
from .model import Model, Track, even_out, fit_model
from .search import Search
from .selection import candidates, choose
from .tuning import P


def learn_from_examples(searches: list[Search], progress: Progress) -> list[Learned]:
    """One result for each label. The labels compete in every round."""
    if not searches:
        return []
    growers = [_Grower(search) for search in searches]
    for number in range(P.it):
        results = compete([grower.match() for grower in growers])
        progress((number + 1) / P.it)
        for grower, learned in zip(growers, results, strict=True):
            grower.grow(learned, P.frac0 if number < P.early else P.frac)
        if all(grower.done for grower in growers):
            break
    return [replace(each, choice=choose(each.search, each.choice, P.frac)) for each in results]


def aligned_model(search: Search) -> Model:
    """The pattern of the examples alone, once they are aligned with one another."""
    grower = _Grower(search)
    grower.match()
    return fit_model(search.frames, search.background, grower.examples)


class _Grower:
    def __init__(self, search: Search) -> None:
        self.search = search
        examples = spread_evenly(np.array(search.hints.examples, float), MOST_LEARNED)
        self.edges = search.frames.to_frames(examples)
        self.track = self.examples = straight_track(search, self.edges)
        self.best_fit = -np.inf
        self.done = False
        self.learned: Learned | None = None

    def match(self) -> Learned:
        if self.done and self.learned:
            return self.learned
        search, count = self.search, len(self.edges)
        model = fit_model(search.frames, search.background, self.track)
        if self.learned and len(self.track.paths) > 1:
            # Instances that explain the examples worse than before belong to another event.
            fit = float(model.gains[:count].mean())
            self.best_fit = max(fit, self.best_fit)
            self.done = fit < self.best_fit - P.dex
            if self.done:
                return self.learned
        matches = find_matches(search.frames, model)
        self.examples = _realign(self.track.having(self.track.paths[:count]), self.edges, matches, len(self.track.paths) > 1)
        matches = Matches(self.examples.having(matches.track.paths), matches.scores)
        self.learned = Learned(search, model, candidates(search, model, matches, P.tol))
        return self.learned

    def grow(self, learned: Learned, strictness: float) -> None:
        if self.done:
            return
        choice, known = choose(self.search, learned.choice, strictness), len(self.track.paths)
        count = choice.count if known > 1 else max(1, choice.count)
        if known < MOST_LEARNED:
            count = min(count, round(P.grow * known) + P.g0 - len(self.edges))
        found = spread_evenly(choice.track.paths[:count], max(8, MOST_LEARNED - len(self.edges)))
        track = self.examples.having(np.concatenate((self.examples.paths, found)))
        previous, self.track = self.track, even_out(track, self.search.context, self.search.frames.size)
        self.done = strictness == P.frac and same_instances(previous, self.track)


def _realign(examples: Track, edges: Floats, matches: Matches, free: bool) -> Track:
    """Let each example warp like any instance, and put the event's edges where theirs then fall."""
    paths = examples.paths.copy()
    if free:
        nearest = matches.best_near(edges, P.near)
        paths[nearest >= 0] = matches.track.paths[nearest[nearest >= 0]]
    states = np.arange(paths.shape[1]) + 0.5
    rising = paths + 0.5 + 1e-3 * (states - states.mean())
    start, end = np.mean([np.interp(own, path, states) for own, path in zip(edges, rising, strict=True)], axis=0)
    return Track(paths, float(start), float(max(end, start + 1)))
