"""A recording's labels and settings as the page's script reads them."""

from collections.abc import Iterable
from sqlite3 import Connection
from typing import Any

from ...core.recording import Recording
from ...formats.recordings.timing.lookup import region_times
from ...storage import history
from ...storage.catalog import Entry, revision_of
from ...storage.database import Workspace
from ...storage.files import load_recording
from ...storage.labels import listed_labels
from ...storage.regions import Change, StoredRegion, read_regions
from ...storage.studies import read_settings
from ...storage.videos import read_video
from ..arranging import lanes_of
from ..lengths import duration_text
from ..sound.waves import is_audio, sound_rate
from .signal import timeline


def describe_signal(workspace: Workspace, entry: Entry) -> dict[str, Any]:
    """What stays the same until the file is read again."""
    recording, sound = load_recording(workspace, entry), None
    if is_audio(entry):
        sound = {"rate": sound_rate(workspace, entry), "waveform": recording._origin.is_waveform}
    return {
        "id": entry.signal,
        "samples": entry.samples,
        "rate": recording.rate,
        "channels": recording.channels,
        "categories": dict(recording.categories),
        "summary": _summary(recording, is_sound=is_audio(entry)),
        "timeline": timeline(recording),
        "audio": sound,
    }


def describe_state(
    db: Connection, entry: Entry, recording: Recording, window: str
) -> dict[str, Any]:
    video = read_video(db, entry.id)
    return {
        "revision": entry.revision,
        "signal": entry.signal,
        "name": entry.name,
        "labels": [
            {"id": key, "name": name, "colour": colour, **role.model_dump()}
            for key, name, colour, role in listed_labels(db, entry.study)
        ],
        "settings": entry.settings.model_dump(mode="json")
        | {
            "channels": [own.model_dump() for own in lanes_of(db, entry, recording)],
            "scales": read_settings(db, entry.study).scales,
        },
        "video": video.model_dump() if video else None,
        "steps": history.step_names(db, entry.id, window),
        "regions": _named(read_regions(db, entry.id).values(), recording),
    }


def describe_changes(
    db: Connection, entry: Entry, recording: Recording, window: str, changes: list[Change]
) -> dict[str, Any]:
    """What turns the state of `entry`, as it was found, into the state now."""
    final = {change.region.id: change.after for change in changes}
    return {
        "since": entry.revision,
        "revision": revision_of(db, entry.id),
        "steps": history.step_names(db, entry.id, window),
        "removed": [key for key, region in final.items() if region is None],
        "regions": _named(filter(None, final.values()), recording),
    }


def _summary(recording: Recording, *, is_sound: bool) -> str:
    rate, channels, notes = recording.rate, len(recording.channels), len(recording.warnings)
    if rate is None:
        pace = "uneven steps" if recording._clock else "no rate"
    else:
        pace = f"{rate:.5g} Hz" if rate >= 1 else f"every {duration_text(1, rate)}"
    facts = [
        f"{len(recording.values):,} samples",
        f"{channels:,} channel{'s' * (channels > 1)}",
        pace,
    ]
    if is_sound:
        kind = [facts[1], f"{(rate or 0) / 1000:g} kHz"]
        facts = [f"{duration_text(len(recording.values), rate)} of audio"]
        facts += kind if recording._origin.is_waveform else [f"{channels} MFCCs"]
    # The warning comes first, since a narrow window cuts off the end.
    return " · ".join([f"⚠ {notes} note{'s' * (notes > 1)}"] * (notes > 0) + facts)


def _named(regions: Iterable[StoredRegion], recording: Recording) -> list[dict[str, Any]]:
    named = []
    for region in regions:
        start, end = region_times(recording, region.start, region.end)
        named.append(region.named() | ({"startTime": start, "endTime": end} if start else {}))
    return named
