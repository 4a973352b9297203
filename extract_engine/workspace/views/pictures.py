"""The engine's explanation of a label's instances, cut down to what a page can show."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bytes, Floats, Interval, Ints
from ...core.result import Pattern
from ...proposing.explanation import Explanation
from ...storage.catalog import Entry

MOST_CHANNELS = 8  # each needs room for its name
MOST_ROWS = 64  # each needs a pixel or two
FULL = 255


@dataclass(frozen=True, eq=False)
class Picture:
    """The pattern's strongest rows, in the order of their channels."""

    pattern: Pattern  # whole, to be saved
    weights: Floats  # rows × columns, scaled to a maximum of 1
    bands: dict[int, int]  # how many of the rows each channel has, by its index in the recording
    shares: dict[int, float]
    typical_length: int
    instances: int
    features: Bytes  # rows × steps
    feature_step: int
    match: Bytes  # 1 × steps
    match_step: int

    def ranked_channels(self) -> list[tuple[int, float]]:
        """Each channel that counts at all, with its share, the largest first."""
        counted = [(channel, share) for channel, share in self.shares.items() if share > 0]
        return sorted(counted, key=lambda item: -item[1])


def picture_key(entry: Entry, instances: Sequence[Interval]) -> str:
    parts = (entry.signal, entry.settings.searched_channels(), instances)
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def draw_picture(
    explanation: Explanation, channels: Sequence[int], instances: Sequence[Interval]
) -> Picture:
    """`channels` holds the recording's index for each channel that the engine was given."""
    features, weights = explanation.features, explanation.pattern.weights
    # The pattern has the same rows as the features, sorted by channel.
    owners = np.array([row.channel for row in features.rows], np.int64)
    order = np.argsort(owners, kind="stable")
    bands = _strongest_rows(weights, owners[order], explanation.channel_shares)
    shown = np.concatenate([np.zeros(0, np.int64), *bands.values()])
    return Picture(
        pattern=explanation.pattern,
        weights=weights[shown] / max(float(weights.max(initial=0)), 1e-9),
        bands={channels[channel]: len(rows) for channel, rows in bands.items()},
        shares=dict(zip(channels, map(float, explanation.channel_shares), strict=True)),
        typical_length=round(float(np.median([end - start for start, end in instances]))),
        instances=len(instances),
        features=np.ascontiguousarray(features.present[:, order[shown]].T),
        feature_step=features.samples_per_column,
        match=np.asarray(np.clip(explanation.match, 0, 1) * FULL, np.uint8)[np.newaxis],
        match_step=explanation.match_step,
    )


def evidence(picture: Picture, span: Interval, columns: int) -> Bytes:
    """The match score and then each feature row, as its peak in each of `columns` equal parts."""

    def peaks(rows: Bytes, step: int) -> Bytes:
        edges = (np.linspace(*span, columns + 1) / step).astype(np.int64)
        edges = np.clip(edges, 0, rows.shape[1] - 1)
        return np.maximum.reduceat(rows[:, : edges[-1] + 1], edges[:-1], axis=1)

    return np.concatenate(
        [peaks(picture.match, picture.match_step), peaks(picture.features, picture.feature_step)]
    )


def _strongest_rows(weights: Floats, owners: Ints, shares: Floats) -> dict[int, Ints]:
    """For the channels that matter most, their strongest rows in the order of their peaks."""
    strength = weights.sum(axis=1)
    weighted = np.unique(owners[strength > 0])
    channels = sorted(weighted[np.argsort(-shares[weighted], kind="stable")[:MOST_CHANNELS]])
    bands: dict[int, Ints] = {}
    for channel in channels:
        rows = np.flatnonzero((owners == channel) & (strength > 0))
        rows = rows[np.argsort(-strength[rows], kind="stable")[: MOST_ROWS // len(channels)]]
        bands[int(channel)] = rows[np.argsort(weights[rows].argmax(axis=1), kind="stable")]
    return bands
