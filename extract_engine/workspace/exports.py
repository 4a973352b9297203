"""Stored regions as a file for another tool."""

from ..core.labels import STATUSES
from ..errors import InputError
from ..formats.labels.exporting import ExportFile, LabelledRecording, export_labels
from ..storage import catalog
from ..storage.database import Workspace
from ..storage.files import load_recording
from ..storage.labels import read_labels
from ..storage.regions import KEPT, read_regions

SELECTIONS: dict[str, tuple[str, ...]] = {
    "kept": KEPT,
    "accepted": ("accepted",),
    "everything": STATUSES,
}


def export(
    workspace: Workspace, recording_id: str | None, format_key: str, selection: str
) -> ExportFile:
    """One recording's labels, or every recording's when `recording_id` is None."""
    if selection not in SELECTIONS:
        raise InputError(f"There is no selection {selection!r}. Use {', '.join(SELECTIONS)}.")
    recordings = []
    with workspace.reading() as db:
        entries = (
            [catalog.find_entry(db, recording_id)] if recording_id else catalog.read_entries(db)
        )
        for entry in entries:
            names = {label.id: label.name for label in read_labels(db, entry.dataset)}
            labels = [
                region.as_label(names[region.label])
                for region in read_regions(db, entry.id).values()
                if region.status in SELECTIONS[selection]
            ]
            recordings.append(
                LabelledRecording(entry.name, load_recording(workspace, entry), labels)
            )
    return export_labels(format_key, recordings)
