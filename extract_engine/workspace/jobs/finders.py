"""The engine's state for the recordings last worked on. Only the job thread uses it."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from ...core.recording import Recording
from ...proposing.finder import Finder
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import load_signal, signal_folder


def finder_for(workspace: Workspace, entry: Entry, *, keep: bool = True) -> Finder:
    """A batch does not `keep` its own, so that the open recording's features stay."""
    make = _finder if keep else _finder.__wrapped__
    return make(signal_folder(workspace, entry), entry.settings.searched_channels())


def searched_part(recording: Recording, channels: tuple[int, ...]) -> Recording:
    if len(channels) == len(recording.channels):
        return recording
    return replace(
        recording,
        values=np.asfortranarray(recording.values[:, channels]),
        channels=[recording.channels[index] for index in channels],
        categories={
            place: recording.categories[index]
            for place, index in enumerate(channels)
            if index in recording.categories
        },
    )


@lru_cache(maxsize=2)  # a long recording's features take hundreds of megabytes
def _finder(folder: Path, channels: tuple[int, ...]) -> Finder:
    return Finder(searched_part(load_signal(folder), channels))
