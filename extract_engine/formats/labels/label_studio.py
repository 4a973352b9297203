"""Label Studio's tasks, in and out. In a time series their ends are inclusive."""

import csv
import io
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

from ...core.labels import Label
from ..recordings.binary.audio import is_sound
from ..recordings.timing.lookup import region_seconds
from .entries import ATTRIBUTE, STATES, Bounds, Convention, Entry, label_name
from .extras import with_cells
from .labelled import LabelledRecording, attribute_names
from .markup import xml_bytes

MODEL_VERSION = "extract-labeler"
LABELS_NAME, SERIES_NAME, DATA_KEY, SOUND_KEY = "label", "ts", "csv", "audio"
KINDS = ("timeserieslabels", "labels")  # the second is for audio
_SEPARATOR_NAMES = {"\t": "\\t"}


def is_table_export(text: str) -> bool:
    header = text[:2000].partition("\n")[0]
    return "annotation_id" in header and "annotator" in header


def table_as_tasks(text: str) -> list[dict[str, Any]]:
    """The CSV and TSV exports are JSON-MIN, with each list of regions in a cell."""
    separator = "\t" if "\t" in text[:2000].partition("\n")[0] else ","
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    return [
        {key: json.loads(cell) if str(cell).startswith("[{") else cell for key, cell in row.items()}
        for row in csv.DictReader(io.StringIO(text), delimiter=separator)
    ]


def read_tasks(tasks: Any) -> list[Entry]:
    """A task's annotations, or its predictions if nobody has seen it."""
    entries: list[Entry] = []
    for number, given in enumerate(tasks if isinstance(tasks, list) else [tasks], start=1):
        task = _from_minimal(given) if "annotation_id" in given else given
        name = _recording_name(task["data"])
        for group in task.get("annotations") or task.get("predictions", []):
            if isinstance(group, int) or group.get("was_cancelled"):
                continue  # an export may name a prediction by its number alone
            is_ours = group.get("model_version") == MODEL_VERSION
            choices = _choices(group["result"])
            for index, result in enumerate(group["result"], start=1):
                own = _entries(result, f"Region {index} of task {number}", name, is_ours)
                cells = choices.get(result.get("id"), [])
                entries += [with_cells(replace(e, observation=_author(group)), cells) for e in own]
    return entries


def write_tasks(items: Sequence[LabelledRecording]) -> bytes:
    is_audio = are_sounds(items)
    tasks = [
        {
            "data": {SOUND_KEY if is_audio else DATA_KEY: item.name},
            "predictions": [
                {"model_version": MODEL_VERSION, "result": list(_results(item, is_audio))}
            ],
        }
        for item in items
    ]
    return json.dumps(tasks, ensure_ascii=False, indent=1).encode()


def write_config(items: Sequence[LabelledRecording]) -> bytes:
    """The labelling interface whose names the tasks use. With no time column, it counts rows."""
    view, is_audio = ElementTree.Element("View"), are_sounds(items)
    tag, target = ("Labels", SOUND_KEY) if is_audio else ("TimeSeriesLabels", SERIES_NAME)
    labels = [label for item in items for label in item.labels]
    for control in dict.fromkeys(map(_control, labels)) or [LABELS_NAME]:
        group = ElementTree.SubElement(view, tag, name=control, toName=target)
        for name in dict.fromkeys(own.label for own in labels if _control(own) == control):
            ElementTree.SubElement(group, "Label", value=name)
    for field in attribute_names(labels):
        names = {"name": ATTRIBUTE + field, "toName": target, "perRegion": "true"}
        group = ElementTree.SubElement(view, "Choices", names)
        for value in filter(None, dict.fromkeys(own.attributes.get(field) for own in labels)):
            ElementTree.SubElement(group, "Choice", value=value)
    if is_audio:
        ElementTree.SubElement(view, "Audio", name=SOUND_KEY, value=f"${SOUND_KEY}")
        return xml_bytes(view)
    series = ElementTree.SubElement(
        view, "TimeSeries", name=SERIES_NAME, value=f"${DATA_KEY}", valueType="url"
    )
    origins = [item.recording._origin for item in items]
    if (separator := next((own.separator for own in origins if own.separator), ",")) != ",":
        series.set("sep", _SEPARATOR_NAMES.get(separator, separator))
    numbers = {name: str(index) for own in origins for index, name in enumerate(own.columns)}
    for name in dict.fromkeys(name for item in items for name in item.recording.channels):
        ElementTree.SubElement(series, "Channel", column=numbers.get(name, name), legend=name)
    return xml_bytes(view)


def are_sounds(items: Sequence[LabelledRecording]) -> bool:
    return {is_sound(item.recording) for item in items} == {True}


def _control(label: Label) -> str:
    return STATES if label.state else LABELS_NAME


def _choices(results: list[dict[str, Any]]) -> dict[str, list[tuple[str, str]]]:
    """By a region's id: what was chosen or written for it, under each control's name."""
    found = defaultdict(list)
    for own in results:
        value = own.get("value", {})
        if "id" in own and (texts := value.get("choices") or value.get("text")):
            text = ", ".join(map(str, texts)) if isinstance(texts, list) else str(texts)
            found[own["id"]].append((str(own.get("from_name")), text))
    return found


def _author(annotation: dict[str, Any]) -> str:
    author = annotation.get("completed_by")
    author = author.get("email") or author.get("id") if isinstance(author, dict) else author
    return f"annotator {author}" if author else ""


def _from_minimal(task: dict[str, Any]) -> dict[str, Any]:
    regions = [own for cell in task.values() if isinstance(cell, list) for own in cell]
    results = [{"type": kind, "value": own} for own in regions for kind in KINDS if kind in own]
    return {
        "data": task,
        "annotations": [{"result": results, "completed_by": task.get("annotator")}],
    }


def _recording_name(data: dict[str, Any]) -> str:
    """The file behind a task. Label Studio puts eight hex digits before an upload's name."""
    paths = (own for own in data.values() if re.search(r"\.[A-Za-z]\w*$", str(own)))
    path = str(data.get(DATA_KEY) or next(paths, data.get(SOUND_KEY, "")))
    if re.match(r"/data/|\w+://", path):
        path = unquote(re.sub(r".*[?&]d=|\?.*", "", path))
    return re.sub(r".*/upload/(\d+/)?([0-9a-f]{8}-)?", "", path)


def _entries(result: dict[str, Any], place: str, name: str, is_ours: bool) -> Iterator[Entry]:
    value, kind = result.get("value", {}), result.get("type")
    if kind not in KINDS or "start" not in value:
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
        entry = Entry(place, (bounds,), label_name(str(label)), name, confidence=confidence)
        yield replace(entry, state=result.get("from_name") == STATES)


def _results(item: LabelledRecording, is_audio: bool) -> Iterator[dict[str, Any]]:
    kind = KINDS[is_audio]
    for number, label in enumerate(item.labels, start=1):
        last = max(label.start, label.end - 1)
        value: dict[str, Any] = {"start": label.start, "end": last, "instant": label.is_point}
        if is_audio:
            start, end = region_seconds(item.recording, label.start, label.end)
            value = {"start": start, "end": end}
        region = {
            "id": f"region{number}",
            "from_name": _control(label),
            "to_name": SOUND_KEY if is_audio else SERIES_NAME,
            "type": kind,
            "value": value | {kind: [label.label]},
        }
        yield region | ({} if label.confidence is None else {"score": label.confidence})
        for field in attribute_names([label]):
            chosen = value | {"choices": [label.attributes[field]]}
            yield region | {"from_name": ATTRIBUTE + field, "type": "choices", "value": chosen}
