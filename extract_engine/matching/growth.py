"""Grow each label's pattern from its examples, a few of the best matches at a time."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, spread_evenly
from ..core.progress import Progress
from .alignment import Matches, find_matches
from .candidates import candidates
from .choice import Choice
from .competition import compete
from .excerpt import LONG, around, in_whole
from .model import MOST_LEARNED, Model, fit_model
from .refinement import EARLY_ROUNDS, next_size
from .search import Search
from .selection import SHORTFALL, choose
from .track import Track

ROUNDS = 6  # enough to grow from one example to MOST_LEARNED instances
SHARE = 0.45  # tuned: lower than with no example, which anchors the pattern
DRIFT = 0.08  # tuned: new instances that cost the examples this much evidence are another event


def learn_from_examples(searches: list[Search], progress: Progress) -> list[Choice]:
    """One result for each label. The labels compete in every round."""
    growers = [_Grower(_likely_part(search)) for search in searches]
    choices: list[Choice] = []
    for number in range(ROUNDS):
        if all(grower.done for grower in growers):
            break
        progress(number / ROUNDS)
        choices = compete([grower.match() for grower in growers])
        for grower, choice in zip(growers, choices, strict=True):
            grower.grow(choice, early=number < EARLY_ROUNDS)
    if any(choice.search is not search for choice, search in zip(choices, searches, strict=True)):
        choices = compete([_in_whole(*pair) for pair in zip(choices, searches, strict=True)])
    return [choose(choice, SHARE, SHORTFALL) for choice in choices]


def _likely_part(search: Search) -> Search:
    """Of a long recording, only the examples and their best matches are needed to learn from."""
    if search.frames.size <= LONG:
        return search
    examples = spread_evenly(np.array(search.hints.examples, float), MOST_LEARNED)
    edges = search.frames.to_frames(examples)
    if len(edges) < MOST_LEARNED:
        found = choose(_Grower(search).match(), SHARE)
        best, spread = (
            found.track.edges[:MOST_LEARNED],
            spread_evenly(found.instances.edges, MOST_LEARNED),
        )
        edges = np.concatenate((edges, best, spread))
    reach = round(np.diff(edges).max() / 2 + search.typical)
    return around(search, edges.mean(axis=1).astype(np.int64), reach)


def _in_whole(choice: Choice, search: Search) -> Choice:
    if choice.search is search:
        return choice
    track = in_whole(choice.track.having(choice.model.track.paths), choice.search, search)
    model = fit_model(search.frames, search.background, track)
    return candidates(search, model, find_matches(search.frames, model))


def aligned_model(search: Search) -> Model:
    """The pattern of the examples alone, once they are aligned with one another."""
    grower = _Grower(search)
    grower.match()
    return fit_model(search.frames, search.background, grower.examples)


class _Grower:
    def __init__(self, search: Search) -> None:
        self._search = search
        examples = spread_evenly(np.array(search.hints.examples, float), MOST_LEARNED)
        self._edges = search.frames.to_frames(examples)
        self._track = self.examples = search.straight_track(self._edges)
        self._best_fit = -np.inf
        self._choice: Choice | None = None
        self.done = self._aligned = False

    def match(self) -> Choice:
        if self._choice and self.done:
            return self._choice
        search, track, given = self._search, self._track, len(self._edges)
        model = fit_model(search.frames, search.background, track)
        if len(track.paths) > 1 and self._choice:
            fit = float(model.gains[:given].mean())
            self._best_fit = max(fit, self._best_fit)
            self.done = fit < self._best_fit - DRIFT
            if self._choice and self.done:
                return self._choice
        matches = find_matches(search.frames, model)
        self.examples = _realign(track, self._edges, matches)
        matches = replace(matches, track=self.examples.having(matches.track.paths))
        self._choice = candidates(search, model, matches)
        return self._choice

    def grow(self, choice: Choice, *, early: bool) -> None:
        # Grown, a pattern turns into its look-alikes. Two examples and a background can do without.
        hints = self._search.hints
        is_fixed = hints.only_borrowed or (len(hints.examples) > 1 and bool(hints.reviewed))
        self.done |= is_fixed and self._aligned
        if self.done:
            return
        if is_fixed:
            self._track, self._aligned = self._search.evened_out(self.examples), True
            return
        previous, given = self._track, len(self._edges)
        count = choose(choice, SHARE).count
        if len(previous.paths) == 1:
            count = max(1, count)  # a lone example is a poor pattern, so its best match gets a try
        if len(previous.paths) < MOST_LEARNED:
            count = min(count, next_size(previous) - given)
        found = spread_evenly(choice.track.paths[:count], max(1, MOST_LEARNED - given))
        track = self.examples.having(np.concatenate((self.examples.paths, found)))
        self._track = self._search.evened_out(track)
        self.done = not early and self._track.same_as(previous)


def _realign(track: Track, edges: Floats, matches: Matches) -> Track:
    """Let each example warp like any instance, and put the event's edges where theirs then fall.

    Taking the mean over the examples evens out the slips of the hand that drew them.
    """
    paths = track.paths[: len(edges)].copy()
    if len(track.paths) > 1:
        nearest = matches.best_near(edges)
        paths[nearest >= 0] = matches.track.paths[nearest[nearest >= 0]]
    states = np.arange(paths.shape[1]) + 0.5
    rising = paths + 0.5 + 1e-3 * (states - states.mean())
    places = [np.interp(own, path, states) for own, path in zip(edges, rising, strict=True)]
    start, end = np.mean(places, axis=0).tolist()
    return Track(paths, start, max(end, start + 1))
