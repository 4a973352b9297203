"""Stored regions as a file for another tool."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from sqlite3 import Connection

import numpy as np

from ..core.hints import merged
from ..core.labels import STATUSES
from ..core.recording import Recording
from ..errors import InputError
from ..formats.labels.exporting import ExportFile, export_labels, file_stems
from ..formats.labels.labelled import Cell, LabelledRecording, LinkedVideo
from ..formats.labels.table_writers import write_rows
from ..measuring.summary import Summary
from ..storage import catalog
from ..storage.catalog import Entry
from ..storage.database import WorkspaceReader
from ..storage.errors import LostFilesError
from ..storage.files import load_recording
from ..storage.labels import read_labels
from ..storage.regions import NO_LABEL, StoredRegion, bounds, by_label, read_regions
from ..storage.studies import read_studies
from ..storage.videos import read_video
from .measurements import as_cells, measure_regions, rounded, summarise_entries, unmeasured

Columns = dict[str, Sequence[Cell]]

SELECTIONS: dict[str, tuple[str, ...]] = {
    "kept": ("proposed", "accepted", "excluded"),
    "accepted": ("accepted",),
    "everything": STATUSES,
}
MOST_HELD = 16  # recordings, which each keep files open. The others are opened in their turn


@dataclass(frozen=True)
class Export(ExportFile):
    problems: list[str]  # one for each recording that is left out, or is there only in part


def export(
    workspace: WorkspaceReader,
    recording_id: str | None,
    format_key: str,
    selection: str,
    *,
    study: str | None = None,
    authors: bool = False,
    measured: Sequence[str] | None = None,
) -> Export:
    """One recording's labels, or else a study's, or else every recording's.

    A recording that cannot be exported does not hold up the others. With `measured`, which names
    channels or none, the label CSV has the instances' measurements.
    """
    statuses = _statuses(selection)
    if measured is not None and format_key != "csv":
        raise InputError("Only the label CSV can hold measurements. Export that.")
    if format_key == "instances-background":  # they say where the background is
        statuses += ("reviewed", "weak", "excluded")
    gather = partial(_gather, workspace, recording_id, study, statuses, authors, measured)
    items, lost, remarks = gather()
    if lost:  # perhaps only because a file was read again at that moment
        items, lost, remarks = gather()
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
    return Export(file.name, file.media_type, file.content, problems, losses=file.losses + remarks)


def export_summary(
    workspace: WorkspaceReader,
    recording_id: str | None,
    selection: str,
    *,
    study: str | None = None,
    measured: Sequence[str] | None = None,
) -> Export:
    """Each label's count, rate and measurements, for the same recordings as `export`."""
    with workspace.reading() as db:
        entries = named_entries(db, recording_id, study)
        found = summarise_entries(workspace, db, entries, measured or (), _statuses(selection))
    rows = [
        {key: rounded(cell) if isinstance(cell, float) else cell for key, cell in row.items()}
        for row in map(Summary.cells, found[0])
    ]
    stem = file_stems(list(entries))[0] if len(entries) == 1 else "recordings"
    content = write_rows(rows, ("recording", "label", "count"))
    return Export(f"{stem}.summary.csv", "text/csv", content, [], losses=found[1])


def named_entries(db: Connection, recording_id: str | None, study: str | None) -> dict[str, Entry]:
    """Namesakes in different studies are told apart."""
    entries = (
        [catalog.find_entry(db, recording_id)] if recording_id else catalog.read_entries(db, study)
    )
    folders = {own.id: own.name for own in read_studies(db)}
    uses, named = Counter(entry.name for entry in entries), dict[str, Entry]()
    for entry in entries:
        name = entry.name if uses[entry.name] == 1 else f"{folders[entry.study]}/{entry.name}"
        named[f"{entry.study}/{entry.name}" if name in named else name] = entry
    return named


def _statuses(selection: str) -> tuple[str, ...]:
    if selection not in SELECTIONS:
        raise InputError(f"There is no selection {selection!r}. Use {', '.join(SELECTIONS)}.")
    return SELECTIONS[selection]


def _gather(
    workspace: WorkspaceReader,
    recording_id: str | None,
    study: str | None,
    statuses: tuple[str, ...],
    authors: bool,
    channels: Sequence[str] | None,
) -> tuple[list[LabelledRecording], dict[str, str], list[str]]:
    """Also returns why each lost recording has only a stand-in, and what was not measured."""
    items, lost, measured = list[LabelledRecording](), {}, {}
    with workspace.reading() as db:
        for name, entry in named_entries(db, recording_id, study).items():
            known = read_labels(db, entry.study)
            names = {NO_LABEL: ""} | {label.id: label.name for label in known}
            states = {label.id for label in known if label.role.kind == "state"}
            bands = {key: entry.settings.of(key).band for key in names}
            regions = with_joined_stretches(read_regions(db, entry.id).values())
            regions = [region for region in regions if region.status in statuses]
            labels = [
                replace(
                    own.as_label(names[own.label], state=own.label in states),
                    band=bands[own.label],
                )
                for own in regions
            ]
            columns: Columns = {
                key: [text] * len(regions) for key, text in entry.attributes.items()
            }
            if authors:
                columns = _signatures(regions, columns)
            try:
                recording = load_recording(workspace, entry)
                if channels is not None:
                    measured[name] = measure_regions(workspace, db, entry, regions, channels)
                    columns |= {
                        key.key: as_cells(key, own) for key, own in measured[name].values.items()
                    }
            except LostFilesError as error:
                lost[name] = str(error)
                recording = Recording(np.empty((entry.samples, 0)), [])
            is_held = len(items) < MOST_HELD or name in lost
            source = recording if is_held else partial(load_recording, workspace, entry)
            items.append(LabelledRecording(name, source, labels, _video(db, entry.id), columns))
    return items, lost, unmeasured(channels or (), measured)


def _signatures(regions: list[StoredRegion], columns: Columns) -> Columns:
    """Who decided on each region and when, in UTC. A sheet's own "author" is the recording's."""
    times = [datetime.fromtimestamp(own.time, UTC) if own.time else None for own in regions]
    added: Columns = {
        "author": [region.author for region in regions],
        "decided": [f"{own:%Y-%m-%dT%H:%M:%SZ}" if own else "" for own in times],
    }
    return {
        f"recording_{key}" if key in added else key: own for key, own in columns.items()
    } | added


def _video(db: Connection, recording_id: str) -> LinkedVideo | None:
    if (video := read_video(db, recording_id)) is None:
        return None
    here, there = video.moments[0] if video.moments else (0, 0)
    return LinkedVideo(video.name, here - there)


def with_joined_stretches(regions: Collection[StoredRegion]) -> list[StoredRegion]:
    """In time order, with a label's reviewed stretches as one where they overlap or touch."""
    joined = [region for region in regions if region.kind != "reviewed"]
    for own in by_label(region for region in regions if region.kind == "reviewed").values():
        first_at = {region.start: region for region in reversed(own)}
        joined += [first_at[start]._replace(end=end) for start, end in merged(bounds(own))]
    return sorted(joined, key=lambda region: (region.start, region.end, region.id))


def _refusal(format_key: str, item: LabelledRecording) -> str:
    try:
        export_labels(format_key, [item])
    except InputError as error:
        return str(error)
    return ""
