"""A result's pattern: the paper's weights over its instances, and the clips that it carries."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..core.arrays import Interval
from ..core.clips import Clip
from ..core.hints import Hints, length_around
from ..core.progress import Progress, no_progress
from ..core.result import Pattern, empty_pattern
from ..core.signal import Signal, prepare_signal
from ..core.threads import one_blas_thread
from ..paper.algorithm import in_steps
from ..paper.features import FeatureMatrix, own_features, shape_features
from ..paper.pattern import learn_pattern
from .clips import accumulated, cut_clip
from .proposer import Proposer

STEPS = 48  # in an instance: the columns of a pattern's weights
# Warped instances share fewer exact shapes, so this is looser than the paper's 0.25.
MATCH_THRESHOLD = 0.35
MOST_CELLS = 100_000_000  # a long or wide recording gets fewer shapes, to stay near this


def pattern_later(
    proposer: Proposer, found: Hints, borrowed: Sequence[Clip]
) -> Callable[[], Pattern]:
    """It is learned when asked for, so it must not look at the caller's arrays again."""
    own = cut_clip(proposer.searched, found)
    clips = accumulated(borrowed, own)
    if proposer.published_features is not None:
        names = proposer.searched.channels
        return partial(_from_features, proposer.published_features, found.examples, names, clips)
    return partial(
        pattern_of, own, clips, proposer.random_state, supplied=proposer.features is not None
    )


@one_blas_thread
def pattern_of(
    own: Sequence[Clip], clips: Sequence[Clip], random_state: int, *, supplied: bool = False
) -> Pattern:
    """From the recording's `own` clip, if it has one, so that a long recording costs no more."""
    if not own:
        return replace(empty_pattern(), _clips=tuple(clips))
    recording, instances = own[0].recording, own[0].hints.examples
    if supplied:
        features = own_features(
            np.nan_to_num(recording.values), display_step(instances), STEPS // 2
        )
    else:
        features = display_features(prepare_signal(recording), instances, random_state, no_progress)
    return _from_features(features, instances, recording.channels, clips)


def _from_features(
    features: FeatureMatrix,
    instances: Sequence[Interval],
    names: Sequence[str],
    clips: Sequence[Clip],
) -> Pattern:
    return replace(learn_pattern(features, instances, names), _clips=tuple(clips))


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
