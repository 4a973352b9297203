"""Discover the event with no example: try seeds at each likely length, and keep the best."""

from math import log

import numpy as np

from ..hints import SHORTEST_EVENT, Hints, length_around
from ..proposal import Reading
from ..runtime import Progress
from .background import spread_evenly
from .confidence import is_real
from .excerpt import in_whole, take_excerpt
from .learning import MOST_LEARNED, Learned, find_instances, learn_freely, straight_track
from .merit import merit
from .scales import Scales
from .search import Search
from .seeding import ranked_seeds
from .tuning import P

NARROW_RANGE = 2.2  # longest over shortest: up to here, one search covers the range
SHORTEST_GUESS = 12  # samples; unasked, shorter events are too easily matched by chance
OTHER_READING = 1.6  # a reading's length differs from the others' by this factor

Ranked = tuple[float, Learned]  # with its merit


def discover(scales: Scales, hints: Hints, progress: Progress) -> tuple[Learned | None, list[Reading]]:
    """The best event, and up to two others of clearly different lengths."""
    if hints.length and hints.length[1] <= NARROW_RANGE * hints.length[0]:
        typical = float(np.sqrt(hints.length[0] * hints.length[1]))
        search = scales.search(hints, typical, hints.length, progress=lambda done: progress(done / 2))
        found = _best_of_seeds(search, P.ns, P.uit, progress)
        return (found[1] if found else None), []

    best: Ranked | None = None
    readings: list[tuple[float, float, int]] = []
    rungs = _ladder(hints)
    for index, typical in enumerate(rungs):
        done = index / (len(rungs) + 1)
        found = _best_of_seeds(_rung(scales, hints, typical), P.lns, P.lit, lambda _, done=done: progress(done))
        if found:
            readings.append((found[0], _mean_length(found[1]), found[1].choice.count))
            best = found if best is None or found[0] > best[0] else best
    if best is None:
        return None, []
    learned = _polish(scales, best[1])
    return learned, _other_readings(readings, _mean_length(learned))


def _ladder(hints: Hints) -> list[float]:
    shortest, longest = hints.length or (SHORTEST_GUESS, hints.samples)
    lowest, highest = shortest / 0.85, min(longest / 1.15, hints.samples / 2.8)
    if len(hints.marks) > 1:
        highest = min(highest, 1.3 * float(np.median(np.diff(hints.marks))))
    if hints.spans:
        highest = min(highest, float(np.median([end - start for start, end in hints.spans])))
    highest = max(highest, shortest if hints.length else SHORTEST_EVENT)
    steps = max(0, round(log(highest / lowest, P.ratio)))
    return np.geomspace(highest, min(lowest, highest), steps + 1).tolist()


def _rung(scales: Scales, hints: Hints, typical: float) -> Search:
    limits = np.clip([P.lmin * typical, P.lmax * typical], *(hints.length or (SHORTEST_EVENT, np.inf)))
    return scales.search(hints, typical, (limits[0], limits[1]), trusted=False)


def _best_of_seeds(search: Search, tries: int, rounds: int, progress: Progress) -> Ranked | None:
    excerpt, width = take_excerpt(search), round(search.typical)
    tried = np.zeros(excerpt.frames.size, bool)
    found: list[Ranked] = []
    seeds = (seed for seed in ranked_seeds(excerpt).tolist() if tried[seed : seed + width].mean() <= 0.5)
    for number, seed in zip(range(tries), seeds, strict=False):
        progress(0.5 + 0.5 * number / tries)
        tried[seed : seed + width] = True
        learned = learn_freely(excerpt, straight_track(excerpt, np.array([[seed, seed + width]], float)), rounds)
        if learned is None:
            continue
        # The next seed must be something else, not another instance of this event.
        for start, end in np.rint(learned.choice.instances.edges).astype(int).tolist():
            tried[max(0, start) : end] = True
        if excerpt is not search:
            learned = find_instances(search, in_whole(learned.model.track, excerpt, search))
        if learned.choice.count >= 2 and is_real(learned):
            found.append((merit(learned), learned))
    return max(found, key=lambda ranked: ranked[0], default=None)


def _polish(scales: Scales, learned: Learned) -> Learned:
    """Learn again at the event's own length, which may lie between two rungs."""
    for _ in range(P.polish):
        search = _rung(scales, learned.search.hints, _mean_length(learned))
        edges = search.frames.to_frames(spread_evenly(learned.edges, MOST_LEARNED))
        polished = learn_freely(search, straight_track(search, edges), P.pit)
        if polished is None or merit(polished) < merit(learned) - P.pkeep:
            break
        learned, before = polished, _mean_length(learned)
        if abs(log(_mean_length(learned) / before)) < 0.1:
            break
    return learned


def _mean_length(learned: Learned) -> float:
    return float(np.diff(learned.edges).mean())


def _other_readings(found: list[tuple[float, float, int]], chosen: float) -> list[Reading]:
    lengths, readings = [chosen], []
    for _, length, count in sorted(found, reverse=True):
        if len(readings) < 2 and all(abs(log(length / other)) > log(OTHER_READING) for other in lengths):
            lengths.append(length)
            readings.append(Reading(length_around(length), round(length), count))
    return readings
