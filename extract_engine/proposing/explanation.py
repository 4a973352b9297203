"""Why a set of instances belong together: the paper's pattern, and what the search relies on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Interval
from ..core.even_grid import EvenGrid
from ..core.hints import Hints
from ..core.progress import Progress, stage
from ..core.result import Pattern
from ..core.threads import one_blas_thread
from ..matching.evidence import weigh_evidence
from ..paper.features import FeatureMatrix
from ..paper.pattern import learn_pattern
from .clips import cut_clip
from .pattern import display_features, display_step
from .proposer import Proposer


@dataclass(frozen=True, eq=False)
class Explanation:
    pattern: Pattern
    channel_shares: Floats  # for each of the recording's channels, its share of the evidence
    match: Floats  # 0 to 1: how well an instance centred on each step would fit
    match_step: int  # samples in a step of `match`
    features: FeatureMatrix


class Explainer:
    """Keeps the last features that it showed."""

    def __init__(self, grid: EvenGrid, proposer: Proposer, random_state: int) -> None:
        self._grid, self._proposer, self._random_state = grid, proposer, random_state
        self._shown: FeatureMatrix | None = None

    @one_blas_thread
    def explain(self, instances: Sequence[Interval], progress: Progress) -> Explanation:
        grid, scales = self._grid, self._proposer.scales
        signal, even = scales.signal, grid.even_intervals(tuple(sorted(instances)))
        if self._shown is None or self._shown.step != display_step(even):
            self._shown = None  # free the old matrix first
            self._shown = display_features(
                signal, even, self._random_state, stage(progress, 0, 0.8)
            )
        features, names = self._shown, grid.even.channels
        clips = cut_clip(grid.even, Hints(signal.size, examples=even, breaks=grid.breaks))
        pattern = replace(learn_pattern(features, even, names), _clips=tuple(clips))
        row_shares, places, scores = weigh_evidence(scales, even)
        progress(1)

        step, samples = features.samples_per_column, int(grid.from_even(np.array(signal.size)))
        middles = grid.to_even(np.minimum(np.arange(0, samples, step) + step // 2, samples - 1))
        if grid.places is not None:
            columns = np.minimum(middles // step, len(features.present) - 1)
            features = replace(
                features, present=features.present[columns], blurred=features.blurred[columns]
            )
        shares = np.zeros(len(names))
        np.add.at(shares, np.array(signal.row_channels, int), row_shares)
        return Explanation(pattern, shares, np.interp(middles, places, scores), step, features)
