"""A recording with its labels: what every export is made from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Ints
from ...core.labels import Label
from ...core.recording import Recording


@dataclass(frozen=True)
class LabelledRecording:
    name: str  # of the recording's file
    recording: Recording
    labels: Sequence[Label]

    def instances(self) -> list[Label]:
        return sorted((own for own in self.labels if own.is_instance), key=lambda own: own.start)

    def label_numbers(self) -> Ints:
        """Each sample's label, counted from 1, or 0. Of two that overlap, the later wins."""
        numbers = np.zeros(len(self.recording.values), np.int64)
        for number, label in enumerate(self.labels, start=1):
            numbers[label.start : label.end] = number
        return numbers


def decimal_text(number: float) -> str:
    return np.format_float_positional(float(number), precision=9, trim="0")
