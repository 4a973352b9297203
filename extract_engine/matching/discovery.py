"""Discover the event with no example: try seeds at each likely length, and keep the best."""

from collections.abc import Iterator
from dataclasses import replace
from math import log

import numpy as np

from ..core.arrays import spread_evenly
from ..core.hints import Hints
from ..core.progress import Progress, stage
from ..core.proposal import OtherLength
from .choice import Choice
from .confidence import is_real
from .excerpt import in_whole, take_excerpt
from .lengths import SHORTEST_GUESS, is_narrow, ladder, rung_limits
from .merit import merit
from .model import MOST_LEARNED
from .refinement import find_instances, learn_freely
from .rivals import Event, lead_over_rivals, other_lengths
from .scales import Scales
from .search import Search
from .seeding import ranked_seeds

# Seeds, and rounds of learning for each. More of either did not raise accuracy. A rung of the
# ladder gets fewer, since its neighbours find much the same and the best is learned again.
SEEDS, ROUNDS = 3, 5
RUNG_SEEDS, RUNG_ROUNDS = 2, 4
# Short rungs cost the most. Once a good event is known, the descent ends after this many rungs in
# a row that fall far behind it.
GOOD_MERIT, PATIENCE, FAR_BEHIND = -2.5, 2, 1.0
HOPELESS = 0.5  # a rung whose best seed falls this far behind gets no second one
POLISHES = 2
POLISH_LOSS = 0.5  # of merit: trimming an event's slack costs a little, and changing it a lot
SETTLED_LENGTH = 0.1  # in logs
SURVIVING = 1 / 3  # if rejections leave fewer of the instances, the event itself was wrong
# With fewer spans than this, the whole recording's event is theirs if it scores nearly as well
# in them as elsewhere, and fills this much of them.
FEW_SPANS, AS_GOOD, SPAN_FILL = 3, 0.7, 0.25

Discovery = tuple[Choice | None, list[OtherLength]]
Ranked = tuple[float, Choice]  # with its merit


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
    return replace(find_instances(kept.search, track), lead=best.lead), others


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
    best: Ranked | None = None
    events: list[Event] = []  # not the choices, which hold on to their frames
    for worth, choice in _search_lengths(scales, hints, progress):
        events.append(Event(worth, choice.edges))
        best = (worth, choice) if best is None or worth > best[0] else best
    if best is None:
        return None, []
    worth, choice = best if best[1].search.trusts_typical else _polish(scales, best)
    chosen = Event(worth, choice.edges)
    return replace(choice, lead=lead_over_rivals(chosen, events)), other_lengths(chosen, events)


def _search_lengths(scales: Scales, hints: Hints, progress: Progress) -> Iterator[Ranked]:
    if hints.length and is_narrow(hints.length):
        typical = float(np.sqrt(hints.length[0] * hints.length[1]))
        search = scales.search(hints, typical, hints.length, progress=stage(progress, 0, 0.4))
        yield from _try_seeds(search, SEEDS, ROUNDS, stage(progress, 0.4, 1))
        return
    rungs, best, last_close = ladder(hints), -np.inf, 0
    for index, typical in enumerate(rungs):
        part = stage(progress, index / (len(rungs) + 1), (index + 1) / (len(rungs) + 1))
        for found in _try_seeds(_rung(scales, hints, typical), RUNG_SEEDS, RUNG_ROUNDS, part):
            best = max(best, found[0])
            last_close = index if found[0] > best - FAR_BEHIND else last_close
            yield found
            if found[0] < best - HOPELESS:
                break
        if best > GOOD_MERIT and index - last_close >= PATIENCE:
            return


def _rung(scales: Scales, hints: Hints, typical: float) -> Search:
    return scales.search(hints, typical, rung_limits(hints, typical), trusted=False)


def _try_seeds(search: Search, tries: int, rounds: int, progress: Progress) -> Iterator[Ranked]:
    excerpt, width = take_excerpt(search), round(search.typical)
    tried = np.zeros(excerpt.frames.size, bool)
    # A seed must be something new, not another instance of an event that was found already.
    seeds = (
        seed
        for seed in ranked_seeds(excerpt).tolist()
        if 2 * tried[seed : seed + width].sum() <= width
    )
    for number, seed in zip(range(tries), seeds, strict=False):
        progress(number / tries)
        tried[seed : seed + width] = True
        choice = learn_freely(
            excerpt, excerpt.straight_track(np.array([[seed, seed + width]], float)), rounds
        )
        if choice is None:
            continue
        for start, end in np.rint(choice.instances.edges).astype(int).tolist():
            tried[max(0, start) : end] = True
        if excerpt is not search and is_real(choice):
            choice = find_instances(search, in_whole(choice.model.track, excerpt, search))
        if choice.count >= 2 and is_real(choice) and (worth := merit(choice)) > -np.inf:
            yield worth, choice


def _polish(scales: Scales, best: Ranked) -> Ranked:
    """Learn again at the event's own length, which may lie between two rungs."""
    for _ in range(POLISHES):
        worth, choice = best
        search = _rung(scales, choice.search.hints, float(choice.lengths.mean()))
        edges = search.frames.to_frames(spread_evenly(choice.edges, MOST_LEARNED))
        polished = learn_freely(search, search.straight_track(edges), RUNG_ROUNDS)
        if polished is None or (new_worth := merit(polished)) < worth - POLISH_LOSS:
            break
        best = new_worth, polished
        if abs(log(polished.lengths.mean() / choice.lengths.mean())) < SETTLED_LENGTH:
            break
    return best
