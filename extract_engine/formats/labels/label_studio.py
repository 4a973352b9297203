"""Label Studio's time series tasks, in and out. Their ends are inclusive."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

from .entries import Bounds, Convention, Entry, label_name
from .labelled import LabelledRecording
from .markup import xml_bytes

MODEL_VERSION = "extract-labeler"
LABELS_NAME, SERIES_NAME, DATA_KEY = "label", "ts", "csv"


def read_tasks(tasks: Any) -> list[Entry]:
    """A task's annotations, or its predictions if it has none."""
    entries: list[Entry] = []
    for number, task in enumerate(tasks if isinstance(tasks, list) else [tasks], start=1):
        done = [own for own in task.get("annotations", []) if not own.get("was_cancelled")]
        name = _recording_name(task["data"])
        for group in done or task.get("predictions", []):
            is_ours = group.get("model_version") == MODEL_VERSION
            for index, result in enumerate(group["result"], start=1):
                entries.extend(_entries(result, f"Region {index} of task {number}", name, is_ours))
    return entries


def write_tasks(items: Sequence[LabelledRecording]) -> bytes:
    tasks = [
        {
            "data": {DATA_KEY: item.name},
            "predictions": [{"model_version": MODEL_VERSION, "result": list(_results(item))}],
        }
        for item in items
    ]
    return json.dumps(tasks, ensure_ascii=False, indent=1).encode()


def write_config(items: Sequence[LabelledRecording]) -> bytes:
    """The labelling interface whose names the tasks use. With no time column, it counts rows."""
    view = ElementTree.Element("View")
    labels = ElementTree.SubElement(view, "TimeSeriesLabels", name=LABELS_NAME, toName=SERIES_NAME)
    for name in dict.fromkeys(label.label for item in items for label in item.labels):
        ElementTree.SubElement(labels, "Label", value=name)
    series = ElementTree.SubElement(
        view, "TimeSeries", name=SERIES_NAME, value=f"${DATA_KEY}", valueType="url"
    )
    for name in dict.fromkeys(name for item in items for name in item.recording.channels):
        ElementTree.SubElement(series, "Channel", column=name, legend=name)
    return xml_bytes(view)


def _recording_name(data: dict[str, Any]) -> str:
    """The file behind a task. Label Studio puts eight hex digits before an upload's name."""
    paths = (own for own in data.values() if isinstance(own, str) and re.search(r"\.\w+$", own))
    path = data[DATA_KEY] if isinstance(data.get(DATA_KEY), str) else next(paths, "")
    return re.sub(r".*/upload/(\d+/)?([0-9a-f]{8}-)?", "", path)


def _entries(result: dict[str, Any], place: str, name: str, is_ours: bool) -> Iterator[Entry]:
    value, kind = result.get("value", {}), result.get("type")
    if kind not in ("timeserieslabels", "labels") or "start" not in value:
        return
    if kind == "labels":  # on audio
        convention = Convention("elapsed")
    else:
        convention = Convention("samples" if is_ours else "unknown", end="inclusive")
    end = "" if value.get("instant") else str(value["end"])
    score = result.get("score")
    confidence = float(score) if isinstance(score, int | float) and 0 <= score <= 1 else None
    for label in value[kind]:
        bounds = Bounds(str(value["start"]), end, convention)
        yield Entry(place, (bounds,), label_name(str(label)), name, confidence=confidence)


def _results(item: LabelledRecording) -> Iterator[dict[str, Any]]:
    for number, label in enumerate(item.labels, start=1):
        yield {
            "id": f"region{number}",
            "from_name": LABELS_NAME,
            "to_name": SERIES_NAME,
            "type": "timeserieslabels",
            "value": {
                "start": label.start,
                "end": label.end - 1,
                "instant": False,
                "timeserieslabels": [label.label],
            },
        } | ({} if label.confidence is None else {"score": label.confidence})
