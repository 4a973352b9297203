"""Propose the points of one label."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import spread_evenly
from ..core.hints import Hints, covered
from ..core.peaks import ranked_peaks
from ..core.proposal import Proposal
from ..core.result import Region
from ..core.signal import Signal
from .surroundings import surroundings_of, widening_edges

REACH, STEPS = 16, 6
SAMPLED = 4096
SHRINKAGE = 0.05


def propose_points(
    signal: Signal, hints: Hints, lent: Sequence[tuple[Signal, Hints]] = ()
) -> Proposal:
    """Only new points are returned."""
    edges = widening_edges(REACH, STEPS)
    shown = [
        surroundings_of(own, edges).at(np.array(known.examples)[:, 0])
        for own, known in [(signal, hints), *lent]
        if known.examples
    ]
    if not shown or not signal.rows:
        return Proposal([])
    around = surroundings_of(signal, edges)
    usual = around.at(spread_evenly(np.arange(signal.size), SAMPLED))
    centre, flat = usual.mean(axis=0), usual.reshape(len(usual), -1)
    template = (np.concatenate(shown).mean(axis=0) - centre).ravel()
    weights = np.linalg.solve(np.cov(flat.T) + SHRINKAGE * np.eye(len(template)), template)
    weights /= max(weights @ template, 1e-9)
    scores = around.filtered(weights.reshape(centre.shape)) - weights @ centre.ravel()
    peaks = np.sort(ranked_peaks(scores - 0.5, REACH // 2))
    decided = [*hints.examples, *hints.rejected]
    taken = sorted([*((at - REACH // 2, at + REACH // 2) for at, _ in decided), *hints.reviewed])
    peaks = peaks[covered(taken, peaks, peaks + 1) == 0]
    return Proposal([Region(at, at + 1, min(1.0, float(scores[at]))) for at in peaks.tolist()])
