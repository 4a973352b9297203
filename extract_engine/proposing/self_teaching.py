"""Lessons that the engine draws from its own guesses, where the annotator has given too few."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, Interval
from ..core.candidates import Candidates, as_intervals, nearest_overlaps
from ..core.hints import Hints, outside
from ..learning.classifier import Votes, classify
from ..learning.lessons import Lesson, in_frames
from ..learning.measures import Measures
from .weak_labels import passed_over

FEWEST_GUESSED = 3  # with fewer, too little is left to learn from when one is held out
TOLD_APART = 0.8  # the share of the marked guesses that must seem likelier than the usual other
IN_DOUBT = 0.05  # a stretch of more confidence is not taught as background


def with_examples(guessed: Floats, hints: Hints) -> list[Interval]:
    guessed = guessed.clip(0, hints.samples)
    new = nearest_overlaps(guessed, np.reshape(hints.examples, (-1, 2)))[1] < 0.15
    return sorted([*hints.examples, *as_intervals(guessed[new & hints.allows(*guessed.T)])])


def learn_from_guess(
    measures: Measures, instances: list[Interval], hints: Hints, length: float
) -> tuple[Lesson, Votes]:
    """Guesses that the marks pass over are background, if the classifier can tell them apart."""
    whole, edges = [(0, hints.samples)], np.array(instances)
    unmarked = passed_over(edges, hints) & np.array(
        [own not in hints.examples for own in instances]
    )
    if unmarked.any() and np.sum(~unmarked) >= FEWEST_GUESSED:
        lesson = Lesson(measures, as_intervals(edges[~unmarked].astype(float)), whole)
        votes = classify([lesson], length)
        firsts, lasts = in_frames(edges, measures.step).clip(0, measures.size - 1).T
        sums = np.concatenate(([0], votes.phases[:, 0].cumsum()))
        doubts = (sums[lasts + 1] - sums[firsts]) / (lasts + 1 - firsts)
        if np.median(doubts[unmarked]) > np.quantile(doubts[~unmarked], TOLD_APART):
            return lesson, votes
    lesson = Lesson(measures, instances, whole)
    return lesson, classify([lesson], length)


def likely_lesson(measures: Measures, found: Candidates, hints: Hints) -> Lesson | None:
    """The likely proposals as instances, and as background all that is not in doubt."""
    instances = with_examples(found.instances[found.confidence[: found.count] > 0.5], hints)
    if len(instances) < FEWEST_GUESSED:
        return None
    possible = as_intervals(found.edges[found.confidence > IN_DOUBT].clip(0, hints.samples))
    return Lesson(measures, instances, outside(possible, hints.samples), hints.rejected)


def tempered(found: Candidates, before: Candidates) -> Candidates:
    """Self-teaching would make another event sure too, so it lifts none above even odds."""
    nearest, overlaps = nearest_overlaps(found.edges, before.edges)
    earlier = before.confidence[nearest] * (overlaps > 0.25)
    return replace(found, confidence=np.minimum(found.confidence, np.maximum(earlier, 0.5)))
