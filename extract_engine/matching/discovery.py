"""Discover the event with no example: try seeds at each likely length, and keep the best."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, spread_evenly
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints
from ..core.progress import Progress, no_progress, stage
from ..core.proposal import OtherLength
from ..core.threads import side_by_side
from .chance import FULL_STRENGTH, is_real
from .choice import Choice
from .excerpt import LONG, in_whole, take_excerpt
from .lengths import RUNG_RATIO, SHORTEST_GUESS, is_narrow, ladder, rung_limits
from .merit import merit
from .model import MOST_LEARNED
from .parts import Part, Parts
from .recutting import cut_at_rest, joined_pairs
from .refinement import find_instances, learn_freely
from .rivals import Event, favour_over_rivals, is_lump, other_lengths
from .scales import Scales
from .search import Search
from .seeding import ranked_seeds
from .track import Track

# Seeds, and rounds of learning for each. More of either did not raise accuracy. A rung of the
# ladder gets fewer, since its neighbours find much the same and the best is learned again.
SEEDS, ROUNDS = 3, 5
RUNG_SEEDS, RUNG_ROUNDS = 2, 4
HOPELESS = 0.5  # a rung whose best seed falls this far behind gets no second one
POLISHES = 2
POLISH_LOSS = 0.5  # of merit: trimming an event's slack costs a little, and changing it a lot
SURVIVING = 1 / 3  # if rejections leave fewer of the instances, the event itself was wrong
# With fewer spans than this, the whole recording's event is theirs if it scores nearly as well
# in them as elsewhere, and fills this much of them.
FEW_SPANS, AS_GOOD, SPAN_FILL = 3, 0.7, 0.25

Discovery = tuple[Choice | None, list[OtherLength]]


def discover(scales: Scales, hints: Hints, progress: Progress) -> Discovery:
    """The best event, and up to two others of clearly different lengths."""
    if 0 < len(hints.spans) < FEW_SPANS and (
        found := _from_beyond_spans(scales, hints, stage(progress, 0, 0.5))
    ):
        return found, []
    progress = stage(progress, 0.5, 1) if hints.spans else progress
    # Rejecting one proposal must not turn the others into another event that just avoids it.
    best, others = _discover(scales, replace(hints, rejected=()), stage(progress, 0, 0.9))
    if best is None or not hints.rejected:
        return best, others
    kept = find_instances(replace(best.search, hints=hints), best.model.track)
    if kept.count < max(2, SURVIVING * best.count):
        return _discover(scales, hints, stage(progress, 0.9, 1))
    track = kept.track.having(spread_evenly(kept.instances.paths, MOST_LEARNED))
    return replace(find_instances(kept.search, track), favour=best.favour), others


def _from_beyond_spans(scales: Scales, hints: Hints, progress: Progress) -> Choice | None:
    """A span or two may hold too little to learn from, so try the whole recording's event."""
    length = hints.length or (
        SHORTEST_GUESS,
        max(SHORTEST_GUESS, *(end - start for start, end in hints.spans)),
    )
    best, _ = _discover(scales, Hints(hints.samples, length, breaks=hints.breaks), progress)
    if best is None:
        return None
    inside = find_instances(replace(best.search, hints=hints), best.model.track)
    fits = inside.typical_score > AS_GOOD * best.typical_score
    fills = inside.lengths.sum() > SPAN_FILL * sum(end - start for start, end in hints.spans)
    return inside if fits and fills and inside.vouched >= len(hints.marks or hints.spans) else None


def _discover(scales: Scales, hints: Hints, progress: Progress) -> Discovery:
    found = list(_search_lengths(Parts(scales, hints), stage(progress, 0, 0.7)))
    # A strong event of the given length is the one that was meant.
    settled = hints.length and any(event.strength > FULL_STRENGTH for event, _, _ in found)
    if not (settled or hints.has_weak_labels) and scales.local_view:
        found += _search_lengths(Parts(scales.local_view, hints), stage(progress, 0.7, 1))
    events = [event for event, _, _ in found]
    ranked = sorted(found, key=lambda each: -each[0].merit)
    # Weak labels say for themselves how much belongs together.
    best = next(
        (each for each in ranked if hints.has_weak_labels or not is_lump(each[0], events)), None
    )
    if best is None:
        return None, []
    event, choice, part = best
    rivals = [each for each in events if each.merit <= event.merit]
    if not choice.search.trusts_typical:
        choice = _polished(part.scales, choice)
    if not hints.has_weak_labels:
        choice = _recut(part.scales, choice)
    event = _as_event(event.merit, choice, part, hints)
    if part.firsts is not None:
        whole = (part.scales.local and scales.local_view) or scales
        choice = find_instances(*_starting_from(whole, hints, part.in_whole(choice.edges)))
    return replace(choice, favour=favour_over_rivals(event, rivals)), other_lengths(event, events)


def _search_lengths(parts: Parts, progress: Progress) -> Iterator[tuple[Event, Choice, Part]]:
    whole, hints = parts.whole, parts.whole.hints
    if hints.length and is_narrow(hints.length):
        typical = float(np.sqrt(hints.length[0] * hints.length[1]))
        search = whole.scales.search(hints, typical, hints.length, progress=stage(progress, 0, 0.4))
        for choice in _try_seeds(search, SEEDS, ROUNDS, stage(progress, 0.4, 1)):
            if (worth := merit(choice)) > -np.inf:
                yield _as_event(worth, choice, whole, hints), choice, whole
        return
    rungs, best = ladder(hints), -np.inf
    for index, typical in enumerate(rungs):
        part = parts.for_length(typical)
        own = stage(progress, index / (len(rungs) + 1), (index + 1) / (len(rungs) + 1))
        for choice in _try_seeds(
            _rung(part.scales, part.hints, typical), RUNG_SEEDS, RUNG_ROUNDS, own
        ):
            if (worth := merit(choice, part.hints.samples / hints.samples)) == -np.inf:
                continue
            best = max(best, worth)
            yield _as_event(worth, choice, part, hints), choice, part
            if worth < best - HOPELESS:
                break


def _as_event(worth: float, choice: Choice, part: Part, hints: Hints) -> Event:
    strength, share = choice.typical_score / choice.model.chance, part.hints.samples / hints.samples
    return Event(worth, part.in_whole(choice.edges), strength, round(choice.count / share))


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
        usual = [each for each in usual if each.typical_score > each.model.chance]
        found = [*sorted(usual, key=merit, reverse=True), *sorted(lively, key=merit, reverse=True)]
    else:
        found = _learn_from_seeds(take_excerpt(search), tries, rounds, progress)
    passed: list[Choice] = []
    for choice in filter(is_real, found):
        if search.frames.size > LONG and any(
            np.median(nearest_overlaps(choice.edges, each.edges)[1]) > 0.25 for each in passed
        ):
            continue  # the same instances, cut in another way, are not worth a pass
        if choice.search is not search:
            choice = find_instances(search, in_whole(choice.model.track, choice.search, search))
        if choice.count >= 2 and is_real(choice):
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
        if (
            len(edges)
            and shortest / RUNG_RATIO <= np.median(np.diff(edges)) <= longest * RUNG_RATIO
        ):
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


def _polished(scales: Scales, choice: Choice) -> Choice:
    """Learn again at the event's own length, which may lie between two rungs."""
    for _ in range(POLISHES):
        again = learn_freely(
            *_starting_from(scales, choice.search.hints, choice.edges), RUNG_ROUNDS
        )
        if again is None or merit(again) < merit(choice) - POLISH_LOSS:
            break
        choice = again
    return choice
