"""Generators of a first guess at the instances, for the classifier to learn from.

Each offers whole sets of instances. None of them chooses: the ranker does.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, median
from ..core.candidates import nearest_overlaps
from ..core.hints import MANY_MARKS, SHORTEST_EVENT, Hints, MarkPlace
from ..core.progress import Progress, stage
from ..learning.bursts import BURST_SHARE, bursts_like, likeliest_bursts
from ..learning.targets import in_frames
from ..matching.chain import Chain, match_examples
from ..matching.discovery import discover
from ..matching.marks import mark_likelihood
from .views import Views
from .weak_labels import above_marks, inset_spans, one_a_span, stated_place, windows

# Where marks may lie, if nobody says: anywhere, just after the start, or on a peak.
HABITS: tuple[MarkPlace, ...] = 0.5, 0.15, "peak"
ODD_HABIT = 0.05  # in merit: what marking early must gain
ON_PEAKS = 0.125  # of the signal round the marks, less than this share lies farther out
SHORTEST_BURST, LENGTH_RATIO = 7, 1.7  # samples; from one length that is tried to the next


@dataclass(frozen=True, eq=False)
class Guess:
    edges: Floats  # in samples; the examples are not among them
    scores: Floats  # of each instance; about 1 for a typical one
    hints: Hints  # as it reads them: where the marks lie, and whether a span holds one instance
    chain: Chain  # its own, or that of the plain signal
    features: dict[str, float]


def guesses(views: Views, hints: Hints, progress: Progress) -> Iterator[Guess]:
    """The cheapest and likeliest come first, so that a sure guess can spare the rest."""
    if not hints.examples:
        yield from _unaided(views, hints, progress)
        return
    yield (first := of_chain(match_examples(views.plain, hints), hints))
    progress(0.3)
    yield _bursts(views, first, hints.example_length)
    if first.hints.one_a_span:
        yield _spans(first)
    for name, scales in views.others(hints.example_length):
        progress(0.6)
        yield of_chain(match_examples(scales, hints), hints, name)


def of_chain(chain: Chain, hints: Hints, view: str = "plain") -> Guess:
    if hints.examples or hints.only_borrowed:
        hints = one_a_span(hints, chain.count + len(hints.examples)) or hints
    features = chain.features | {"chain": 1, f"{view} view": 1}
    return Guess(chain.edges[: chain.count], chain.scores[: chain.count], hints, chain, features)


def _unaided(views: Views, hints: Hints, progress: Progress) -> Iterator[Guess]:
    plain, readings, late = list[Guess](), list[Guess](), stage(progress, 1, 1)
    for own in filter(None, (one_a_span(hints), hints)):
        places = HABITS if own.marks_at is None else (own.marks_at,)
        places = places if own.has_many_marks else HABITS[-1:]
        chains = discover(views.plain, own, places, late if plain else progress)
        found = [
            of_chain(chain, replace(own, marks_at=at))
            for at, chain in zip(places, chains, strict=True)
        ]
        plain += (likely := likely_habits(found, views))
        # A weak chain may mistake the habit, so bursts are always tried with the usual one too.
        readings += [each for each in found if each in likely or each is found[0]]
        yield from likely
    for name, scales in views.others(None):
        for guess in plain:
            own = guess.hints
            yield of_chain(
                next(
                    discover(scales, own, ["peak" if own.marks_at is None else own.marks_at], late)
                ),
                own,
                name,
            )
    if plain[0].hints.one_a_span:
        yield _spans(plain[0])
    if len(plain) == len(HABITS):
        yield from (_closed(own) for own in plain if len(own.edges) > 2)
    widths = [end - start for start, end in hints.spans]
    if 0 < len(widths) < MANY_MARKS and 2 * sum(widths) < hints.samples:
        # A span or two may hold too little to learn from, so try the whole recording's event.
        length = hints.length or (SHORTEST_EVENT, max(SHORTEST_EVENT, *widths))
        bare = Hints(hints.samples, length, breaks=hints.breaks)
        yield of_chain(next(discover(views.plain, bare, HABITS[-1:], late)), hints, "whole")
    late(1)
    readings = [own for own in readings if own.hints.marks] or plain[:1]
    tried = [[_bursts(views, own, each) for own in readings] for each in _lengths(plain[0].hints)]
    for bursts in zip(*tried, strict=True):
        yield max(bursts, key=lambda guess: guess.features["fit"])


def likely_habits(found: list[Guess], views: Views) -> list[Guess]:
    """Marks on peaks leave the cut open. Otherwise the habit whose event has more merit holds."""
    if len(found) < len(HABITS) or not len(found[0].edges):
        return found[:1]
    length = median(np.diff(found[0].edges))
    if above_marks(views.signal, found[0].hints, length) < ON_PEAKS:
        return found
    anywhere, early = (np.sinh(own.features.get("merit", -9)) for own in found[:2])
    return [found[int(early > anywhere + ODD_HABIT)]]


def _lengths(hints: Hints) -> list[float]:
    """The typical lengths at which bursts are tried."""
    spacing = BURST_SHARE * hints.samples / 5
    spacing = median(np.diff(hints.marks)) if hints.has_many_marks else spacing
    shortest, longest = hints.length or np.maximum(SHORTEST_BURST, [spacing / 100, spacing])
    tries = max(1, round(np.log(longest / shortest) / np.log(LENGTH_RATIO)))
    return list(np.geomspace(shortest, longest, 2 * tries + 1)[1::2].tolist())


def _closed(guess: Guess) -> Guess:
    """As cycles, each of which runs to the next one's start unless that is far off."""
    order = guess.edges[:, 0].argsort()
    starts = guess.edges[order, 0]
    steps = np.diff(starts, append=np.inf)
    ends = starts + np.where(steps < 1.6 * median(steps), steps, median(steps))
    edges, features = np.column_stack((starts, ends)), guess.features | {"closed": 1}
    return replace(guess, edges=edges, scores=guess.scores[order], features=features)


def _spans(guess: Guess) -> Guess:
    """Their middles overlap the instances by half, whether the spans are tight or loose."""
    edges = inset_spans(guess.hints, 0.2, 0.2)
    return replace(guess, edges=edges, scores=np.ones(len(edges)), features={"inset": 1})


def _bursts(views: Views, guess: Guess, length: float) -> Guess:
    """Like the examples, or like what is at the marks, or else the most prominent."""
    hints, measures = guess.hints, views.measures_for(length)
    step, marks, place = measures.step, np.array(hints.marks), stated_place(hints)
    if hints.examples:
        seeds = np.array(hints.examples, float)
    elif hints.marks:
        seeds = windows(marks, length / 2 + 1, place)
    else:
        peaks = likeliest_bursts(measures, length / step).mean(axis=1) * step
        seeds = windows(peaks if len(peaks) else (0,), length, 0.5)
    bursts, best = bursts_like(measures, in_frames(seeds, step), length / step), []
    salience = np.log(np.clip(bursts.salience, 0.1, 30))
    for level in (0.4, 0.55, 0.7) if hints.has_many_marks else (0.5,):
        found, heights = bursts.above(level, 0.06 if hints.has_many_marks else 0.3)
        edges = found[: int(1.3 * len(marks)) if hints.has_many_marks else None] * float(step)
        if len(edges):
            stretched = np.log(median(np.diff(edges)) / length)
            fit = salience - 2 * stretched**2 - 9 * (len(edges) < 5)
            if hints.has_many_marks:
                fit = mark_likelihood(edges, marks, hints.samples, place) - stretched**2 / 2
            own = {"bursts": 1, "salience": salience, "level": level, "fit": fit}
            own |= {"stretched": stretched, "misfit": abs(stretched)}
            own["seeds found"] = nearest_overlaps(seeds, edges)[1].mean()
            best.append(replace(guess, edges=edges, scores=heights[: len(edges)], features=own))
    none = replace(guess, edges=seeds[:0], features={"fit": -np.inf})
    return max(best, key=lambda own: own.features["fit"], default=none)
