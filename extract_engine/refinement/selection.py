"""Choose the instances among the matches."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..hints import GRAZE
from ..runtime import kernel
from .alignment import Matches
from .look_alikes import look_alikes
from .model import Model, Track
from .search import Search
from .tuning import P


@dataclass(frozen=True, eq=False)
class Choice:
    """Matches that leave room for one another. The first `count` are the instances."""

    track: Track
    scores: Floats
    count: int
    vouched: int  # how many of the first a mark or a span speaks for

    @cached_property
    def instances(self) -> Track:
        return self.track.having(self.track.paths[: self.count])

    @property
    def typical(self) -> float:
        return float(self.scores[: self.count].sum() / max(1, self.count))

    def without(self, dropped: Bools) -> "Choice":
        kept = ~dropped
        return Choice(
            self.track.having(self.track.paths[kept]),
            self.scores[kept],
            int(kept[: self.count].sum()),
            int(kept[: self.vouched].sum()),
        )


def candidates(search: Search, model: Model, matches: Matches, overlap: float) -> Choice:
    """The best matches that the hints allow. Only those of weak labels count as instances yet."""
    hints, frames, track, scores = search.hints, search.frames, matches.track, matches.scores
    starts, ends = frames.to_samples(track.edges).T
    order = _plausible(track.edges, starts, ends, scores, track.end - track.start, frames.step, hints.samples, P.exlo, P.exhi)
    order = order[hints.allows(starts, ends)[order]]

    taken = search.in_examples.copy()
    vouched = order[:0]
    if hints.marks or hints.spans:
        labels = _weak_label_of(search, starts, ends)
        vouched = _claim(order[labels[order] >= 0], track.edges, labels, taken, P.tol0)
        if len(vouched):
            middle = np.median(scores[vouched])
            vouched = vouched[scores[vouched] > min(middle, P.mfrac * middle) - 0.1]
    others = _claim(order, track.edges, np.arange(len(scores)), taken, overlap)
    kept = np.concatenate((vouched, others))
    choice = Choice(track.having(track.paths[kept]), scores[kept], len(vouched), len(vouched))
    if hints.rejected:
        alike = look_alikes(search, model, matches, choice.track, choice.scores > 0)
        alike[: choice.vouched if hints.marks else 0] = False
        choice = choice.without(alike)
    return choice


def choose(search: Search, choice: Choice, strictness: float) -> Choice:
    """Go down the candidates for as long as they score like the instances before them."""
    hints = search.hints
    if hints.marks:
        strictness = max(strictness, P.xfrac)
    count = _leading(choice.scores, choice.vouched, strictness, P.d0, P.d1)
    if hints.count is not None:
        limits = np.maximum(np.array(hints.count_range()) - len(hints.examples), choice.vouched)
        count = _near_count(choice.scores, count, limits)
    return replace(choice, count=count)


@kernel
def _plausible(edges, starts, ends, scores, states, step, samples, exlo, exhi):
    """The matches that are neither warped too far nor cut off, best first."""
    frames, lengths = edges[:, 1] - edges[:, 0], ends - starts
    plausible = (frames >= exlo * states) & (frames <= exhi * states)
    plausible &= np.abs(lengths - frames * step) < step  # not across a splice in an excerpt
    plausible &= np.maximum(-starts, ends - samples) <= GRAZE * lengths
    order = np.flatnonzero(plausible)
    return order[np.argsort(-scores[order], kind="mergesort")]


def _weak_label_of(search: Search, starts: Floats, ends: Floats) -> Ints:
    """For each match, the one mark that it holds or else the span that it lies in; -1 if none."""
    hints = search.hints
    if hints.marks:
        first, last = np.searchsorted(hints.marks, [starts, ends])
        return np.where(last - first == 1, first, -1)
    return np.searchsorted([start for start, _ in hints.spans], (starts + ends) / 2) - 1


@kernel
def _claim(order: Ints, edges: Floats, groups: Ints, taken: Bools, overlap: float) -> Ints:
    """Take matches in this order, one of each group, if their frames are still free."""
    served = np.zeros(groups.max() + 2 if len(groups) else 0, np.bool_)
    claimed = []
    for index in order:
        frames = taken[max(0, round(edges[index, 0])) : round(edges[index, 1])]
        if not served[groups[index]] and frames.sum() <= overlap * len(frames):
            frames[:] = served[groups[index]] = True
            claimed.append(index)
    return np.array(claimed, np.int64)


@kernel
def _leading(scores: Floats, given: int, strictness: float, d0, d1) -> int:
    total = squares = 0.0
    for count, score in enumerate(scores):
        mean = total / max(count, 1)
        spread = np.sqrt(max(squares / max(count, 1) - mean * mean, 0))
        if count >= given and score <= max(0, strictness * mean, mean - d0 - d1 * spread):
            return count
        total += score
        squares += score * score
    return len(scores)


def _near_count(scores: Floats, count: int, limits: Ints) -> int:
    """The count if a rough count allows it, or else the widest gap in scores that it does."""
    fewest, most = np.clip(limits, 0, len(scores))
    if fewest <= count <= most or fewest == most:
        return int(np.clip(count, fewest, most))
    gaps = -np.diff(scores, prepend=scores[0], append=min(0, scores[-1]))
    return int(fewest + gaps[fewest : most + 1].argmax())
