"""Edge Impulse's structured labels. Ends are inclusive, and every sample needs a label."""

import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .entries import Bounds, Convention, Entry
from .labelled import LabelledRecording

BACKGROUND = "background"
KEY = "structuredLabels"


def read_structured_labels(document: dict[str, Any]) -> list[Entry]:
    convention = Convention("samples", end="inclusive")
    return [
        Entry(
            f"Label {number} of {name}",
            (Bounds(str(own["startIndex"]), str(own["endIndex"]), convention),),
            str(own["label"]),
            name,
        )
        for name, stretches in document[KEY].items()
        for number, own in enumerate(stretches, start=1)
        if own["label"] != BACKGROUND
    ]


def write_structured_labels(items: Sequence[LabelledRecording]) -> bytes:
    stretches = {item.name: list(_stretches(item)) for item in items}
    document = {"version": 1, "type": "structured-labels", KEY: stretches}
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def _stretches(item: LabelledRecording) -> Iterator[dict[str, Any]]:
    numbers = item.label_numbers()
    names = [BACKGROUND, *(label.label for label in item.labels)]
    edges = np.flatnonzero(np.diff(numbers, prepend=-1, append=-1)).tolist()
    for start, end in pairwise(edges):
        yield {"startIndex": start, "endIndex": end - 1, "label": names[numbers[start]]}
