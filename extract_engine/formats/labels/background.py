"""Windows that are known to hold no instance, for training a classifier against."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.labels import Label
from .labelled import LabelledRecording

BACKGROUND = "background"


def with_background(items: Sequence[LabelledRecording]) -> list[LabelledRecording]:
    """Each recording's instances, followed by windows of the usual length, marked as rejected."""
    lengths = [own.end - own.start for item in items for own in item.instances()] or [1]
    length = int(np.median(lengths))
    usual = max(1, len(lengths) // max(1, len(items)))
    return [
        replace(item, labels=[*own, *_windows(item, length, len(own) or usual)])
        for item in items
        for own in [item.instances()]
    ]


def _windows(item: LabelledRecording, length: int, most: int) -> list[Label]:
    """Spread evenly over what was reviewed for every label that has a reviewed stretch."""
    stretches = defaultdict(list)
    for label in item.labels:
        if label.status == "reviewed":
            stretches[label.label].append(label)
    is_free = np.full(len(item.recording.values), bool(stretches))
    for own in stretches.values():
        is_free &= replace(item, labels=own).label_numbers() > 0
    for label in item.labels:
        if label.is_instance or label.status == "weak":
            reach = length * label.is_mark
            is_free[max(0, label.start - reach) : label.end + reach] = False
    gaps = np.flatnonzero(np.diff(is_free, prepend=False, append=False)).reshape(-1, 2).tolist()
    starts = [own for start, end in gaps for own in range(start, end - length + 1, length)]
    chosen = np.linspace(0, len(starts) - 1, min(most, len(starts))).round().astype(int)
    return [
        Label(BACKGROUND, starts[index], starts[index] + length, "rejected") for index in chosen
    ]
