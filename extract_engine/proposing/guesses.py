"""A first guess at the instances, for the classifier to learn from when little is known.

It comes from the chain of states if the event seems to have a shape, and else from the bursts.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ..core.arrays import Floats, Ints
from ..core.hints import Hints
from ..learning.bursts import Bursts, bursts_like, likeliest_bursts
from ..learning.lessons import in_frames
from ..learning.measures import Measures
from ..matching.chance import BAR, FULL_STRENGTH
from ..matching.marks import mark_likelihood
from ..matching.matched import Matched
from .weak_labels import fitted_to_weak_labels, middles_of_spans

# The log odds that the bursts are nearer the truth than the chain, from a logistic regression: on
# 1, on the logs of their salience and of the chain's strength, and on the chain's lead.
BURST_ODDS = np.array([2.0, 1.3, -2.5, -6.2])
SHORTEST_BURST, LENGTH_RATIO = 7, 1.7  # samples; from one length that is tried to the next
FEWEST_BURSTS, WIDEST_RANGE = 5, 100
MOST_SPANS = 0.8  # must have a match, or their middles are the better guess
LUCK = 4  # the log likelihood that trying each length and level gains
LEVELS = (0.4, 0.5, 0.6, 0.7)  # at which bursts round marks are cut
UNAIDED_LEAD = 0.6  # a chain that chose its own instances always finds some that lead
BURST_SHARE = 0.08  # of the recording, with nothing else to go by
OUTNUMBERING = 1.2
LEAST_SALIENCE = 6  # of bursts that nothing vouches for; the clicks within a longer event reach 5

MeasuresFor = Callable[[float], Measures]


@dataclass(frozen=True, eq=False)
class Guess:
    edges: Floats  # in samples; none if there seems to be no event
    burstiness: float  # from 0, if the chain is to be trusted, to 1
    trust: float = 1  # the chance that it is the event that was meant


def first_guess(measures_for: MeasuresFor, chain: Matched, hints: Hints) -> Guess:
    found = fitted_to_weak_labels(chain.candidates, hints).instances
    if hints.examples:
        measures = measures_for(hints.example_length)
        bursts = bursts_of(measures, np.array(hints.examples))
        share = burstiness(bursts, chain)
        if share > 0.5:
            edges = bursts.above() * float(measures.step)
            return Guess(edges, share, min(1, bursts.salience / LEAST_SALIENCE))
        return Guess(found, share, chain.trust)
    if hints.one_a_span:
        if chain.strength > 1 and len(found) > MOST_SPANS * len(hints.spans):
            return Guess(found, 0)
        return Guess(middles_of_spans(hints), float(chain.strength <= 1))
    if hints.has_many_marks and chain.strength < FULL_STRENGTH:
        marks = np.array(hints.marks)
        likelihood, edges = _bursts_at_marks(measures_for, hints)
        # Both were fitted to the marks. So the chain must show strength of its own, and the bursts,
        # as the best of many tries, must fit better than luck would with so few marks.
        lead = likelihood - mark_likelihood(found, marks, hints.samples) - LUCK / len(marks)
        lead -= chain.strength - BAR
        return Guess(edges, 1) if lead > 0 or not len(found) else Guess(found, 0)
    if not hints.has_weak_labels:
        tried = [_unaided_bursts(measures_for(length), length) for length in _lengths(hints)]
        bursts, edges = max(tried, key=lambda each: each[0].salience * _fitting(*each))
        # Bursts that do not outnumber the chain's instances are only their loudest parts.
        explained = chain.candidates.count * min(1, chain.strength) ** 2
        stand_out = bursts.salience > LEAST_SALIENCE and len(edges) > OUTNUMBERING * explained
        if stand_out and burstiness(bursts, chain, UNAIDED_LEAD) > 0.5:
            return Guess(edges, 1)
    return Guess(found, 0)


def _lengths(hints: Hints) -> list[float]:
    """The typical lengths at which bursts are tried."""
    spacing = (
        np.median(np.diff(hints.marks))
        if hints.has_many_marks
        else BURST_SHARE * hints.samples / FEWEST_BURSTS
    )
    shortest, longest = hints.length or (
        max(SHORTEST_BURST, spacing / WIDEST_RANGE),
        max(spacing, SHORTEST_BURST),
    )
    tries = max(1, round(np.log(longest / shortest) / np.log(LENGTH_RATIO)))
    return list(np.geomspace(shortest, longest, 2 * tries + 1)[1::2].tolist())


def _unaided_bursts(measures: Measures, length: float) -> tuple[Bursts, Floats]:
    peaks = likeliest_bursts(measures, length / measures.step, BURST_SHARE).mean(axis=1)
    middles = peaks[:, None] * measures.step if len(peaks) else np.zeros((1, 1))
    bursts = bursts_of(measures, middles + np.array([-length / 2, length / 2]))
    return bursts, bursts.above() * float(measures.step)


def _fitting(bursts: Bursts, edges: Floats) -> float:
    """Up to 1: how well the bursts have the length at which they were sought."""
    found = bursts.above()
    return (
        float(np.exp(-2 * np.log(np.median(np.diff(found)) / bursts.length) ** 2))
        if len(found) >= FEWEST_BURSTS
        else 0
    )


def bursts_of(measures: Measures, instances: Floats | Ints) -> Bursts:
    length = float(np.median(np.diff(instances))) / measures.step
    return bursts_like(measures, in_frames(instances, measures.step), length)


def burstiness(bursts: Bursts, chain: Matched, most_lead: float = 1) -> float:
    logs = np.log([np.clip(bursts.salience, 0.1, 10), max(chain.strength, 0.4)])
    return float(expit(BURST_ODDS @ [1, *logs, min(chain.lead, most_lead)]))


def _bursts_at_marks(measures_for: MeasuresFor, hints: Hints) -> tuple[float, Floats]:
    """Of the bursts at each length and level, those that make the marks likeliest."""
    marks = np.array(hints.marks)
    best: tuple[float, Floats] = -np.inf, np.zeros((0, 2))
    for length in _lengths(hints):
        measures = measures_for(length)
        middles = in_frames(marks[:, None] + [-length / 4, length / 4 + 1], measures.step)
        bursts = bursts_like(measures, middles, length / measures.step)
        for level in LEVELS:
            edges = bursts.above(level, 0.06)[: int(1.3 * len(marks))] * float(measures.step)
            if len(edges):
                oddness = np.log(np.median(np.diff(edges)) / length) ** 2 / 2
                fit = mark_likelihood(edges, marks, hints.samples) - oddness
                best = (fit, edges) if fit > best[0] else best
    return best
