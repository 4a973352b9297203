"""Learn the pattern from its instances and find the instances from the pattern, in turn."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from .alignment import find_matches
from .background import spread_evenly
from .extent import choose_extent
from .model import Model, Track, even_out, fit_model
from .search import Search
from .selection import Choice, candidates, choose
from .tuning import P

MOST_LEARNED = 24  # more instances than this no longer sharpen the pattern


@dataclass(frozen=True, eq=False)
class Learned:
    search: Search
    model: Model
    choice: Choice

    @property
    def edges(self) -> Floats:
        """Instances × 2, in samples."""
        return self.search.frames.to_samples(self.choice.instances.edges)


def straight_track(search: Search, edges: Floats) -> Track:
    """Stretch each instance evenly over the states. `edges` is instances × 2, in frames."""
    states, context = max(2, round(search.typical)), search.context
    shares = (np.arange(-context, states + context) + 0.5) / states
    paths = edges[:, :1] + shares * (edges[:, 1:] - edges[:, :1])
    return Track(np.clip(paths.astype(np.int64), 0, search.frames.size - 1), float(context), float(context + states))


def find_instances(search: Search, track: Track, *, early: bool = False) -> Learned:
    model = fit_model(search.frames, search.background, track)
    found = candidates(search, model, find_matches(search.frames, model), P.tol0 if early else P.tol)
    if len(track.paths) == 1:
        # A seed matches itself far better than anything else, so its runner-up sets the bar.
        rivals = found.scores[1:]
        count = 1 + int(np.sum(rivals > P.ufrac1 * rivals[:1].sum()))
        return Learned(search, model, replace(found, count=min(len(found.scores), max(found.count, count))))
    return Learned(search, model, choose(search, found, P.ufrac0 if early else P.ufrac))


def learn_freely(search: Search, track: Track, rounds: int) -> Learned | None:
    """From a guess at some instances. The event's extent is learned too."""
    for number in range(rounds):
        learned = find_instances(search, track, early=len(track.paths) == 1 or number < min(P.uearly, rounds - 1))
        choice = learned.choice
        if len(choice.scores) < 2:
            return None
        if number == rounds - 1:
            break
        instances = choice.track.having(choice.track.paths[: max(2, choice.count)])
        surest = instances.paths[: max(choice.vouched, round(P.ugrow * len(track.paths)) + 3)]
        wide = choose_extent(search, instances.having(spread_evenly(surest, MOST_LEARNED)), instances)
        previous, track = track, even_out(wide, search.context, search.frames.size)
        if number >= P.uearly and same_instances(previous, track):
            break
    return learned if choice.count >= 2 else None


def same_instances(first: Track, second: Track) -> bool:
    if len(first.paths) != len(second.paths):
        return False
    return bool(np.abs(np.sort(first.edges, axis=0) - np.sort(second.edges, axis=0)).mean() < P.conv)
