"""With no example: learn the pattern from its instances and find them from it, in turn."""

from dataclasses import replace

import numpy as np

from ..core.arrays import spread_evenly
from .alignment import find_matches
from .candidates import OVERLAP, WIDE_OVERLAP, candidates
from .choice import Choice
from .extent import choose_extent
from .model import MOST_LEARNED, fit_model
from .search import Search
from .selection import choose
from .track import Track

SHARE = 0.57  # tuned: of the better matches' mean score, which an instance needs
EARLY_ROUNDS = 2  # in which the edges are still rough


def find_instances(search: Search, track: Track, *, early: bool = False) -> Choice:
    model = fit_model(search.frames, search.background, track)
    matches = find_matches(search.frames, model)
    found = candidates(search, model, matches, WIDE_OVERLAP if early else OVERLAP)
    if len(track.paths) > 1:
        return choose(found, SHARE)
    # A seed matches itself far better than anything else, so its runner-up sets the bar.
    rivals = found.scores[1:]
    count = 1 + int(np.sum(rivals > SHARE * rivals[:1].sum()))
    return replace(found, count=min(len(found.scores), max(found.count, count)))


def learn_freely(search: Search, track: Track, rounds: int) -> Choice | None:
    """From a guess at one instance or some. The event's extent is learned too."""
    for number in range(rounds):
        choice = find_instances(search, track, early=number < EARLY_ROUNDS)
        if len(choice.scores) < 2:
            return None
        if number == rounds - 1:
            break
        instances = choice.track.having(choice.track.paths[: max(2, choice.count)])
        surest = instances.paths[: max(choice.labelled, next_size(track))]
        wide = choose_extent(
            search, instances.having(spread_evenly(surest, MOST_LEARNED)), instances
        )
        previous, track = track, search.evened_out(wide)
        if number >= EARLY_ROUNDS and track.same_as(previous):
            break
    return choice if choice.count >= 2 else None


def next_size(track: Track) -> int:
    """A pattern about doubles in each round. Grown at once, it would take in its look-alikes."""
    return 2 * len(track.paths) + 2
