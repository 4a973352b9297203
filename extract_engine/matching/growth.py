"""Learn the chain from examples: from those alone, or grown by a few of the best matches."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, spread_evenly
from .alignment import Matches, find_matches
from .candidates import candidates
from .choice import Choice
from .excerpt import LONG, around, in_whole
from .model import MOST_LEARNED, Model, fit_model
from .refinement import EARLY_ROUNDS, next_size
from .search import Search
from .selection import choose
from .track import Track

ROUNDS = 6  # enough to grow from one example to MOST_LEARNED instances
SHARE = 0.45  # tuned: lower than with no example, which anchors the pattern
DRIFT = 0.08  # tuned: new instances that cost the examples this much evidence may be another event


def grow(search: Search) -> Iterator[Choice]:
    """The chain as it was before it first drifted from the examples, if it did, and at last."""
    part = _likely_part(search) if search.frames.size > LONG else search
    edges = _examples(part)
    track, best_fit, choice = part.straight_track(edges), -np.inf, None
    for number in range(ROUNDS):
        model = fit_model(part.frames, part.background, track)
        if choice and len(track.paths) > 1:
            fit = float(model.gains[: len(edges)].mean())
            if fit < best_fit - DRIFT < np.inf:
                yield _in_whole(choice, search)
                best_fit = np.inf
            best_fit = max(fit, best_fit)
        examples, matches = _realigned(part, model, edges)
        choice = choose(candidates(part, model, matches), SHARE)
        # A lone example is a poor pattern, so its best match gets a try.
        count = max(choice.count, len(track.paths) == 1)
        if len(track.paths) < MOST_LEARNED:
            count = min(count, next_size(track) - len(edges))
        found = spread_evenly(choice.track.paths[:count], max(1, MOST_LEARNED - len(edges)))
        previous, track = (
            track,
            part.evened_out(examples.having(np.vstack((examples.paths, found)))),
        )
        if number >= EARLY_ROUNDS and track.same_as(previous):
            break
    if choice:
        yield _in_whole(choice, search)


def aligned_model(search: Search) -> Model:
    """The pattern of the examples alone, once they are aligned with one another."""
    edges = _examples(search)
    part = _around(search, edges)
    edges = _examples(part)
    track = part.straight_track(edges)
    if len(edges) > 1:
        track = _realigned(part, fit_model(part.frames, part.background, track), edges)[0]
        track = part.evened_out(track)
    return fit_model(search.frames, search.background, in_whole(track, part, search))


def match_examples(search: Search) -> tuple[Model, Matches]:
    model = aligned_model(search)
    return model, _realigned(search, model, _examples(search))[1]


def _examples(search: Search) -> Floats:
    examples = spread_evenly(np.array(search.hints.examples, float), MOST_LEARNED)
    return search.frames.to_frames(examples)


def _around(search: Search, edges: Floats) -> Search:
    reach = round(np.diff(edges).max() / 2 + search.typical)
    return around(search, edges.mean(axis=1).astype(np.int64), reach)


def _likely_part(search: Search) -> Search:
    """Of a long recording, only the examples and their best matches are needed to learn from."""
    found = choose(candidates(search, *match_examples(search)), SHARE)
    best, spread = found.track.edges[:MOST_LEARNED], found.instances.edges
    return _around(
        search, np.vstack((_examples(search), best, spread_evenly(spread, MOST_LEARNED)))
    )


def _in_whole(choice: Choice, search: Search) -> Choice:
    if choice.search is search:
        return choice
    track = in_whole(choice.track.having(choice.model.track.paths), choice.search, search)
    model = fit_model(search.frames, search.background, track)
    return choose(candidates(search, model, find_matches(search.frames, model)), SHARE)


def _realigned(search: Search, model: Model, edges: Floats) -> tuple[Track, Matches]:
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
    return examples, replace(matches, track=examples.having(matches.track.paths))
