"""From scored segments to candidates that agree with what the annotator has said."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit

from ..core.arrays import Bools, Floats, Ints
from ..core.candidates import Candidates, nearest_overlaps
from ..core.hints import Hints, covered, merged
from ..core.result import Region
from ..core.threads import side_by_side
from ..learning.decision import decide
from ..learning.lattice import BARRED, Lattice, Scores, plausible_segments
from ..learning.lessons import in_frames, within
from .evidence import Evidence
from .weights import WEIGHTS

CERTAIN = 50  # the score of an example
MARKED, UNMARKED = 14, -3  # a segment's bonus for a mark, and for none if marks are many
OFF_LIMITS = -40  # for a segment that lies wholly where no instance may
# The slope and offset that bring the lattice's log odds to the share of proposals that are right.
CALIBRATION = 1.3, 0.3
MOST_LOWERED = 8
FEWEST_TO_DISPUTE = 4  # examples; fewer teach too little to contradict the annotator
DISPUTED, OVERLOOKED = 0.2, 0.6  # confidences


@dataclass(frozen=True, eq=False)
class Decoded:
    candidates: Candidates
    disputed: list[Region]
    overlooked: list[Region]


def decode(evidence: Evidence, mix: Floats, hints: Hints, fewest: int = 0) -> Decoded:
    """`mix` weighs the rows of the weights. The bar falls until `fewest` instances are expected."""
    scores, step = evidence.scores(mix @ WEIGHTS), evidence.step
    lattice, opinion = side_by_side(
        lambda: open_segments(scores, hints, step),
        lambda: _second_opinion(evidence, scores, hints),
        size=scores.inside.size,
    )
    bias, disputed, overlooked = opinion
    for lowered in range(MOST_LOWERED + 1):
        if lowered:
            lattice = open_segments(replace(scores, starts=scores.starts + lowered), hints, step)
        both = lattice.joined(anchors(hints, step))
        chances = both.chances(evidence.gaps, bias)[0][both.scores != CERTAIN]
        if chances.sum() >= fewest:
            break
    marked = held_marks(lattice, hints, step) > 0
    found = decide(lattice, chances, step, marked)
    confidence = expit(CALIBRATION[0] * logit(found.confidence) + CALIBRATION[1])
    return Decoded(replace(found, confidence=confidence), disputed, overlooked)


def open_segments(scores: Scores, hints: Hints, step: int) -> Lattice:
    size, marks = scores.inside.shape[1], np.unique(np.array(hints.marks, np.int64) // step)
    closed = within(in_frames((*hints.examples, *hints.reviewed), step), size + 1)
    outside = np.zeros(size, bool)
    if hints.spans:
        near_marks = marks[:, None] + np.array([-1, 1]) * round(scores.typical)
        allowed = np.concatenate(
            (in_frames(hints.spans, step), near_marks[: 0 if hints.one_a_span else None])
        )
        outside = ~within(allowed, size)
    lengths = scores.lengths.copy()
    if hints.length:
        lengths[: hints.length[0] // step] = lengths[-(-hints.length[1] // step) + 1 :] = -np.inf
    unmarked = UNMARKED * hints.has_many_marks
    lattice = plausible_segments(
        replace(
            scores,
            starts=np.where(closed & np.roll(closed, -1), BARRED, scores.starts + unmarked),
            inside=scores.inside + np.float32(OFF_LIMITS) * (closed[:-1] | outside),
            lengths=lengths,
        ),
        marks,
        MARKED - unmarked,
    )
    return lattice.where(hints.allows(lattice.starts * step, lattice.ends * step))


def held_marks(lattice: Lattice, hints: Hints, step: int) -> Ints:
    marks = np.array(hints.marks, np.int64) // step
    return np.searchsorted(marks, lattice.ends) - np.searchsorted(marks, lattice.starts)


def anchors(hints: Hints, step: int) -> Lattice:
    """The examples as segments that are sure to be there, for their neighbours to keep time by."""
    starts, ends = in_frames(hints.examples, step).T
    starts[1:] = np.maximum(starts[1:], np.maximum.accumulate(ends)[:-1])
    return Lattice(starts, ends, np.full(len(starts), float(CERTAIN))).where(ends > starts)


def _second_opinion(
    evidence: Evidence, scores: Scores, hints: Hints
) -> tuple[float, list[Region], list[Region]]:
    """Decode what is decided as if it were not, and move the bar until the count is right."""
    if len(hints.examples) < FEWEST_TO_DISPUTE or not hints.reviewed:
        return 0, [], []
    step, reach, examples = evidence.step, round(evidence.typical / 4), np.array(hints.examples)
    decided = in_frames(merged((*hints.examples, *hints.reviewed)), step) + np.array(
        [-reach, reach]
    )
    shut: Bools = ~within(decided, len(scores.starts))
    lattice = plausible_segments(
        replace(scores, starts=scores.starts + BARRED * shut, ends=scores.ends + BARRED * shut)
    )
    expected, more = (lattice.chances(evidence.gaps, bias)[0].sum() for bias in (0, 1))
    bias = (len(examples) - expected) / (1 + more - expected)  # with a standard normal prior
    bias = float(np.clip(bias, -2, 2))
    found = decide(lattice, lattice.chances(evidence.gaps, bias)[0], step)

    nearest, overlaps = nearest_overlaps(examples, found.edges)
    support = np.append(found.confidence, 0)[nearest] * (overlaps > 0.25)
    edges = np.rint(found.edges).astype(np.int64).clip(0, hints.samples)
    known = covered(merged((*hints.examples, *hints.rejected)), *edges.T)
    new = (4 * known < edges[:, 1] - edges[:, 0]) & (found.confidence > OVERLOOKED)
    return (
        bias,
        _regions(examples, support, np.argsort(support)[: np.sum(support < DISPUTED)]),
        _regions(edges, found.confidence, np.flatnonzero(new)),
    )


def _regions(edges: Ints, confidence: Floats, kept: Ints) -> list[Region]:
    return [
        Region(int(edges[each, 0]), int(edges[each, 1]), round(float(confidence[each]), 3))
        for each in kept
    ]
