"""One score for every segment, from the classifier, the chain of states and the bursts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..learning.bursts import Bursts
from ..learning.classifier import Votes
from ..learning.lattice import Scores
from ..learning.lessons import PHASES, Lesson
from ..learning.measures import FRAMES_PER_EVENT
from ..learning.priors import gap_odds, length_scores
from ..matching.matched import Matched

TERMS = (
    "bias",
    "length",
    "phase",
    "event",
    "edge",
    "chain edge",
    "likeness",
    "chain silent",
    "burst",
    "burst edge",
)
LEAST_VOTE = 0.025  # so that no frame has a veto
EDGE_BLUR = 0.06  # of the length: how exactly the chain places an edge


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each term but the first two is either for the frames of a segment, or for its two edges."""

    inside: dict[str, Floats]  # frames, or phases × frames
    edges: dict[str, Floats]  # 2 × (frames + 1)
    lengths: Floats
    gaps: Floats
    typical: float  # the length, in frames
    step: int

    def scores(self, weights: Floats) -> Scores:
        weight = dict(zip(TERMS, weights.tolist(), strict=True))
        inside = sum(weight[term] * values for term, values in self.inside.items())
        starts, ends = np.sum(
            [weight[term] * values for term, values in self.edges.items()], axis=0
        )
        tried = np.isfinite(self.lengths)
        lengths = np.where(tried, weight["length"] * np.where(tried, self.lengths, 0), -np.inf)
        return Scores(starts + weight["bias"], ends, np.asarray(inside), lengths, self.typical)


def gather_evidence(
    lessons: Sequence[Lesson],
    length: float,
    votes: Votes,
    chain: Matched,
    bursts: Bursts | None,
    burstiness: float,
) -> Evidence:
    """`burstiness`, from 0 to 1, moves the weight from the chain to the bursts."""
    step, size = lessons[0].measures.step, len(votes.phases)
    phases = np.ascontiguousarray(votes.phases.T)
    event = 1 - phases[0] + LEAST_VOTE
    belief, likeness = (1 - burstiness) * chain.belief, (1 - burstiness) * chain.likeness
    inside = {
        "phase": np.log(0.8 * PHASES * (phases[1:] + LEAST_VOTE / PHASES) / event + 0.2),
        "event": np.log(event / (phases[0] + LEAST_VOTE)),
    }
    blur = max(0.6, EDGE_BLUR * length)
    edges = {
        "edge": np.log(4 * (np.array([votes.starts, votes.ends]) + LEAST_VOTE)),
        "chain edge": _bumps(chain.edges / step, belief, blur, size),
        "likeness": _bumps(chain.edges / step, likeness, blur, size),
    }
    # A chain that matches well elsewhere speaks against a segment by its silence; another does not.
    edges["chain silent"] = np.full((2, size + 1), -np.sort(belief)[-3:].sum() / 3, np.float32)
    if bursts is not None:
        inside["burst"] = 4 * burstiness * np.clip(bursts.activity - 0.5, -0.6, 0.6)
        rise = _rises(inside["burst"], max(1, round(0.15 * length)))
        edges["burst edge"] = np.array([rise, -rise])
    # An event of more frames has more segments to share its weight.
    lengths = length_scores(lessons) - 2 * np.log(length / FRAMES_PER_EVENT)
    return Evidence(inside, edges, lengths, gap_odds(lessons, length), length, step)


def _bumps(edges: Floats, heights: Floats, width: float, size: int) -> Floats:
    bumps, reach = np.zeros((2, size + 1), np.float32), int(3 * width) + 1
    for own, places in zip(bumps, edges.T[:, :, None], strict=True):
        near = np.rint(places).astype(np.int64) + np.arange(-reach, reach + 1)
        values = heights[:, None] * np.exp(-0.5 * ((near - places) / width) ** 2)
        np.maximum.at(own, near.clip(0, size).ravel(), values.astype(np.float32).ravel())
    return bumps


def _rises(values: Floats, reach: int) -> Floats:
    """At each edge, the mean of the frames after it less that of the frames before."""
    sums = np.concatenate(([0], np.pad(values, reach, mode="edge").cumsum(dtype=float)))
    return np.asarray(
        (sums[2 * reach :] - 2 * sums[reach:-reach] + sums[: -2 * reach]) / reach, np.float32
    )
