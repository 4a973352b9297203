"""Generators of candidates: the chain, the guess, weak labels, the classifier and the bursts."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..core.arrays import Floats, median
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints
from ..core.signal import runs
from ..matching.choice import FULL_STRENGTH
from .models import Models
from .weak_labels import INSETS, inset_spans, mark_places, slacks, stated_place, windows


@dataclass(frozen=True, eq=False)
class Offer:
    edges: Floats  # in samples, sorted by start
    sources: dict[str, Floats]  # for each generator, 1 for its own candidates
    sets: dict[str, list[Floats]]  # what each offered; the plainest set first


def offer(models: Models) -> Offer:
    """Also in the stretches that are decided, where the engine may disagree with the annotator."""
    hints, chain = models.guess.hints, models.guess.chain
    sets = {"chain": [chain.edges], "guess": [models.instances], "labels": _at_weak_labels(models)}
    reach = 0.0
    if models.learned:
        segments, bursts = models.learned
        step, event = segments.step, 1 - segments.votes.phases[:, 0]
        most = 20 + 2 * max(len(chain.likely), round(segments.chances.scores.sum()))
        smoothed = [uniform_filter1d(event, int(own * bursts.length) | 1) for own in (0.1, 0.5)]
        stays = [runs(own > level) for own in smoothed for level in (0.55, 0.3)]
        sets["lattice"] = [segments.likeliest(5)]
        sets["burst"] = [bursts.above(level, 0.1)[0] * 1.0 for level in (0.5, 0.3, 0.7)]
        sets["run"] = [own[np.argsort(own @ [1, -1], kind="stable")] * 1.0 for own in stays]
        for name in ("burst", "run"):
            sets[name] = [_like_examples(own[:most] * step, hints) for own in sets[name]]
        reach = (1.5 if chain.strength > FULL_STRENGTH else 1) * step - 0.5
    offered = np.vstack([own for each in sets.values() for own in each])
    if reach and len(chain.likely):  # where another agrees to a frame, the chain knows the sample
        theirs = chain.likely[nearest_overlaps(offered, chain.likely)[0]]
        offered = np.where(np.abs(theirs - offered) < reach, theirs, offered)
    edges = np.column_stack(hints.trim(*np.floor(offered + 0.5).astype(int).T))
    source = np.repeat(np.arange(len(sets)), [sum(map(len, own)) for own in sets.values()])
    kept = edges[:, 1] > edges[:, 0]
    keys, rows = np.unique(edges[kept] @ [hints.samples + 1, 1], return_inverse=True)
    sources = np.zeros((len(sets), len(keys)))
    sources[source[kept], rows] = 1
    unique = np.column_stack(np.divmod(keys, hints.samples + 1)).astype(float)
    return Offer(unique, dict(zip(sets, sources, strict=True)), sets)


def usual_place(models: Models) -> float:
    """Of a mark in its instance."""
    held, places = mark_places(models.instances, models.guess.hints)
    return median(places[held > 0]) if held.any() else stated_place(models.guess.hints)


def _at_weak_labels(models: Models) -> list[Floats]:
    hints = models.guess.hints
    sets = [windows(hints.marks, models.length, usual_place(models))] if hints.marks else []
    if hints.spans and len(models.instances) and (hints.one_a_span or len(hints.spans) < 3):
        sets.append(inset_spans(hints, *np.median(slacks(models.instances, hints), axis=0)))
        sets += [inset_spans(hints, own, own) for own in INSETS]
    return sets


def _like_examples(edges: Floats, hints: Hints) -> Floats:
    """Widened or narrowed by as much as those on the examples would have to be."""
    examples = np.reshape(hints.examples, (-1, 2))
    nearest, overlaps = nearest_overlaps(examples, edges)
    offsets = examples[overlaps > 0.5] - edges[nearest[overlaps > 0.5]]
    return np.asarray(edges + (np.median(offsets, axis=0) if len(offsets) else 0.0))
