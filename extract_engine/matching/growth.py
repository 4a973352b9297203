"""Grow the pattern from its examples, a few of the best matches at a time."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, spread_evenly
from .alignment import find_matches
from .candidates import candidates
from .choice import Choice
from .excerpt import LONG, around, in_whole
from .model import MOST_LEARNED, Model, fit_model
from .refinement import EARLY_ROUNDS, next_size
from .search import Search
from .selection import SHORTFALL, choose
from .track import Track

ROUNDS = 5  # enough to grow from one example to MOST_LEARNED instances
SHARE = 0.45  # tuned: lower than with no example, which anchors the pattern
DRIFT = 0.08  # tuned: new instances that cost the examples this much evidence are another event


def grow(search: Search) -> Choice:
    """Grown, a pattern may turn into its look-alikes, so it is not where enough is known."""
    part, hints = _likely_part(search), search.hints
    is_fixed = hints.only_borrowed or (len(hints.examples) > 1 and bool(hints.reviewed))
    edges, best_fit = _examples(part), -np.inf
    track = part.straight_track(edges)
    examples, choice = _matched(part, fit_model(part.frames, part.background, track), edges)
    for number in range(1 if is_fixed else ROUNDS):
        count = choose(choice, SHARE).count
        if len(track.paths) == 1:
            count = max(1, count)  # a lone example is a poor pattern, so its best match gets a try
        if len(track.paths) < MOST_LEARNED:
            count = min(count, next_size(track) - len(edges))
        found = choice.track.paths[: 0 if is_fixed else count]
        found = spread_evenly(found, max(1, MOST_LEARNED - len(edges)))
        previous = track
        track = part.evened_out(examples.having(np.concatenate((examples.paths, found))))
        if number >= EARLY_ROUNDS and track.same_as(previous):
            break
        model = fit_model(part.frames, part.background, track)
        if len(track.paths) > 1:
            best_fit = max(fit := float(model.gains[: len(edges)].mean()), best_fit)
            if fit < best_fit - DRIFT:
                break
        examples, choice = _matched(part, model, edges)
    return choose(_in_whole(choice, search), SHARE, SHORTFALL)


def aligned_model(search: Search) -> Model:
    """The pattern of the examples alone, once they are aligned with one another."""
    edges = _examples(search)
    model = fit_model(search.frames, search.background, search.straight_track(edges))
    return fit_model(search.frames, search.background, _matched(search, model, edges)[0])


def _examples(search: Search) -> Floats:
    examples = spread_evenly(np.array(search.hints.examples, float), MOST_LEARNED)
    return search.frames.to_frames(examples)


def _likely_part(search: Search) -> Search:
    """Of a long recording, only the examples and their best matches are needed to learn from."""
    if search.frames.size <= LONG:
        return search
    edges = _examples(search)
    if len(edges) < MOST_LEARNED:
        model = fit_model(search.frames, search.background, search.straight_track(edges))
        found = choose(_matched(search, model, edges)[1], SHARE)
        spread = spread_evenly(found.instances.edges, MOST_LEARNED)
        edges = np.concatenate((edges, found.track.edges[:MOST_LEARNED], spread))
    reach = round(np.diff(edges).max() / 2 + search.typical)
    return around(search, edges.mean(axis=1).astype(np.int64), reach)


def _in_whole(choice: Choice, search: Search) -> Choice:
    if choice.search is search:
        return choice
    track = in_whole(choice.track.having(choice.model.track.paths), choice.search, search)
    model = fit_model(search.frames, search.background, track)
    return candidates(search, model, find_matches(search.frames, model))


def _matched(search: Search, model: Model, edges: Floats) -> tuple[Track, Choice]:
    """Let each example warp like any instance, and put the event's edges where theirs then fall.

    Taking the mean over the examples evens out the slips of the hand that drew them.
    """
    matches, paths = find_matches(search.frames, model), model.track.paths[: len(edges)].copy()
    if len(model.track.paths) > 1:
        nearest = matches.best_near(edges)
        paths[nearest >= 0] = matches.track.paths[nearest[nearest >= 0]]
    states = np.arange(paths.shape[1]) + 0.5
    rising = paths + 0.5 + 1e-3 * (states - states.mean())
    places = [np.interp(own, path, states) for own, path in zip(edges, rising, strict=True)]
    start, end = np.mean(places, axis=0).tolist()
    examples = Track(paths, start, max(end, start + 1))
    matches = replace(matches, track=examples.having(matches.track.paths))
    return examples, candidates(search, model, matches)
