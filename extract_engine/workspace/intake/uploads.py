"""Taking a file in, and reading it again with other options."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from sqlite3 import Connection
from typing import IO, Any

from ...core.labels import DEFAULT_LABEL
from ...errors import InputError
from ...formats.labels import importing
from ...formats.labels.importing import LabelImport
from ...formats.recordings.options import NO_COLUMN, AmbiguousFileError
from ...formats.recordings.preview import fingerprint
from ...formats.recordings.reader import open_recording
from ...formats.recordings.report import Opened
from ...storage import catalog, history
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.disk import copy_stream, move_in, remove
from ...storage.errors import LimitError, LostFilesError, StorageError
from ...storage.files import (
    NAME,
    ORIGINAL,
    SIGNAL_PREFIX,
    load_recording,
    original_path,
    scratch_folder,
    store_name,
    store_signal,
)
from ...storage.housekeeping import tidy
from ...storage.labels import dataset_of, label_named, read_labels
from ...storage.regions import UNREVIEWED, new_id, read_regions
from ...storage.settings import ChannelSettings, FileReading, Settings
from .choices import HEADER, checked, keeping_audio
from .label_files import place_column_labels

# Stored with a sound, since one that is stored without it was read as MFCCs.
FIRST_OPTIONS = {"audio": "waveform"}


@contextmanager
def received(workspace: Workspace, stream: IO[bytes]) -> Iterator[Path]:
    """The stream as a file, which is removed again unless `add_recording` takes it."""
    with scratch_folder(workspace) as folder:
        copy_stream(stream, folder / ORIGINAL)
        yield folder / ORIGINAL


def add_recording(
    workspace: Workspace, upload: Path, name: str, options: Mapping[str, Any] | None = None
) -> str:
    """Returns its id. A file that cannot be read is kept with the reason: options may mend it."""
    recording_id = upload.parent.name
    file_name = catalog.check_name(name.replace("\\", "/").rpartition("/")[2])
    store_name(upload.parent, file_name)
    reading, opened = _read(upload, FIRST_OPTIONS if options is None else options)
    signal = _store(upload.parent, opened) if opened else ""
    folder = workspace.recording_folder(recording_id)
    try:
        with workspace.writing() as db:
            move_in(upload.parent, folder)
            _enter(db, recording_id, file_name, reading, opened, signal)
    except (StorageError, OSError):
        remove(folder)  # the upload is refused, so the annotator still has the file
        raise
    return recording_id


def take_in_again(workspace: Workspace, recording_id: str) -> None:
    """Enter a recording that has a folder but is not in the database. It keeps its address."""
    folder, file_name = workspace.recording_folder(recording_id), f"recovered-{recording_id}"
    with suppress(OSError, ValueError):
        file_name = catalog.check_name((folder / NAME).read_text(encoding="utf-8"))
    reading, opened = _read(folder / ORIGINAL, FIRST_OPTIONS)
    with scratch_folder(workspace) as scratch:
        signal = _store(scratch, opened) if opened else ""
        with workspace.writing() as db:
            if recording_id in catalog.signals(db):  # another window was quicker
                return
            if signal:
                move_in(scratch / signal, folder / signal)
            _enter(db, recording_id, file_name, reading, opened, signal)


def read_again(workspace: Workspace, recording_id: str, options: Mapping[str, Any]) -> str:
    """Returns the id of the result.

    Regions count samples, so when the number of samples changes under the annotator's own
    regions, the result is a new recording and this one stays as it is.
    """
    path = original_path(workspace, recording_id)
    with workspace.reading() as db:
        entry = catalog.find_entry(db, recording_id)
    if not path.is_file():
        raise LostFilesError(f"{path} is missing. Put a copy of {entry.file_name} there.")
    options = keeping_audio(entry, options) if entry.signal else {**FIRST_OPTIONS, **options}
    reading, opened = _read(path, options)
    if opened is None:
        if entry.signal:
            raise InputError(reading.problem)
        with workspace.writing() as db:
            catalog.update_entry(db, recording_id, reading=reading.model_dump_json())
        return recording_id
    with scratch_folder(workspace) as scratch:
        signal = _store(scratch, opened)
        with workspace.writing() as db:
            resized = len(opened.recording.values) != entry.samples
            in_place = not (resized and _has_own_regions(db, recording_id))
            if in_place:
                _adopt(db, recording_id, opened, reading, signal)
                move_in(scratch / signal, path.parent / signal)
    if in_place:
        tidy(workspace)
        return recording_id
    with path.open("rb") as file, received(workspace, file) as copy:
        return add_recording(workspace, copy, entry.file_name, options)


def read_label_file(
    workspace: Workspace, entry: Entry, stream: IO[bytes], status: Any, unit: Any
) -> LabelImport:
    """The reader checks `status` and `unit`."""
    recording = load_recording(workspace, entry)
    with received(workspace, stream) as path:
        return importing.read_labels(path, recording, name=entry.name, status=status, unit=unit)


def _read(path: Path, options: Mapping[str, Any]) -> tuple[FileReading, Opened | None]:
    read_options = checked(options)
    others = {name: value for name, value in options.items() if name != "audio"}
    try:
        opened = open_recording(path, read_options)
    except AmbiguousFileError as error:
        question = (error.option, list(error.choices))
        return FileReading(options=others, problem=str(error), question=question), None
    except InputError as error:
        return FileReading(options=others, problem=str(error)), None
    if opened.report.format != "audio":
        options = others
    is_mended = bool(others)  # "audio" says nothing about a file's layout
    report = asdict(opened.report) | ({HEADER: fingerprint(path)} if is_mended else {})
    return FileReading(options=dict(options), report=report), opened


def _store(folder: Path, opened: Opened) -> str:
    signal = SIGNAL_PREFIX + new_id()
    store_signal(folder / signal, opened.recording)
    return signal


def _enter(
    db: Connection,
    recording_id: str,
    file_name: str,
    reading: FileReading,
    opened: Opened | None,
    signal: str,
) -> None:
    catalog.add_entry(db, recording_id, file_name, reading)
    if opened is None:
        return
    db.execute("SAVEPOINT unread")
    try:
        _adopt(db, recording_id, opened, reading, signal)
    except LimitError as error:
        db.execute("ROLLBACK TO unread")
        problem = f"Its label column cannot be used. {error} Or set the label column to “none”."
        question = ("label_column", [NO_COLUMN])
        unread = FileReading(options=reading.options, problem=problem, question=question)
        catalog.update_entry(db, recording_id, reading=unread.model_dump_json())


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
