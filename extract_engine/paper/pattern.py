"""The learned pattern of a set of instances, and how well each one fits it."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats, Interval, Ints
from ..core.result import Pattern, empty_pattern
from .features import FULL, FeatureMatrix
from .scoring import feature_weights


def instance_columns(features: FeatureMatrix, instances: Sequence[Interval]) -> Ints:
    """Instances × columns, with each instance stretched to the median length."""
    edges = np.array(instances) / features.samples_per_column
    lengths = edges[:, 1:] - edges[:, :1]
    width = max(1, round(float(np.median(lengths))))
    columns = edges[:, :1] + lengths * (np.arange(width) + 0.5) / width
    return np.asarray(np.minimum(columns.astype(np.int64), len(features.present) - 1))


def learn_pattern(
    features: FeatureMatrix, instances: Sequence[Interval], names: Sequence[str]
) -> Pattern:
    """The weights V, with the rows in the order of their channels."""
    if not instances or not features.rows:
        return empty_pattern()
    weights = feature_weights(features, instance_columns(features, instances))
    order = sorted(range(len(features.rows)), key=lambda index: features.rows[index].channel)
    rows = [features.rows[index] for index in order]
    return Pattern(
        weights.T[order],
        [names[row.channel] for row in rows],
        [np.repeat(row.shape, features.step) for row in rows],
    )


def pattern_shares(features: FeatureMatrix, instances: Sequence[Interval]) -> Floats:
    """For each instance, the share of the pattern's weight that it shows, from 0 to 1."""
    columns = instance_columns(features, instances)
    weights = feature_weights(features, columns)
    shown = np.array([(weights * features.blurred[own]).sum() for own in columns])
    return np.asarray(np.clip(shown / max(FULL * float(weights.sum()), 1e-9), 0, 1))
