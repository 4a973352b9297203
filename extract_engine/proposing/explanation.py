"""Why a set of instances belong together: the paper's pattern, and what the search relies on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..core.arrays import Floats, Interval
from ..core.clips import Clip
from ..core.even_grid import EvenGrid
from ..core.hints import Hints, length_around
from ..core.progress import Progress, no_progress, stage
from ..core.result import Pattern, empty_pattern
from ..core.signal import Signal
from ..core.threads import one_blas_thread
from ..matching.evidence import weigh_evidence
from ..paper.algorithm import in_steps
from ..paper.features import FeatureMatrix, own_features, shape_features
from ..paper.pattern import learn_pattern
from .clips import accumulated, cut_clip
from .proposer import Proposer

STEPS = 48  # in an instance: about the columns that a heatmap can show
# Warped instances share fewer exact shapes, so this is looser than the paper's 0.25.
MATCH_THRESHOLD = 0.35
MOST_CELLS = 100_000_000  # a long or wide recording gets fewer shapes, to stay near this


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
        pattern = pattern_of(features, even, names, clips, self._random_state)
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


def display_step(instances: Sequence[Interval]) -> int:
    """Steps lie on a ladder, so that a correction seldom calls for new features."""
    typical = np.median([end - start for start, end in instances])
    return max(1, round(2 ** (round(2 * np.log2(typical / STEPS)) / 2)))


def display_features(
    signal: Signal, instances: Sequence[Interval], random_state: int, progress: Progress
) -> FeatureMatrix:
    step = display_step(instances)
    length = length_around(float(np.median([end - start for start, end in instances])))
    coarse, steps = signal.averaged(step), in_steps(length, step)
    most_shapes = max(1, MOST_CELLS // max(1, 3 * coarse.values.size))
    rng = np.random.default_rng(random_state)
    return shape_features(coarse, steps, rng, progress, MATCH_THRESHOLD, most_shapes)


def pattern_later(
    proposer: Proposer, found: Hints, borrowed: Sequence[Clip]
) -> Callable[[], Pattern]:
    """It is learned when asked for, so it must not look at the caller's arrays again."""
    searched = proposer.searched
    source = proposer.published_features or (
        searched.values.copy() if proposer.features else proposer.scales.signal
    )
    clips, instances = accumulated(borrowed, cut_clip(searched, found)), found.examples
    return partial(pattern_of, source, instances, searched.channels, clips, proposer.random_state)


@one_blas_thread
def pattern_of(
    source: Signal | FeatureMatrix | Floats,
    instances: Sequence[Interval],
    names: Sequence[str],
    clips: Sequence[Clip],
    random_state: int,
) -> Pattern:
    """From features, or from what they are made of: a signal, or a caller's own matrix."""
    if not instances:
        return replace(empty_pattern(), _clips=tuple(clips))
    if isinstance(source, Signal):
        source = display_features(source, instances, random_state, no_progress)
    elif isinstance(source, np.ndarray):
        source = own_features(source, display_step(instances), STEPS // 2)
    return replace(learn_pattern(source, instances, names), _clips=tuple(clips))
