"""Generators of a first guess at the instances, for the models to learn from when little is known.

Each offers whole sets of instances, in batches. None of them chooses: the ranker does.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Ints, median
from ..core.candidates import nearest_overlaps
from ..core.hints import MANY_MARKS, SHORTEST_EVENT, Hints
from ..core.progress import Progress, stage
from ..learning.bursts import bursts_like, likeliest_bursts
from ..learning.measures import Measures
from ..learning.targets import in_frames
from ..matching.choice import Choice
from ..matching.discovery import discover
from ..matching.extent import net_gains
from ..matching.growth import grow
from ..matching.lengths import is_narrow, ladder, rung_limits
from ..matching.parts import Part, Parts
from ..matching.search import Search
from ..matching.selection import choose
from .views import Views
from .weak_labels import PLACES, cycles, inset_spans, points_of, stated_place, windows

INSETS = (0.04, 0.11, 0.2, 0.28)  # the shares of a span that may be slack on each side
BURST_LEVELS = (0.3, 0.5, 0.7)
MOST_FORMS = 3  # examples that each get a chain of their own
TURNS = 6  # places at which a cycle may be cut


@dataclass(frozen=True, eq=False)
class Guess:
    part: Part
    search: Search  # at about the instances' length
    edges: Floats  # in samples of the part; the examples are not among them
    scores: Floats  # of each instance; about 1 for a typical one
    origin: dict[str, float]  # features that only its generator knows
    view: str = "plain"

    def recut(self, edges: Floats, how: str) -> "Guess":
        return replace(self, edges=edges, origin=self.origin | {how: 1})

    def only(self, kept: Ints) -> "Guess":
        return replace(self, edges=self.edges[kept], scores=self.scores[kept])


def guesses(views: Views, hints: Hints, progress: Progress) -> Iterator[list[Guess]]:
    """The cheapest and likeliest batches come first, so that a sure guess can spare the rest."""
    if hints.examples:
        yield from _from_examples(views, hints)
        return
    # Rejecting one proposal must not turn the others into another event that just avoids it.
    hints = replace(hints, rejected=(), reviewed=())
    yield from _unaided(views, hints, progress)
    # A span or two may hold too little to learn from.
    widths = [end - start for start, end in hints.spans]
    if 0 < len(widths) < MANY_MARKS and 2 * sum(widths) < hints.samples:
        length = hints.length or (SHORTEST_EVENT, max(SHORTEST_EVENT, *widths))
        yield from _unaided(
            views, Hints(hints.samples, length, breaks=hints.breaks), stage(progress, 1, 1)
        )


def _from_examples(views: Views, hints: Hints) -> Iterator[list[Guess]]:
    length = hints.example_length
    for view, scales in views.each(length, local=True):
        part, search = Part(scales, hints), scales.search(hints, length)
        for choice in grow(search):
            counts = {own.count: own for own in (choose(choice, 0.25, 1), choose(choice, 0.7, 1))}
            counts[choice.count] = choice
            yield [_of_chain(part, own, view) for own in counts.values()]
        if view == "plain":
            seeds = np.array(hints.examples, float)
            yield [
                *_bursts(part, search, views.measures_for(length), seeds),
                *_windows(part, search),
            ]
            if 1 < len(hints.examples) <= MOST_FORMS:
                yield [_of_forms(part)]


def _of_forms(part: Part) -> Guess:
    """An event may have several forms, such as upright and inverted, that no one chain explains."""
    joined = None
    for example in part.hints.examples:
        hints = replace(part.hints, examples=(example,)).rejecting(part.hints.examples)
        own = _of_chain(part, next(grow(part.scales.search(hints, hints.example_length))), "forms")
        if joined:
            new = nearest_overlaps(own.edges, joined.edges)[1] < 0.2
            edges, scores = np.vstack((joined.edges, own.edges[new])), own.scores[new]
            own = replace(own, edges=edges, scores=np.append(joined.scores, scores))
        joined = own
    assert joined
    return replace(joined, view="plain")


def _unaided(views: Views, hints: Hints, progress: Progress) -> Iterator[list[Guess]]:
    narrow = hints.length if hints.length and is_narrow(hints.length) else None
    lengths = [float(np.sqrt(narrow[0] * narrow[1]))] if narrow else ladder(hints)
    for view, scales in views.each(narrow and lengths[0], local=not hints.has_weak_labels):
        parts, batch, searches = Parts(scales, hints), list[Guess](), []
        for index, length in enumerate(lengths):
            progress(index / len(lengths) if view == "plain" else 1)
            part = parts.whole if narrow else parts.for_length(length)
            limits = narrow or rung_limits(hints, length)
            search = part.scales.search(part.hints, length, limits, trusted=bool(narrow))
            searches.append((part, search, length))
            for choice in discover(search):
                batch += _cuts(_of_chain(part, choice, view))
                if narrow:
                    yield batch
                    batch = []
        yield batch
        if view == "plain":
            yield [
                own
                for index, (part, search, length) in enumerate(searches)
                for own in (
                    *_windows(part, search),
                    *(_unaided_bursts(views, part, search, length) if index % 2 == 0 else ()),
                )
            ]


def _of_chain(part: Part, choice: Choice, view: str) -> Guess:
    model, count, typical = choice.model, choice.count, max(choice.typical_score, 0.01)
    gains = net_gains(choice.search, model, choice.instances)[model.track.core]
    evidence, quarter = max(float(gains.mean()), 0.01), max(1, len(gains) // 4)
    scores = np.append(choice.scores / typical, 0).clip(-1, 2)
    origin = {
        "chain": 1,
        f"{view} view": 1,
        "strength": np.log(max(choice.strength, 0.1)),
        "evidence beyond rest": np.log(evidence),
        "median evidence": np.log(max(median(gains), 0.02)),
        "weakest quarter": np.tanh(
            np.convolve(gains, np.ones(quarter), "valid").min() / quarter / evidence
        ),
        "chance": np.log(model.chance),
        "worst score": scores[:count].min(initial=1),
        "next score": scores[count],
        "examples' score": np.clip(choice.examples_score / typical, -1, 3)
        if part.hints.examples
        else 1,
    }
    return Guess(part, choice.search, choice.edges, scores[:count], origin, view)


def _cuts(guess: Guess) -> Iterator[Guess]:
    """The signal tells that something repeats, but hardly where an annotator would cut it."""
    hints = guess.part.hints
    yield guess
    if len(guess.edges) < MANY_MARKS:
        return
    guess = guess.only(guess.edges[:, 0].argsort())
    points, starts = points_of(hints), guess.edges[:, 0]
    length, steps = median(np.diff(guess.edges)), np.diff(starts)
    forms = [guess]
    if length > 0.4 * median(steps):
        forms.append(guess.recut(cycles(starts, 0), "closed"))
    if len(points) < MANY_MARKS:
        for turn in range(TURNS * (len(forms) - 1)):
            yield forms[1].recut(cycles(starts, turn / TURNS), "turned" if turn else "closed")
        firsts = np.flatnonzero(steps < 0.75 * np.r_[steps[1:], steps[-2]])
        if 3 * len(firsts) > len(starts):
            pairs = np.column_stack((starts[firsts], guess.edges[firsts + 1, 1]))
            yield guess.only(firsts).recut(pairs, "paired")
        return
    yield from forms[1:]
    for form in forms:
        own = median(np.diff(form.edges))
        wanted = [windows(points, own, place) for place in _places(hints)]
        if form is guess and not hints.marks:
            wanted += [inset_spans(hints, inset, inset) for inset in INSETS]
        for targets in wanted:
            nearest = nearest_overlaps(targets, form.edges)[0]
            shifts = np.median(targets - form.edges[nearest], axis=0)
            if np.abs(shifts).max() > 0.08 * own and shifts[0] - shifts[1] < own / 2:
                yield form.recut(form.edges + shifts, "shifted")
                if form is guess and hints.marks and abs(shifts[0]) < own / 2:
                    one_edge = shifts * (np.median(points - targets[:, 0]) < own / 2, 0)
                    if one_edge.any():
                        yield form.recut(form.edges + one_edge, "start moved")


def _places(hints: Hints) -> list[float]:
    stated = stated_place(hints)
    return [0.5] if not hints.marks else [*PLACES.values()] if stated is None else [stated]


def _windows(part: Part, search: Search) -> Iterator[Guess]:
    """From the weak labels alone. Those of other lengths are left to other searches."""
    hints, length = part.hints, search.typical * search.frames.step
    points = points_of(hints)
    sets = [("inset", inset_spans(hints, inset, inset)) for inset in INSETS if hints.spans]
    for place in _places(hints) if len(points) else ():
        sets += [("window", windows(points, length, place))]
        sets += [("closed", cycles(points, place))] if len(points) >= MANY_MARKS else []
    for how, edges in sets:
        if abs(np.log(max(median(np.diff(edges)), 1) / length)) < 0.3:
            yield Guess(part, search, edges, np.ones(len(edges)), {how: 1})


def _unaided_bursts(views: Views, part: Part, search: Search, length: float) -> Iterator[Guess]:
    hints = part.hints
    measures = (views if part.firsts is None else Views(part.scales.signal)).measures_for(length)
    points = points_of(hints)
    if hints.marks or len(points) >= MANY_MARKS:
        for place in _places(hints)[:2]:
            seeds = windows(points, length / 2 + 1, place)
            yield from _bursts(part, search, measures, seeds)
    if not hints.marks:
        peaks = likeliest_bursts(measures, length / measures.step).mean(axis=1)
        if len(peaks):
            yield from _bursts(part, search, measures, windows(peaks * measures.step, length, 0.5))


def _bursts(part: Part, search: Search, measures: Measures, seeds: Floats) -> Iterator[Guess]:
    hints, length = part.hints, search.typical * search.frames.step / measures.step
    bursts, points = (
        bursts_like(measures, in_frames(seeds, measures.step), length),
        points_of(hints),
    )
    for level in BURST_LEVELS:
        found, heights = bursts.above(level, 0.06 if len(points) else 0.3)
        origin = {"bursts": 1, "salience": np.log(max(bursts.salience, 0.1)), "level": level}
        guess = Guess(part, search, found * float(measures.step), heights, origin)
        if len(points) >= MANY_MARKS and len(found):
            nearest = nearest_overlaps(np.column_stack((points, points + 1)), guess.edges)[0]
            yield guess.only(np.unique(nearest))
        if not hints.has_many_marks:
            yield guess
