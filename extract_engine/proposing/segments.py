"""The chance of every segment, from the classifier's votes and the chain's edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats
from ..core.hints import Hints, covered, merged
from ..learning.classifier import Votes
from ..learning.lattice import Lattice, Scores, plausible_segments, support
from ..learning.measures import FRAMES_PER_EVENT
from ..learning.priors import gap_odds, length_scores
from ..learning.targets import PHASES, Targets, in_frames
from ..matching.chain import Chain
from ..matching.choice import FULL_STRENGTH

LEAST_VOTE = 0.025  # so that no frame has a veto
PRIOR, MARKED, CERTAIN = -8, 10, 50  # log odds: of any one segment, a mark's share, an example
NEGLIGIBLE = 2e-4  # a chance


@dataclass(frozen=True, eq=False)
class Segments:
    taught: Sequence[Targets]  # this recording's, and then the clips'
    votes: Votes
    scores: Scores
    chances: Lattice  # with each segment's chance for its score
    bias: float  # how far the odds had to move to fit what is known

    @property
    def step(self) -> int:
        return self.taught[0].measures.step

    def support(self, edges: Floats) -> Floats:
        """As `lattice.support` gives it, for regions in samples."""
        own = self.chances
        return support(edges / self.step, own.starts, own.ends, own.scores, self.step)

    def likeliest(self, most: int) -> Floats:
        """In samples: up to `most` in each place, which differ by more than an edge may be off."""
        own, length = self.chances.where(self.chances.scores > 5 * NEGLIGIBLE), self.scores.typical
        edges = np.column_stack((own.starts, own.ends)).astype(float)
        totals = self.support(edges * self.step)
        order = np.argsort(-totals[:, :4].sum(axis=1) - own.scores, kind="stable")
        cells = edges[order] // max(1, round(length / 8)) @ [2**26, 1]
        order = order[np.sort(np.unique(cells, return_index=True)[1])]
        places = edges[order].mean(axis=1) // length
        by_place = places.argsort(kind="stable")
        ranks = np.arange(len(order)) - np.searchsorted(places[by_place], places[by_place])
        return np.asarray(totals[order[by_place[ranks < most]], 4:] * self.step)


def weigh_segments(
    taught: Sequence[Targets], votes: Votes, chain: Chain, hints: Hints, length: float
) -> Segments:
    """Outside what is decided, the examples are there to keep time by. `length` is in frames."""
    step, gaps = taught[0].measures.step, gap_odds(taught, length)
    scores = _scores(taught, votes, chain, length)
    lattice = plausible_segments(scores, np.unique(np.array(hints.marks) // step), MARKED)
    starts, ends = lattice.starts * step, lattice.ends * step
    known = merged((*hints.examples, *hints.reviewed))
    is_decided = 6 * covered(known, starts, ends) > ends - starts
    decided, bias, chances = lattice.where(is_decided), 0.0, np.zeros(len(starts))
    if hints.examples and hints.reviewed:  # one Newton step, with a standard normal prior
        expected, more = (decided.chances(gaps, own)[0].sum() for own in (0, 1))
        bias = float(np.clip((len(hints.examples) - expected) / (1 + more - expected), -2, 2))
    chances[is_decided] = decided.chances(gaps, bias)[0]
    firsts, lasts = in_frames(hints.examples, step).T
    firsts[1:] = np.maximum(firsts[1:], np.maximum.accumulate(lasts)[:-1])
    anchors = Lattice(firsts, lasts, np.full(len(firsts), float(CERTAIN))).where(lasts > firsts)
    both = lattice.where(~is_decided).joined(anchors)
    chances[~is_decided] = both.chances(gaps, bias)[0][both.scores != CERTAIN]
    lattice = replace(lattice, scores=chances).where(chances > NEGLIGIBLE)
    return Segments(taught, votes, scores, lattice, bias)


def _scores(taught: Sequence[Targets], votes: Votes, chain: Chain, length: float) -> Scores:
    """The plain sum of each model's log odds. The ranker has the last word."""
    phases = np.ascontiguousarray(votes.phases.T)
    event = 1 - phases[0] + LEAST_VOTE
    inside = np.log(0.8 * PHASES * (phases[1:] + LEAST_VOTE / PHASES) / event + 0.2)
    inside += np.log(event / (phases[0] + LEAST_VOTE))
    edges = 1.4 * np.log(4 * (np.array([votes.starts, votes.ends]) + LEAST_VOTE))
    heights = 2 * np.clip(chain.scores * min(1, chain.strength / FULL_STRENGTH), 0, 1) ** 2
    width, bumps = max(0.6, 0.06 * length), np.zeros(edges.shape)
    for own, places in zip(bumps, chain.edges.T[:, :, None] / taught[0].measures.step, strict=True):
        near = np.rint(places).astype(np.int64) + np.arange(-int(3 * width), int(3 * width) + 1)
        values = heights[:, None] * np.exp(-0.5 * ((near - places) / width) ** 2)
        np.maximum.at(own, near.clip(0, len(own) - 1).ravel(), values.ravel())
    # An event of more frames has more segments to share its weight.
    lengths = 0.55 * length_scores(taught) - np.log(length / FRAMES_PER_EVENT)
    return Scores(edges[0] + bumps[0] + PRIOR, edges[1] + bumps[1], inside, lengths, length)
