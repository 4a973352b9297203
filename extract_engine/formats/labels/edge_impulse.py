"""Edge Impulse's structured labels. Ends are inclusive, and every sample needs a label."""

import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..recordings.binary.audio import sound_samples
from .background import BACKGROUND
from .entries import Bounds, Convention, Entry, label_name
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
            label_name(str(own["label"])),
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
    edges, numbers = item.stretches()
    edges = np.rint(edges * sound_samples(item.recording)).astype(int)
    if (length := item.recording._origin.sound_length or 0) > edges[-1]:  # less than a frame
        edges = np.append(edges if numbers[-1] else edges[:-1], length)
    names = [gap, *(label.label for label in item.labels)]
    for (start, end), number in zip(pairwise(edges.tolist()), [*numbers, 0], strict=False):
        yield {"startIndex": start, "endIndex": end - 1, "label": names[number]}
