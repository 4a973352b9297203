"""Edge Impulse's structured labels. Ends are inclusive, and every sample needs a label."""

import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..recordings.binary.audio import sound_samples
from .background import BACKGROUND
from .entries import Bounds, Convention, Entry
from .labelled import LabelledRecording

OTHER_BACKGROUND = "background (unlabelled)"  # where a label of the user's has the usual name
KEY = "structuredLabels"


def read_structured_labels(document: dict[str, Any]) -> list[Entry]:
    convention = Convention("samples", end="inclusive", counts_sound=True)
    names = {own["label"] for stretches in document[KEY].values() for own in stretches}
    gap = OTHER_BACKGROUND if OTHER_BACKGROUND in names else BACKGROUND
    return [
        Entry(
            f"Label {number} of {name}",
            (Bounds(str(own["startIndex"]), str(own["endIndex"]), convention),),
            str(own["label"]),
            name,
        )
        for name, stretches in document[KEY].items()
        for number, own in enumerate(stretches, start=1)
        if own["label"] != gap
    ]


def write_structured_labels(items: Sequence[LabelledRecording]) -> bytes:
    is_taken = any(label.label == BACKGROUND for item in items for label in item.labels)
    gap = OTHER_BACKGROUND if is_taken else BACKGROUND
    stretches = {item.name: list(_stretches(item, gap)) for item in items}
    document = {"version": 1, "type": "structured-labels", KEY: stretches}
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def _stretches(item: LabelledRecording, gap: str) -> Iterator[dict[str, Any]]:
    """Of two labels that overlap, the later wins."""
    bounds = [(label.start, label.end) for label in item.labels]
    edges = np.unique([(0, len(item.recording.values)), *bounds])
    numbers = np.zeros(len(edges) - 1, int)  # not one a sample: a sound has too many
    for number, (first, last) in enumerate(np.searchsorted(edges, bounds), start=1):
        numbers[first:last] = number
    names = [gap, *(label.label for label in item.labels)]
    scale = sound_samples(item.recording)
    for start, end in pairwise(np.flatnonzero(np.diff(numbers, prepend=-1, append=-1))):
        first, last = round(edges[start] * scale), round(edges[end] * scale) - 1
        yield {"startIndex": first, "endIndex": last, "label": names[numbers[start]]}
