"""A label's frequency band. Like its event length, it belongs to one recording."""

from collections import defaultdict
from collections.abc import Iterable
from sqlite3 import Connection

from ...core.hints import check_band
from ...core.labels import Band
from ...core.recording import Recording
from ...errors import InputError
from ...storage import catalog
from ...storage.catalog import Entry


def checked_band(recording: Recording, band: Band) -> Band:
    if not recording._origin.is_waveform:
        raise InputError("A band needs a sound that is read as a waveform. Read it again.")
    (low, high), highest = check_band(band), (recording.rate or 0) / 2
    if low >= highest:
        raise InputError(f"The sound holds nothing above {highest:g} Hz. Lower the band.")
    return low, min(high, highest)


def take_bands(db: Connection, entry: Entry, bands: Iterable[tuple[int, Band]]) -> None:
    """Each label's band becomes the one that takes in all those that a file gives it."""
    edges: dict[int, list[float]] = defaultdict(list)
    for label, band in bands:
        edges[label] += band
    with catalog.changing_settings(db, entry.id) as settings:
        for label, own in edges.items():
            settings.of(label).band = min(own), max(own)
