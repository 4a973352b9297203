"""What stored instances measure, on the channels as the annotator sees them."""

from collections.abc import Collection, Mapping, Sequence
from sqlite3 import Connection
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.labels import Label
from ..formats.recordings.table import listed
from ..measuring.instances import Measurements, Quantity, measure
from ..measuring.summary import Summary, summarise
from ..measuring.timeline import SAMPLES
from ..storage.catalog import Entry
from ..storage.database import WorkspaceReader
from ..storage.errors import LostFilesError
from ..storage.labels import read_labels
from ..storage.regions import NO_LABEL, StoredRegion, excluded_time, read_regions
from .channels import Channels

Json = dict[str, Any]
KEPT = "proposed", "accepted"
DIGITS = 9  # significant: enough for any sensor, and short of the noise of subtracting times


def measure_regions(
    workspace: WorkspaceReader,
    db: Connection,
    entry: Entry,
    regions: Sequence[StoredRegion],
    channels: Sequence[str],
) -> Measurements:
    """Its arrays begin with an entry for each region. Channels that it lacks are passed over."""
    known = read_labels(db, entry.study)
    names = {NO_LABEL: ""} | {own.id: own.name for own in known}
    labels = [own.as_label(names[own.label]) for own in regions]
    labels += [Label("", *own, "excluded") for own in excluded_time(db, entry.id)]
    parents = {own.name: names[own.role.parent] for own in known if own.role.parent is not None}
    recording = Channels(workspace, entry).having(channels)
    numeric = [own for n, own in enumerate(recording.channels) if n not in recording.categories]
    chosen = [name for name in dict.fromkeys(channels) if name in numeric]
    return measure(recording, labels, parents=parents, channels=chosen)


def unmeasured(channels: Sequence[str], measured: Mapping[str, Measurements]) -> list[str]:
    """A remark for each channel that some recording lacks."""
    lacking = {
        channel: [name for name, own in measured.items() if channel not in own.channels]
        for channel in channels
    }
    return [
        f"There is no channel of numbers called '{channel}' in {listed(names, 3)}."
        for channel, names in lacking.items()
        if names
    ]


def as_cells(quantity: Quantity, values: Floats) -> list[float | None]:
    if quantity.unit == SAMPLES:
        return [None if np.isnan(own) else int(own) for own in values.tolist()]
    return [rounded(own) for own in values.tolist()]


def rounded(value: float) -> float | None:
    return float(f"{value:.{DIGITS}g}") if np.isfinite(value) else None


def summarise_entries(
    workspace: WorkspaceReader,
    db: Connection,
    entries: Mapping[str, Entry],
    channels: Sequence[str],
    statuses: Collection[str] = KEPT,
) -> tuple[list[Summary], list[str]]:
    """Also returns what was left out, and why."""
    measured, remarks = {}, []
    for name, entry in entries.items():
        regions = [own for own in read_regions(db, entry.id).values() if own.status in statuses]
        try:
            measured[name] = measure_regions(workspace, db, entry, regions, channels)
        except LostFilesError as error:
            remarks.append(f"{name} is left out. {error}")
    return summarise(measured), remarks + unmeasured(channels, measured)


def describe_measurements(
    workspace: WorkspaceReader, db: Connection, entry: Entry, channels: Sequence[str]
) -> Json:
    regions = [own for own in read_regions(db, entry.id).values() if own.is_kept]
    values = measure_regions(workspace, db, entry, regions, channels).values
    return {
        "ids": [own.id for own in regions],
        "quantities": [
            quantity._asdict() | {"values": as_cells(quantity, own[: len(regions)])}
            for quantity, own in values.items()
        ],
    }


def describe_summary(summaries: Sequence[Summary], remarks: list[str]) -> Json:
    rows = [
        own._asdict()
        | {"spreads": [key._asdict() | spread._asdict() for key, spread in own.spreads.items()]}
        for own in summaries
    ]
    return {"rows": rows, "remarks": remarks}
