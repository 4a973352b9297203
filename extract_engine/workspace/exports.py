"""Stored regions as a file for another tool."""

from dataclasses import dataclass, replace

import numpy as np

from ..core.labels import STATUSES
from ..core.recording import Recording
from ..errors import InputError
from ..formats.labels.exporting import ExportFile, LabelledRecording, export_labels
from ..storage import catalog
from ..storage.database import WorkspaceReader
from ..storage.errors import LostFilesError
from ..storage.files import load_recording
from ..storage.labels import read_labels
from ..storage.regions import KEPT, read_regions

SELECTIONS: dict[str, tuple[str, ...]] = {
    "kept": KEPT,
    "accepted": ("accepted",),
    "everything": STATUSES,
}


@dataclass(frozen=True)
class Export(ExportFile):
    problems: list[str]  # one for each recording that is left out, or is there only in part


def export(
    workspace: WorkspaceReader, recording_id: str | None, format_key: str, selection: str
) -> Export:
    """One recording's labels, or every recording's when `recording_id` is None.

    A recording that cannot be exported does not hold up the others.
    """
    if selection not in SELECTIONS:
        raise InputError(f"There is no selection {selection!r}. Use {', '.join(SELECTIONS)}.")
    statuses = SELECTIONS[selection]
    if format_key == "instances-background":  # they say where the background is
        statuses += ("reviewed", "weak")
    items, lost = _gather(workspace, recording_id, statuses)
    if lost:  # perhaps only because a file was read again at that moment
        items, lost = _gather(workspace, recording_id, statuses)
    if format_key == "csv":
        problems = [f"{name} has its labels without times. {why}" for name, why in lost.items()]
    else:
        remedy = "The label CSV has its labels."
        problems = [f"{name} is left out. {why} {remedy}" for name, why in lost.items()]
        items = [item for item in items if item.name not in lost]
        if problems and not items:
            raise InputError(problems[0])
    try:
        file = export_labels(format_key, items)
    except InputError:
        refused = {item.name: why for item in items if (why := _refusal(format_key, item))}
        if len(refused) == len(items):
            raise
        problems += [f"{name} is left out. {why}" for name, why in refused.items()]
        file = export_labels(format_key, [item for item in items if item.name not in refused])
    return Export(file.name, file.media_type, file.data, problems)


def _gather(
    workspace: WorkspaceReader, recording_id: str | None, statuses: tuple[str, ...]
) -> tuple[list[LabelledRecording], dict[str, str]]:
    """Also returns, by name, why a recording has only a stand-in with no values and no clock."""
    items, lost = [], {}
    with workspace.reading() as db:
        entries = (
            [catalog.find_entry(db, recording_id)] if recording_id else catalog.read_entries(db)
        )
        for entry in entries:
            names = {label.id: label.name for label in read_labels(db, entry.dataset)}
            bands = {key: entry.settings.of(key).band for key in names}
            labels = [
                replace(region.as_label(names[region.label]), band=bands[region.label])
                for region in read_regions(db, entry.id).values()
                if region.status in statuses
            ]
            try:
                recording = load_recording(workspace, entry)
            except LostFilesError as error:
                lost[entry.name] = str(error)
                recording = Recording(np.empty((entry.samples, 0)), [])
            items.append(LabelledRecording(entry.name, recording, labels))
    return items, lost


def _refusal(format_key: str, item: LabelledRecording) -> str:
    try:
        export_labels(format_key, [item])
    except InputError as error:
        return str(error)
    return ""
