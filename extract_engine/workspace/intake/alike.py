"""One reading for all of a study's files that have the same header."""

from functools import lru_cache
from pathlib import Path, PurePath
from typing import Any

from ...formats.recordings.preview import fingerprint
from ...storage import arrivals, catalog
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import original_path
from ...storage.settings import FileReading
from .uploads import FIRST_OPTIONS

Options = dict[str, Any]
_header_of = lru_cache(maxsize=2**14)(fingerprint)  # an original never changes


def files_like(workspace: Workspace, entry: Entry) -> list[str]:
    """The ids of the others with its header. One that was mended in another way stays so."""
    if not (header := _header_of(original_path(workspace, entry.id))):
        return []
    with workspace.reading() as db:
        others = db.execute(
            "SELECT id, path, reading FROM recordings "
            "WHERE study = ? AND id != ? AND path != ? AND deleted_at IS NULL ORDER BY rowid",
            (entry.study, entry.id, entry.path),
        ).fetchall()
    return [
        key
        for key, path, reading in others
        if _suffix(path) == _suffix(entry.path)
        and _chosen(FileReading.model_validate_json(reading)) in ({}, _chosen(entry.reading))
        and _header_of(original_path(workspace, key)) == header
    ]


def remember_reading(workspace: Workspace, recording_id: str) -> None:
    """Files like it that come to the study later are read as this one is."""
    header = _header_of(original_path(workspace, recording_id))
    with workspace.writing() as db:
        entry = catalog.find_entry(db, recording_id)
        if header and entry.signal:
            options = entry.reading.options
            arrivals.store_reading(db, entry.study, _suffix(entry.path), header, options)


def options_for(workspace: Workspace, study: str, path: str, upload: Path) -> Options | None:
    with workspace.reading() as db:
        readings = arrivals.read_readings(db, study)
    if all(suffix != _suffix(path) for suffix, _ in readings):
        return None
    options = readings.get((_suffix(path), fingerprint(upload)))
    return FIRST_OPTIONS | options if options else None


def _chosen(reading: FileReading) -> Options:
    return {name: value for name, value in reading.options.items() if name != "audio"}


def _suffix(path: str) -> str:
    return PurePath(path).suffix.lower()
