"""The engine's state for the recordings last worked on. Only the job thread uses it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..finder import Finder
from ..recording import Recording
from .catalog import Entry
from .database import Workspace
from .files import load_recording


def finder_for(workspace: Workspace, entry: Entry) -> Finder:
    return _finder(load_recording(workspace, entry), entry.settings.searched_channels())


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
def _finder(recording: Recording, channels: tuple[int, ...]) -> Finder:
    return Finder(searched_part(recording, channels))
