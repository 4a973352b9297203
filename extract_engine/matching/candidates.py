"""From every match to those that the hints allow and that leave room for one another."""

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.hints import GRAZE, Hints, about, covered, merged
from ..core.kernels import kernel
from .alignment import Matches
from .choice import Choice
from .look_alikes import margins
from .model import Model
from .search import Search

SHORTEST, LONGEST = 0.4, 2.5  # of the mean instance: spoken digits vary this much
# The share of a match that may lie on a better one, at each end. It is wider where the edges are
# still rough or a weak label speaks for the match.
OVERLAP, WIDE_OVERLAP = 0.15, 0.3
# A weak label's best match is an instance if it scores this share of the median such match, less
# the slack. The bar is low because the user says it is there; below it the label is flagged.
LABELLED_SHARE, LABELLED_SLACK = 0.3, 0.1
LOOK_ALIKES = 900  # among so many, a match must be e times nearer to a rejected one to go with it
MARK_REACH = 0.2  # of the length: the edges may not yet reach as far as a mark


def candidates(search: Search, model: Model, matches: Matches, overlap: float = OVERLAP) -> Choice:
    """Only the matches that weak labels speak for count as instances yet."""
    hints, track, scores = search.hints, matches.track, matches.scores
    edges = search.frames.to_samples(track.edges)
    starts, ends = edges[:, 0], edges[:, 1]
    allowed = hints.allows(starts, ends)
    _bar_misfits(
        allowed, track.edges, edges, track.end - track.start, search.frames.step, hints.samples
    )
    order = (-scores).argsort(kind="stable")
    order = order[allowed[order]]

    taken = search.in_examples.copy()
    labelled: Ints = order[:0]
    spans, (fewest, most) = _span_of(hints, starts, ends), _span_quotas(hints)
    if hints.has_weak_labels:
        labels, quotas = (
            (_mark_of(hints, starts, ends), np.ones(len(hints.marks), np.int64))
            if hints.marks
            else (spans, fewest)
        )
        labelled = claim(
            order[labels[order] >= 0], track.edges, labels, quotas, taken.copy(), WIDE_OVERLAP
        )
        middle = np.median(scores[labelled]) if len(labelled) else 0
        labelled = labelled[
            scores[labelled] > min(middle, LABELLED_SHARE * middle) - LABELLED_SLACK
        ]
        labelled = claim(labelled, track.edges, spans, most, taken, WIDE_OVERLAP)
    kept = np.concatenate((labelled, claim(order, track.edges, spans, most, taken, overlap)))
    chosen = track.having(track.paths[kept])
    choice = Choice(search, model, matches, chosen, scores[kept], len(labelled), len(labelled))
    if not hints.rejected:
        return choice
    rejected = matches.best_near(search.frames.to_frames(np.array(hints.rejected, float)))
    # Among many instances, some lie near any one by chance, so they must be the nearer.
    bar = -np.sqrt(np.sum(choice.scores > 0) / LOOK_ALIKES)
    alike = margins(choice, chosen.paths, track.paths[rejected[rejected >= 0]]) < bar
    alike[: len(labelled) if hints.marks else 0] = False
    return choice.without(alike)


@kernel
def _bar_misfits(
    allowed: Bools, in_frames: Floats, edges: Floats, states: float, step: float, samples: int
) -> None:
    """Those too short or long, across a splice in an excerpt, or cut off by the recording's end."""
    for row in range(len(allowed)):
        frames, length = in_frames[row, 1] - in_frames[row, 0], edges[row, 1] - edges[row, 0]
        allowed[row] &= (
            SHORTEST <= frames / states <= LONGEST
            and length < (frames + 1) * step
            and max(-edges[row, 0], edges[row, 1] - samples) <= GRAZE * length
        )


def _mark_of(hints: Hints, starts: Floats, ends: Floats) -> Ints:
    """For each match, the one mark that it holds or nearly holds; -1 if none or several."""
    first, last = np.searchsorted(hints.marks, [starts, ends])
    reach = MARK_REACH * (ends - starts)
    near_first, near_last = np.searchsorted(hints.marks, [starts - reach, ends + reach])
    return np.where(last - first == 1, first, np.where(near_last - near_first == 1, near_first, -1))


def _span_of(hints: Hints, starts: Floats, ends: Floats) -> Ints:
    """For each match, the span that it lies in. Without spans, the recording is span 0."""
    if not hints.spans:
        return np.zeros(len(starts), np.int64)
    return np.maximum(
        np.searchsorted([start for start, _ in hints.spans], (starts + ends) / 2) - 1, 0
    )


def _span_quotas(hints: Hints) -> tuple[Ints, Ints]:
    """For each span, the fewest and the most instances that it holds besides the examples."""
    if not hints.spans:
        return np.zeros(1, np.int64), np.array([hints.samples])
    counts = hints.span_counts or [None] * len(hints.spans)
    limits = np.array([about(count) if count else (1, hints.samples) for count in counts])
    middles = np.sort(np.array(hints.examples).reshape(-1, 2).mean(axis=1))
    examples = np.diff(np.searchsorted(middles, hints.spans))[:, 0]
    return limits[:, 0] - examples, limits[:, 1] - examples


@kernel
def claim(
    order: Ints, edges: Floats, groups: Ints, quotas: Ints, taken: Bools, overlap: float
) -> Ints:
    """Take matches in this order while their group has quota and their stretch is mostly free.

    This uses up `quotas` and `taken`.
    """
    claimed, count = np.empty(len(order), np.int64), 0
    for index in order:
        stretch = taken[max(0, round(edges[index, 0])) : max(0, round(edges[index, 1]))]
        half = len(stretch) // 2
        lost = max(stretch[:half].sum(), stretch[half:].sum())
        if quotas[groups[index]] > 0 and lost <= overlap * len(stretch):
            stretch[:] = True
            quotas[groups[index]] -= 1
            claimed[count] = index
            count += 1
    return claimed[:count]


def decided_matches(choice: Choice) -> Ints:
    """The rows of the best matches on the examples and in what is rejected or reviewed."""
    frames, hints, matches = choice.search.frames, choice.search.hints, choice.matches
    edges = frames.to_samples(matches.track.edges)
    decided = covered(merged((*hints.examples, *hints.reviewed, *hints.rejected)), *edges.T)
    order = np.flatnonzero((2 * decided >= edges[:, 1] - edges[:, 0]) & (matches.scores > 0))
    order = order[np.argsort(-matches.scores[order], kind="stable")]
    one_group, taken = np.zeros(len(edges), np.int64), np.zeros(frames.size, bool)
    return claim(order, matches.track.edges, one_group, np.array([len(order)]), taken, OVERLAP)
