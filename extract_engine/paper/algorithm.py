"""Algorithm 1: EXTRACT as published."""

from math import ceil

import numpy as np

from ..core.arrays import Floats, Interval, Ints
from ..core.hints import OVERHANG, SHORTEST_EVENT, Hints, covered, length_around
from ..core.progress import Progress, stage
from ..core.recording import Recording
from ..core.result import Region
from ..core.signal import Signal, prepare_signal
from .bounds import event_bounds
from .features import FeatureMatrix, own_features, shape_features
from .pattern import pattern_shares
from .scoring import feature_weights
from .search import Found, Search, best_windows
from .seeds import best_anchors, seed_scores, seeds_around

WINDOW = 1.1  # times M_max, as the authors ran it: seeds are a tenth of M_max apart
# Longer events are averaged down to this many steps, so that cost does not grow with M_max.
MAX_STEPS = 512


def extract_as_published(
    recording: Recording,
    hints: Hints,
    supplied: Floats | None,
    random_state: int,
    progress: Progress,
) -> tuple[list[Region], FeatureMatrix]:
    rng = np.random.default_rng(random_state)
    length = hints.length or _default_length(hints)
    step = ceil(length[1] / MAX_STEPS)
    steps = in_steps(length, step)

    # 1. Transform the recording into a feature matrix.
    signal = prepare_signal(recording, longest_bridge=length[0] // 4, mended=False).averaged(step)
    if supplied is None:
        features = shape_features(signal, steps, rng, stage(progress, 0, 0.5))
    else:
        features = own_features(supplied, step, steps[0])

    # 2 and 3. Find candidate windows from each seed, and infer the instances among them.
    instances = find_instances(signal, features, length, hints, rng, stage(progress, 0.5, 1))
    if not instances or not features.rows:
        return [Region(*example) for example in hints.examples], features

    regions = [
        Region(start, end, 1.0 if (start, end) in hints.examples else round(float(share), 3))
        for (start, end), share in zip(instances, pattern_shares(features, instances), strict=True)
    ]
    return regions, features


def in_steps(length: Interval, step: int) -> Interval:
    shortest = max(2, round(length[0] / step))
    return shortest, max(shortest, round(length[1] / step))


def find_instances(
    signal: Signal,
    features: FeatureMatrix,
    length: Interval,
    hints: Hints,
    rng: np.random.Generator,
    progress: Progress,
) -> list[Interval]:
    """The examples and the instances found beside them, sorted, in samples."""
    if not features.rows:
        return list(hints.examples)
    scale = features.samples_per_column
    search = _search_limits(features, length, hints)
    last_start = len(search.allowed) - 1

    if hints.examples:
        # A known instance is the lone seed, and its edges need no recovering.
        start, end = (
            hints.seed
            or sorted(hints.examples, key=lambda pair: pair[1] - pair[0])[len(hints.examples) // 2]
        )
        seed = min(max(0, round((start + end) / 2 / scale - search.width / 2)), last_start)
        found = best_windows(features, [seed], search, progress)
        offsets = start - seed * scale, end - seed * scale
    else:
        scores = _anchor_scores(signal, features, length, rng, stage(progress, 0, 0.3))
        anchors = best_anchors(scores[: last_start + 1], search.allowed, search.spacing)
        sets = [
            best_windows(
                features,
                seeds_around(anchor, length[1] / scale, last_start),
                search,
                stage(progress, 0.3 + 0.35 * index, 0.65 + 0.35 * index),
            )
            for index, anchor in enumerate(anchors)
        ]
        found = max(filter(None, sets), key=lambda each: each.score, default=None)
        offsets = _recover_offsets(features, found, search, length) if found else (0, 0)

    if found is None or found.score <= 0:
        return list(hints.examples)
    return _beside_examples(found.starts * scale, offsets, hints)


def _default_length(hints: Hints) -> Interval:
    if hints.examples:
        return length_around(hints.example_length)
    shortest = max(SHORTEST_EVENT, hints.samples // 20)  # the paper's N/20 to N/10
    return shortest, max(shortest, hints.samples // 10)


def _search_limits(features: FeatureMatrix, length: Interval, hints: Hints) -> Search:
    scale, columns = features.samples_per_column, len(features.present)
    width = min(columns, round(WINDOW * length[1] / scale))
    # A window is judged by its middle, since its instance may fill only part of it.
    middles = np.arange(columns - width + 1) * scale + (width * scale - length[0]) // 2
    return Search(
        width,
        spacing=max(1, round(length[0] / scale)),
        allowed=hints.allows(middles, middles + length[0]),
        count=hints.count_range(),
        marks=np.array(hints.marks, np.int64) // scale,
    )


def _anchor_scores(
    signal: Signal,
    features: FeatureMatrix,
    length: Interval,
    rng: np.random.Generator,
    progress: Progress,
) -> Floats:
    """A score for each column. Without shapes, rare features stand in for structure."""
    if any(len(row.shape) for row in features.rows):
        shortest = min(signal.size, in_steps(length, signal.step)[0])
        return seed_scores(signal, shortest, rng, progress)[:: features.pool]
    return np.asarray(features.blurred @ -np.log(features.row_means))


def _recover_offsets(
    features: FeatureMatrix, found: Found, search: Search, length: Interval
) -> Interval:
    """Where the event starts and ends, in samples from the start of each window."""
    scale = features.samples_per_column
    weights = feature_weights(features, found.starts[:, None] + np.arange(search.width))
    limits = min(search.width, ceil(length[0] / scale)), ceil(length[1] / scale)
    start, end = event_bounds(weights, float(features.row_means.mean()), len(found.starts), limits)
    return start * scale, min(end * scale, start * scale + length[1])


def _beside_examples(windows: Ints, offsets: Interval, hints: Hints) -> list[Interval]:
    starts, ends = hints.trim(windows + offsets[0], windows + offsets[1])
    new = covered(hints.examples, starts, ends) <= OVERHANG * (ends - starts)
    kept = new & (ends > starts) & hints.allows(starts, ends)
    return sorted([*hints.examples, *zip(starts[kept].tolist(), ends[kept].tolist(), strict=True)])
