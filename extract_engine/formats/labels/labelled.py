"""A recording with its labels: what every export is made from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...core.arrays import Ints
from ...core.labels import Label
from ...core.recording import Recording
from .entries import EXCLUDED_NAME

Cell = str | float | None


class LinkedVideo(NamedTuple):
    name: str  # of its file
    offset: float  # seconds by which it starts after the first sample


@dataclass(frozen=True)
class LabelledRecording:
    name: str  # of the recording's file
    source: Recording | Callable[[], Recording]  # of thousands, each is opened only while in use
    labels: Sequence[Label]
    video: LinkedVideo | None = None
    columns: Mapping[str, Sequence[Cell]] = field(default_factory=dict)  # more, for the CSV

    @property
    def recording(self) -> Recording:
        return self.source() if callable(self.source) else self.source

    def instances(self) -> list[Label]:
        """In time order, each before its parts."""
        return sorted((own for own in self.labels if own.is_instance), key=_in_time)

    def without_statuses(self) -> list[Label]:
        """The instances, and excluded time under a name, for the formats that have no status."""
        excluded = [
            Label(EXCLUDED_NAME, own.start, own.end, "excluded")
            for own in self.labels
            if own.status == "excluded"
        ]
        return sorted([*excluded, *self.instances()], key=_in_time)

    def stretches(self) -> tuple[Ints, Ints]:
        """Where each starts, with the recording's end; and its label, counted from 1, or 0.

        Of two labels that overlap, the later wins, and a point takes its one sample. A sound has
        too many samples for a number each.
        """
        bounds = [(label.start, label.end + label.is_point) for label in self.labels]
        edges = np.unique([(0, len(self.recording.values)), *bounds])
        numbers = np.zeros(len(edges) - 1, np.int64)
        for number, (first, last) in enumerate(np.searchsorted(edges, bounds), start=1):
            numbers[first:last] = number
        is_new = np.diff(numbers, prepend=-1, append=-1) != 0
        return edges[is_new], numbers[is_new[:-1]]


def attribute_names(labels: Iterable[Label]) -> list[str]:
    return list(
        dict.fromkeys(key for own in labels for key, text in own.attributes.items() if text)
    )


def _in_time(label: Label) -> tuple[int, int]:
    return label.start, -label.end


def decimal_text(number: float) -> str:
    return np.format_float_positional(float(number), precision=9, trim="0")
