"""Propose the points of one label."""

import numpy as np
from scipy.special import expit

from ..core.arrays import Bools, Floats, Ints
from ..core.hints import Hints, covered
from ..core.peaks import ranked_peaks
from ..core.proposal import Proposal
from ..core.result import Region
from ..core.signal import Signal
from .matched_filter import MatchedFilter, Taught
from .peeling import peak_shape, peel

ROUNDS, MOST_FOUND, MOST_DOUBTS = 3, 24, 20
# As shares of a typical point's score: what teaches the next round, what is proposed, what is
# looked at, and what each point takes away from its neighbours.
SURE, ENOUGH, FLOOR, TAKEN = 0.6, 0.5, 0.3, 0.5
WEAKEST = 0.4  # of what the examples promise: a recording with no stronger peak has no points
RATE_SHARE = 0.4  # of the threshold, for the one that keeps up the reviewed time's rate
WARINESS = 0.5  # points are rare, so the threshold rises by this much of the scores' variance
CAUTION = 4  # divides the log odds, since a filter's scores have long tails


def propose_points(signal: Signal, hints: Hints, lent: Taught = ()) -> Proposal:
    """Only new points are returned."""
    taught = [(signal, hints), *lent]
    shown = sum(len(own.examples) for _, own in taught)
    is_known = np.asarray(~signal.missing.all(axis=0) | signal.one_hot.any(axis=0))
    if not shown or not is_known.any():
        return Proposal([])
    matched = MatchedFilter(signal, taught, np.flatnonzero(is_known))
    decided = np.array([at for at, _ in (*hints.examples, *hints.rejected)], np.int64)
    found = wrong = decided[:0]
    strengths = np.zeros(0)
    for _ in range(ROUNDS):
        scored = matched.scores(found, wrong, strengths)
        scores = np.where(is_known, scored.values, 0)
        peak, apart = peak_shape(scores)
        apart = min(apart, _closest(taught) // 2) or 1
        spacing = max(apart, len(peak) // 2)
        peaks = ranked_peaks(scores, spacing)
        near = sorted((at - spacing, at + spacing + 1) for at in decided.tolist())
        peaks = peaks[covered(near, peaks, peaks + 1) == 0]
        if not len(peaks):
            return Proposal([])
        best = scores[peaks[: max(2, min(shown, len(peaks) // 8))]].mean()
        typical = float(np.clip(best, WEAKEST * scored.expected, 1))
        is_reviewed = _within(hints.reviewed, peaks)
        found = peaks[~is_reviewed & (scores[peaks] > SURE * typical)][:MOST_FOUND]
        wrong = peaks[is_reviewed][: min(shown, MOST_FOUND)]
        strengths = np.minimum(scores[wrong] / typical, 1)
    scores /= typical
    places, heights = peel(scores, decided, TAKEN * peak, apart, FLOOR)
    return _proposal(places, heights, hints, float(scores[is_known].var()), is_known)


def _proposal(
    places: Ints, heights: Floats, hints: Hints, variance: float, is_known: Bools
) -> Proposal:
    if hints.spans:
        inside = _within(hints.spans, places)
        places, heights = places[inside], heights[inside]
    is_open = ~_within(hints.reviewed, places)
    threshold = _threshold(heights[is_open], hints, variance, int(is_known.sum()))
    confidences = expit((heights - threshold) / (CAUTION * variance + 1e-9))

    def regions(chosen: Bools, most: int | None = None) -> list[Region]:
        pairs = zip(places[chosen][:most].tolist(), confidences[chosen].tolist(), strict=False)
        return [Region(at, at + 1, confidence) for at, confidence in pairs]

    return Proposal(
        sorted(regions(is_open & (heights >= threshold))),
        regions(is_open & (heights < threshold), MOST_DOUBTS),
        overlooked=regions(~is_open & (heights >= threshold), MOST_DOUBTS),
    )


def _threshold(heights: Floats, hints: Hints, variance: float, samples: int) -> float:
    """`heights` are those that may be proposed, from the highest down."""

    def giving(count: float) -> float:
        index = max(0, round(count))
        return float(heights[index]) + 1e-9 if index < len(heights) else FLOOR

    fewest, most = hints.count_range()
    threshold = ENOUGH + WARINESS * variance
    if reviewed := sum(end - start for start, end in hints.reviewed):
        examples = np.array([at for at, _ in hints.examples], np.int64)
        rate = _within(hints.reviewed, examples).sum() / reviewed
        threshold += RATE_SHARE * (
            min(2 * threshold, giving(rate * (samples - reviewed))) - threshold
        )
    if fewest:
        given = len(hints.examples)
        threshold = max(giving(most - given), min(threshold, giving(fewest - given)))
    return threshold


def _closest(taught: Taught) -> int:
    """The fewest samples between two examples."""
    gaps = [np.diff([at for at, _ in own.examples]) for _, own in taught]
    return int(np.concatenate(gaps).min(initial=2**31))


def _within(stretches: tuple[tuple[int, int], ...], places: Ints) -> Bools:
    return covered(stretches, places, places + 1) > 0
