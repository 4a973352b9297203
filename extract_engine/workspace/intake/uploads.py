"""Taking a file in, and reading it again with other options."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from sqlite3 import Connection
from typing import IO, Any

from ...core.labels import DEFAULT_LABEL
from ...errors import InputError
from ...formats.labels import importing
from ...formats.labels.importing import LabelImport
from ...formats.recordings.options import AmbiguousFileError, ReadOptions
from ...formats.recordings.reader import open_recording
from ...formats.recordings.report import Opened
from ...storage import catalog, history
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import (
    ORIGINAL,
    durable_file,
    load_recording,
    original_path,
    removed_on_failure,
    store_signal,
)
from ...storage.labels import dataset_of, label_named, read_labels
from ...storage.regions import UNREVIEWED, new_id, read_regions
from ...storage.settings import ChannelSettings, FileReading, Settings
from .label_files import place_column_labels

COPY_BUFFER = 2**20


@contextmanager
def received(workspace: Workspace, stream: IO[bytes]) -> Iterator[Path]:
    """The stream as a file, which is removed again unless `add_recording` takes it."""
    with removed_on_failure(workspace.recording_folder(new_id())) as folder:
        with durable_file(folder / ORIGINAL) as file:
            shutil.copyfileobj(stream, file, COPY_BUFFER)
        yield folder / ORIGINAL
    with workspace.reading() as db:
        taken = db.execute("SELECT 1 FROM recordings WHERE id = ?", (folder.name,)).fetchone()
    if not taken:
        shutil.rmtree(folder, ignore_errors=True)


def add_recording(
    workspace: Workspace, upload: Path, name: str, options: Mapping[str, Any] | None = None
) -> str:
    """Returns its id. A file that cannot be read is kept with the reason: options may mend it."""
    recording_id = upload.parent.name
    file_name = catalog.check_name(name.replace("\\", "/").rpartition("/")[2])
    reading, opened = _read(upload, options or {})
    signal = _store(workspace, recording_id, opened) if opened else ""
    with workspace.writing() as db:
        catalog.add_entry(db, recording_id, file_name, reading)
        if opened:
            _adopt(db, recording_id, opened, reading, signal)
    return recording_id


def read_again(workspace: Workspace, recording_id: str, options: Mapping[str, Any]) -> str:
    """Returns the id of the result.

    Regions count samples, so when the number of samples changes under the annotator's own
    regions, the result is a new recording and this one stays as it is.
    """
    path = original_path(workspace, recording_id)
    with workspace.reading() as db:
        entry = catalog.find_entry(db, recording_id)
    reading, opened = _read(path, options)
    if opened is None:
        if entry.signal:
            raise InputError(reading.problem)
        with workspace.writing() as db:
            catalog.update_entry(db, recording_id, reading=reading.model_dump_json())
        return recording_id
    signal = _store(workspace, recording_id, opened)
    with removed_on_failure(path.parent / signal), workspace.writing() as db:
        resized = len(opened.recording.values) != entry.samples
        in_place = not (resized and _has_own_regions(db, recording_id))
        if in_place:
            _adopt(db, recording_id, opened, reading, signal)
    if unused := entry.signal if in_place else signal:
        shutil.rmtree(path.parent / unused, ignore_errors=True)
    if in_place:
        return recording_id
    with path.open("rb") as file, received(workspace, file) as copy:
        return add_recording(workspace, copy, entry.file_name, options)


def read_label_file(
    workspace: Workspace, entry: Entry, stream: IO[bytes], status: Any, unit: Any
) -> LabelImport:
    """The reader checks `status` and `unit`."""
    recording = load_recording(workspace, entry)
    with received(workspace, stream) as path:
        try:
            return importing.read_labels(path, recording, name=entry.name, status=status, unit=unit)
        except AmbiguousFileError as error:
            raise InputError(f"{error} That is done under Labels, Import.") from error


def _read(path: Path, options: Mapping[str, Any]) -> tuple[FileReading, Opened | None]:
    checked = ReadOptions(**options)
    try:
        opened = open_recording(path, checked)
    except AmbiguousFileError as error:
        question = (error.option, list(error.choices))
        return FileReading(options=dict(options), problem=str(error), question=question), None
    except InputError as error:
        return FileReading(options=dict(options), problem=str(error)), None
    return FileReading(options=dict(options), report=asdict(opened.report)), opened


def _store(workspace: Workspace, recording_id: str, opened: Opened) -> str:
    signal = f"signal-{new_id()}"
    with removed_on_failure(workspace.recording_folder(recording_id) / signal) as folder:
        store_signal(folder, opened.recording)
    return signal


def _has_own_regions(db: Connection, recording_id: str) -> bool:
    return any(r.status not in UNREVIEWED for r in read_regions(db, recording_id).values())


def _adopt(
    db: Connection, recording_id: str, opened: Opened, reading: FileReading, signal: str
) -> None:
    entry, recording = catalog.find_entry(db, recording_id), opened.recording
    samples, settings = len(recording.values), entry.settings
    if samples != entry.samples:
        db.execute("DELETE FROM regions WHERE recording = ?", (recording_id,))
        history.forget(db, recording_id)
        settings = Settings()
    settings.channels = [ChannelSettings(index=i) for i in range(len(recording.channels))]
    dataset = entry.dataset or dataset_of(recording.channels)
    catalog.update_entry(
        db,
        recording_id,
        reading=reading.model_dump_json(),
        settings=settings.model_dump_json(),
        dataset=dataset,
        signal=signal,
        samples=samples,
    )
    if not read_labels(db, dataset):
        label_named(db, dataset, DEFAULT_LABEL)
    place_column_labels(db, catalog.find_entry(db, recording_id), recording.weak_labels)
