"""Windows that are known to hold no instance, for training a classifier against."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.hints import outside
from ...core.labels import Label
from .labelled import LabelledRecording

BACKGROUND = "background"


def with_background(items: Sequence[LabelledRecording]) -> list[LabelledRecording]:
    """Each recording's instances, followed by windows of the usual length, marked as rejected."""
    lengths = [own.end - own.start for item in items for own in intervals(item)] or [1]
    length = int(np.median(lengths))
    usual = max(1, len(lengths) // max(1, len(items)))
    return [
        replace(item, labels=[*own, *_windows(item, length, len(own) or usual)])
        for item in items
        for own in [intervals(item)]
    ]


def intervals(item: LabelledRecording) -> list[Label]:
    return [own for own in item.instances() if not own.is_point]


def _windows(item: LabelledRecording, length: int, most: int) -> list[Label]:
    """Spread evenly over what was reviewed for every label that has a reviewed stretch."""
    reviewed = defaultdict(list)
    for label in item.labels:
        if label.status == "reviewed":
            reviewed[label.label].append((label.start, label.end))
    taken = [
        (own.start - margin, own.end + margin)
        for own in item.labels
        for margin in [length * (own.start == own.end)]
        if own.is_instance or own.status in ("weak", "excluded")
    ]
    samples = len(item.recording.values)
    for stretches in reviewed.values() if reviewed else [[]]:
        taken += outside(stretches, samples)
    gaps = np.reshape(outside(taken, samples), (-1, 2)).astype(int)
    counts = np.cumsum([0, *(gaps[:, 1] - gaps[:, 0]) // length])
    chosen = np.linspace(0, counts[-1] - 1, min(most, counts[-1])).round().astype(int)
    within = np.searchsorted(counts, chosen, "right") - 1
    starts = gaps[within, 0] + (chosen - counts[within]) * length
    return [Label(BACKGROUND, start, start + length, "rejected") for start in starts.tolist()]
