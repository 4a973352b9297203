"""What an export cannot hold."""

from collections.abc import Callable, Iterator

import numpy as np

from ..recordings.binary.audio import is_sound
from ..recordings.table import counted, listed
from .entries import label_name, twins
from .labelled import LabelledRecording, attribute_names
from .markup import as_xml_text
from .table_writers import on_one_line

_NAMES: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("audacity", "raven", "bids"), on_one_line),
    **dict.fromkeys(("elan", "label-studio-config"), as_xml_text),
}
_ONE_LABEL_A_SAMPLE = "label-column", "edge-impulse"
_CUT_OUT = "instances", "instances-background"
_NAMES_ONLY = "audacity", *_ONE_LABEL_A_SAMPLE, *_CUT_OUT


def losses(key: str, item: LabelledRecording) -> Iterator[str]:
    """Of the instances. No format but the label CSV has their statuses."""
    yield from _of_names_and_samples(key, item)
    points = sum(own.is_point for own in item.labels)
    if points and key in _ONE_LABEL_A_SAMPLE:
        yield f"This format has no points, so {counted(points, 'point')} took one sample each."
    if points and key in _CUT_OUT:
        yield f"A point has no samples to cut out. Left out {counted(points, 'point')}."
    dropped = []
    if key in (*_NAMES_ONLY, "textgrid") and (fields := attribute_names(item.labels)):
        dropped.append(f"the attributes ({listed(fields, 5)})")
    if key in _NAMES_ONLY and any(own.state for own in item.labels):
        dropped.append("which labels are states")
    if key not in ("csv", "label-studio-config") and any(own.note for own in item.labels):
        dropped.append("the notes")
    if dropped:
        yield f"This format does not keep {' or '.join(dropped)}. The label CSV does."


def _of_names_and_samples(key: str, item: LabelledRecording) -> Iterator[str]:
    names = dict.fromkeys(label.label for label in item.labels if label.label)
    read_back = {name: _NAMES.get(key, str)(label_name(name)) for name in names}
    same = twins({*read_back.values()})
    read_back = {name: same.get(own, own) for name, own in read_back.items()}
    changed = [f"{name!r} as {own!r}" for name, own in read_back.items() if own != name]
    if changed and key not in _CUT_OUT:
        yield f"Some names cannot be kept to the letter, and read back {listed(changed, 3)}."
    if key in _ONE_LABEL_A_SAMPLE:
        edges, numbers = item.stretches()
        kept = np.bincount(numbers, np.diff(edges), len(item.labels) + 1)[1:]
        if cut := [
            own for own, n in zip(item.labels, kept, strict=True) if n < max(1, own.end - own.start)
        ]:
            yield (
                f"This format has one label for a sample, so {counted(len(cut), 'instance')} lost "
                f"samples to a later one, first the {cut[0].label!r} at {cut[0].start:,}."
            )
    is_miscounted = not (item.recording._origin.is_plain or is_sound(item.recording))
    if key == "label-studio" and is_miscounted:
        yield (
            "Label Studio would not count the original file's rows as these tasks do. Export the "
            "Label Studio project, which has a plain copy."
        )
