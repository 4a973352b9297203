"""The samples that are heard and that a spectrogram is made of."""

import threading
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ...core.arrays import Floats
from ...errors import InputError
from ...formats.recordings.binary.audio import highest_frequency
from ...formats.recordings.reader import read_recording
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import load_recording, original_path

MOST_MIXED = 8  # channels
_decoding = threading.Lock()


class Wave(NamedTuple):
    values: Floats  # samples × channels
    rate: float
    scale: float = 1  # of its samples in one of the recording's


def is_audio(entry: Entry) -> bool:
    return (entry.reading.report or {}).get("format") == "audio"


def sound_rate(workspace: Workspace, entry: Entry) -> float:
    """Release 1 did not store it, so the original is asked if it is still there."""
    recording = load_recording(workspace, entry)
    with suppress(InputError):
        return recording._origin.sound_rate or wave_of(workspace, entry).rate
    return 2 * highest_frequency(recording)


def wave_of(workspace: Workspace, entry: Entry, channel: int | None = None) -> Wave:
    """One channel or all. A sound that was read as MFCCs is decoded from its original."""
    recording = load_recording(workspace, entry)
    if recording.rate is None:
        raise InputError("The recording has no rate. Set one under “How the file was read”.")
    if is_audio(entry) and not recording._origin.is_waveform:
        with _decoding:
            wave = _decoded(original_path(workspace, entry.id), entry.reading.options.get("table"))
        return wave._replace(scale=wave.rate / recording.rate)
    if channel is None:
        return Wave(recording.values[:, :MOST_MIXED], recording.rate)
    if not 0 <= channel < len(recording.channels):
        raise InputError("The recording has no such channel.")
    return Wave(recording.values[:, channel : channel + 1], recording.rate)


@lru_cache(maxsize=1)
def _decoded(path: Path, member: str | None) -> Wave:
    sound = read_recording(path, table=member, audio="waveform")
    return Wave(sound.values[:, :MOST_MIXED], sound.rate or 1)
