"""Why a set of instances belong together: the paper's pattern, and what the search relies on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .arrays import Floats, Interval
from .discovery.features import FeatureMatrix, own_features, shape_features
from .discovery.paper import in_steps
from .discovery.pattern import learn_pattern
from .discovery.signal import Signal
from .exemplars import Exemplar
from .hints import length_around
from .result import Pattern, empty_pattern
from .runtime import Progress, no_progress, one_blas_thread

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


@one_blas_thread
def pattern_of(
    source: Signal | FeatureMatrix | Floats,
    instances: Sequence[Interval],
    names: Sequence[str],
    exemplars: Sequence[Exemplar],
    random_state: int,
) -> Pattern:
    """From features, or from what they are made of: a signal, or a caller's own matrix."""
    if not instances:
        return replace(empty_pattern(), _exemplars=tuple(exemplars))
    if isinstance(source, Signal):
        source = display_features(source, instances, random_state, no_progress)
    elif isinstance(source, np.ndarray):
        source = own_features(source, display_step(instances), STEPS // 2)
    return replace(learn_pattern(source, instances, names), _exemplars=tuple(exemplars))
