"""Discover the event with no example: try seeds at each likely length, and keep the best."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, spread_evenly
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints, MarkPlace
from ..core.progress import Progress, no_progress, stage
from ..core.threads import side_by_side
from .chain import Chain, chain_of
from .choice import FULL_STRENGTH, Choice
from .cuts import cut_at_rest, joined_pairs
from .events import Event, other_lengths
from .excerpt import LONG, in_whole, take_excerpt
from .lengths import RUNG_RATIO, SHORTEST_GUESS, is_narrow, ladder, rung_limits
from .marks import marks_merit
from .merit import merit
from .model import MOST_LEARNED
from .parts import Parts
from .refinement import find_instances, learn_freely
from .scales import Scales
from .search import Search
from .seeding import ranked_seeds
from .track import Track

# More of either did not raise accuracy. A rung of the ladder of lengths gets one fewer of each,
# since its neighbours find much the same and the best is learned again.
SEEDS, ROUNDS = 3, 5
BEHIND = 0.5  # in merit: trimming an event's slack costs less, and changing the event more
# The strength that an event needs if no channel has any structure. Otherwise it is low, unless many
# lengths were tried, which gives noise many chances.
NO_STRUCTURE_BAR, BAR, ONE_LENGTH_BAR = 0.77, 0.65, 0.45


def discover(
    scales: Scales, hints: Hints, places: Sequence[MarkPlace], progress: Progress
) -> Iterator[Chain]:
    """The best event for each place at which the marks may lie. An empty chain if there is none."""
    # Rejecting one proposal must not turn the others into another event that just avoids it.
    events = _events(scales, replace(hints, rejected=()), progress)
    for place in places:
        chain = _best(scales, hints, events, place)
        if chain is None and hints.rejected:
            chain = _best(scales, hints, _events(scales, hints, stage(progress, 1, 1)), place)
        yield chain or Chain()


def _events(scales: Scales, hints: Hints, progress: Progress) -> list[Event]:
    events = [*_search_lengths(Parts(scales, hints), stage(progress, 0, 0.7))]
    # A strong event of the given length is the one that was meant.
    settled = hints.length and any(own.choice.strength > FULL_STRENGTH for own in events)
    if not (settled or hints.has_weak_labels) and scales.local_view:
        events += _search_lengths(Parts(scales.local_view, hints), stage(progress, 0.7, 1))
    return events


def _best(scales: Scales, hints: Hints, events: list[Event], place: MarkPlace) -> Chain | None:
    events = [replace(own, merit=own.merit + marks_merit(own.choice, place)) for own in events]
    events.sort(key=lambda own: -own.merit)
    # Weak labels say for themselves how much belongs together.
    whole = (own for own in events if hints.has_weak_labels or not any(map(own.is_run_of, events)))
    if (best := next(whole, None)) is None:
        return None
    choice, part = best.choice, best.part
    if not choice.search.trusts_typical:
        choice = _polished(part.scales, choice, place)
    if not hints.has_weak_labels:
        choice = _recut(part.scales, choice)
    best = replace(best, choice=choice)
    if part.firsts is not None:
        view = (part.scales.local and scales.local_view) or scales
        choice = find_instances(*_starting_from(view, replace(hints, rejected=()), best.edges))
    if hints.rejected:
        kept = find_instances(replace(choice.search, hints=hints), choice.model.track)
        if kept.count < max(2, choice.count / 3):
            return None  # the event itself was wrong
        track = kept.track.having(spread_evenly(kept.instances.paths, MOST_LEARNED))
        choice = find_instances(kept.search, track)
    chain = chain_of(scales.signal, choice, place)
    rivals = (own.merit for own in events if own.merit < best.merit and not best.agrees_with(own))
    margin = min(2, best.merit - next(rivals, -np.inf))
    features = chain.features | {"merit": np.arcsinh(best.merit), "margin": margin}
    return replace(chain, features=features, other_lengths=other_lengths(best, events))


def _search_lengths(parts: Parts, progress: Progress) -> Iterator[Event]:
    whole, hints = parts.whole, parts.whole.hints
    if hints.length and is_narrow(hints.length):
        typical = float(np.sqrt(hints.length[0] * hints.length[1]))
        search = whole.scales.search(hints, typical, hints.length, progress=stage(progress, 0, 0.4))
        for choice in _try_seeds(search, SEEDS, ROUNDS, stage(progress, 0.4, 1)):
            if (worth := merit(choice)) > -np.inf:
                yield Event(worth, choice, whole)
        return
    rungs, best = ladder(hints), -np.inf
    for index, typical in enumerate(rungs):
        part = parts.for_length(typical)
        own = stage(progress, index / (len(rungs) + 1), (index + 1) / (len(rungs) + 1))
        search = _rung(part.scales, part.hints, typical)
        for choice in _try_seeds(search, SEEDS - 1, ROUNDS - 1, own):
            if (worth := merit(choice, part.share)) > -np.inf:
                yield Event(worth, choice, part)
                if worth < (best := max(best, worth)) - BEHIND:
                    break


def _is_real(choice: Choice) -> bool:
    """Whether the instances are more alike than noise would be, or the annotator says so."""
    hints, bar = choice.search.hints, ONE_LENGTH_BAR if choice.search.trusts_typical else BAR
    # Squared, since one of many channels of noise often shows a little structure.
    bar += (NO_STRUCTURE_BAR - bar) * (1 - choice.search.background.structure**2)
    return bool(hints.has_weak_labels or hints.count or choice.strength > bar)


def _rung(scales: Scales, hints: Hints, typical: float) -> Search:
    return scales.search(hints, typical, rung_limits(hints, typical), trusted=False)


def _try_seeds(search: Search, tries: int, rounds: int, progress: Progress) -> Iterator[Choice]:
    found: Iterable[Choice]
    if search.frames.size > LONG:
        # The liveliest places of a long recording may all be artefacts, which take every seed.
        lively, usual = side_by_side(
            lambda: [*_learn_from_seeds(take_excerpt(search), tries, rounds, progress)],
            lambda: [*_learn_from_seeds(take_excerpt(search, 0), tries, rounds, no_progress)],
            size=search.frames.values.size,
        )
        # Beside a rare event there is only noise here, so a pattern must beat chance outright.
        usual = [each for each in usual if each.strength > 1]
        found = [*sorted(usual, key=merit, reverse=True), *sorted(lively, key=merit, reverse=True)]
    else:
        found = _learn_from_seeds(take_excerpt(search), tries, rounds, progress)
    passed: list[Choice] = []
    for choice in filter(_is_real, found):
        if search.frames.size > LONG and any(
            np.median(nearest_overlaps(choice.edges, each.edges)[1]) > 0.25 for each in passed
        ):
            continue  # the same instances, cut in another way, are not worth a pass
        if choice.search is not search:
            choice = find_instances(search, in_whole(choice.model.track, choice.search, search))
        if choice.count >= 2 and _is_real(choice):
            passed.append(choice)
            yield choice


def _learn_from_seeds(
    search: Search, tries: int, rounds: int, progress: Progress
) -> Iterator[Choice]:
    width, tried = round(search.typical), np.zeros(search.frames.size, bool)
    # A seed must be something new, not another instance of an event that was found already.
    seeds = (
        seed
        for seed in ranked_seeds(search).tolist()
        if 2 * tried[seed : seed + width].sum() <= width
    )
    for number, seed in zip(range(tries), seeds, strict=False):
        progress(number / tries)
        tried[seed : seed + width] = True
        track = search.straight_track(np.array([[seed, seed + width]], float))
        if choice := learn_freely(search, track, rounds):
            for start, end in np.rint(choice.instances.edges).astype(int).tolist():
                tried[max(0, start) : end] = True
            yield choice


def _recut(scales: Scales, choice: Choice) -> Choice:
    shortest, longest = choice.search.hints.length or (SHORTEST_GUESS, np.inf)
    for cut in (joined_pairs, cut_at_rest):
        edges = cut(choice)
        if edges is None or not len(edges):
            continue
        if shortest / RUNG_RATIO <= np.median(np.diff(edges)) <= longest * RUNG_RATIO:
            found = find_instances(*_starting_from(scales, choice.search.hints, edges))
            if found.count > 1:
                found = find_instances(*_starting_from(scales, choice.search.hints, found.edges))
            choice = found if found.count > 1 else choice
    return choice


def _starting_from(scales: Scales, hints: Hints, edges: Floats) -> tuple[Search, Track]:
    """A search at these instances' own length, and their track in it."""
    search = _rung(scales, hints, float(np.diff(edges).mean()))
    return search, search.straight_track(
        search.frames.to_frames(spread_evenly(edges, MOST_LEARNED))
    )


def _polished(scales: Scales, choice: Choice, place: MarkPlace) -> Choice:
    """Learn again at the event's own length, which may lie between two rungs."""
    for _ in range(2):
        again = learn_freely(*_starting_from(scales, choice.search.hints, choice.edges), ROUNDS - 1)
        bar = merit(choice) + marks_merit(choice, place) - BEHIND
        if again is None or merit(again) + marks_merit(again, place) < bar:
            break
        choice = again
    return choice
