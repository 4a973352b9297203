"""Discover events with no example: learn a chain from each of the windows that repeat best."""

from collections.abc import Iterator

import numpy as np

from .choice import Choice
from .excerpt import LONG, in_whole, take_excerpt
from .refinement import find_instances, learn_freely
from .search import Search
from .seeding import ranked_seeds

# More of either did not raise accuracy. A rung of the ladder of lengths gets one fewer of each,
# since its neighbours find much the same.
SEEDS, ROUNDS = 3, 5
LEAST_STRENGTH = 0.45  # noise does as well, so a weaker chain needs the annotator's word


def discover(search: Search) -> Iterator[Choice]:
    """Events of about the search's length, the likeliest first."""
    is_told = search.hints.has_weak_labels or search.hints.count
    # The liveliest places of a long recording may all be artefacts, which take every seed.
    for lively_share in (0.5, 0) if search.frames.size > LONG else (0.5,):
        for choice in _learn_from_seeds(take_excerpt(search, lively_share)):
            if is_told or choice.strength > LEAST_STRENGTH:
                if choice.search is not search:
                    track = in_whole(choice.model.track, choice.search, search)
                    choice = find_instances(search, track)
                yield choice


def _learn_from_seeds(search: Search) -> Iterator[Choice]:
    width, tried = round(search.typical), np.zeros(search.frames.size, bool)
    # A seed must be something new, not another instance of an event that was found already.
    seeds = (
        seed
        for seed in ranked_seeds(search).tolist()
        if 2 * tried[seed : seed + width].sum() <= width
    )
    fewer = not search.trusts_typical
    for _, seed in zip(range(SEEDS - fewer), seeds, strict=False):
        tried[seed : seed + width] = True
        track = search.straight_track(np.array([[seed, seed + width]], float))
        if choice := learn_freely(search, track, ROUNDS - fewer):
            for start, end in np.rint(choice.instances.edges).astype(int).tolist():
                tried[max(0, start) : end] = True
            yield choice
