"""Taking a file in, and reading it again with other options."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from sqlite3 import Connection
from typing import IO, Any, NamedTuple

import numpy as np

from ...core.recording import Recording
from ...errors import InputError
from ...formats.recordings.options import NO_COLUMN, AmbiguousFileError
from ...formats.recordings.preview import fingerprint
from ...formats.recordings.reader import open_recording
from ...formats.recordings.report import Opened
from ...storage import catalog, history, searches
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.disk import copy_stream, move_in, remove
from ...storage.errors import LimitError, LostFilesError, NotFoundError
from ...storage.files import (
    ARRIVING,
    NAME,
    ORIGINAL,
    SIGNAL_PREFIX,
    load_recording,
    original_path,
    scratch_folder,
    store_name,
    store_signal,
)
from ...storage.housekeeping import remove_old_signals
from ...storage.labels import label_for_guesses, read_labels
from ...storage.regions import new_id, read_regions
from ...storage.settings import FileReading, Settings
from ...storage.studies import find_study
from ..arranging import follow_study
from .choices import HEADER, checked, keeping_audio
from .label_files import FROM_COLUMN, is_sheets_own, place_column_labels
from .membership import study_for

# Stored with a sound, since one that is stored without it was read as MFCCs.
FIRST_OPTIONS = {"audio": "waveform"}


class _Arrival(NamedTuple):
    id: str
    path: str
    study: str | None
    reading: FileReading
    opened: Opened | None
    signal: str


@contextmanager
def received(workspace: Workspace, stream: IO[bytes]) -> Iterator[Path]:
    """The stream as a file, which is removed again unless `add_recording` takes it."""
    with scratch_folder(workspace) as folder:
        copy_stream(stream, folder / ORIGINAL)
        yield folder / ORIGINAL


def add_recording(
    workspace: Workspace,
    upload: Path,
    name: str,
    options: Mapping[str, Any] | None = None,
    study: str | None = None,
    *,
    opened: Opened | None = None,
) -> str:
    """Returns its id. A file that cannot be read is kept with the reason: options may mend it.

    Within a `study`, the name keeps its folders. Without one, the file finds a study like it.
    A file that was written from memory comes with `opened`, and is not read.
    """
    recording_id, name = upload.parent.name, name.replace("\\", "/")
    folders, _, file_name = name.rpartition("/")
    path = catalog.check_name(file_name)
    if study:
        parts = [part for part in folders.split("/") if part.strip(". ")]
        path = catalog.check_name("/".join([*parts, path]), catalog.LONGEST_PATH)
    store_name(upload.parent, path)
    (upload.parent / ARRIVING).write_text(study or "")
    if opened is None:
        reading, opened = _read(upload, FIRST_OPTIONS if options is None else options)
    else:
        reading = FileReading(options=dict(options or {}), report=asdict(opened.report))
    signal = _store(upload.parent, opened) if opened else ""
    folder = workspace.recording_folder(recording_id)
    try:
        with workspace.writing() as db:
            move_in(upload.parent, folder)
            _enter(workspace, db, _Arrival(recording_id, path, study, reading, opened, signal))
    except (InputError, OSError):
        remove(folder)  # the upload is refused, so the annotator still has the file
        raise
    with suppress(OSError):
        (folder / ARRIVING).unlink()
    return recording_id


def take_in_again(workspace: Workspace, recording_id: str) -> None:
    """Enter a recording that has a folder but is not in the database. It keeps its address."""
    folder, study = workspace.recording_folder(recording_id), None
    path = f"recovered-{recording_id}"
    with suppress(OSError, ValueError):
        path = catalog.check_name((folder / NAME).read_text("utf-8"), catalog.LONGEST_PATH)
    with suppress(OSError, ValueError), workspace.reading() as db:
        study = find_study(db, (folder / ARRIVING).read_text()).id
    reading, opened = _read(folder / ORIGINAL, FIRST_OPTIONS)
    with scratch_folder(workspace) as scratch:
        signal = _store(scratch, opened) if opened else ""
        with workspace.writing() as db:
            if recording_id in catalog.signals(db):  # another window was quicker
                return
            if signal:
                move_in(scratch / signal, folder / signal)
            _enter(workspace, db, _Arrival(recording_id, path, study, reading, opened, signal))
        (folder / ARRIVING).unlink(missing_ok=True)


def read_again(
    workspace: Workspace, recording_id: str, options: Mapping[str, Any], *, may_copy: bool = True
) -> str:
    """Returns the id of the result.

    Regions count samples, so when other samples would come under the annotator's own regions, the
    result is a new recording and this one stays as it is.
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
    is_same = _has_same_samples(workspace, entry, opened.recording)
    with scratch_folder(workspace) as scratch:
        signal = _store(scratch, opened)
        with workspace.writing() as db:
            in_place = is_same or not own_regions(db, recording_id)
            if in_place:
                if not is_same:
                    _start_afresh(workspace, db, entry, opened.recording)
                _adopt(db, recording_id, opened, reading, signal)
                move_in(scratch / signal, path.parent / signal)
    if in_place:
        with workspace.writing() as db:  # so that no newer signal is on its way in
            remove_old_signals(workspace, recording_id, catalog.find_entry(db, recording_id).signal)
        return recording_id
    if not may_copy:
        raise InputError("It stays as it was, since other samples would come under your regions.")
    with path.open("rb") as file, received(workspace, file) as copy:
        return add_recording(workspace, copy, entry.path, options, entry.study)


def own_regions(db: Connection, recording_id: str) -> int:
    """How many there are that a reading of the file, or the study's sheet, cannot bring back."""
    regions = read_regions(db, recording_id).values()
    return sum(
        not (own.is_open or own.id.startswith(FROM_COLUMN) or is_sheets_own(own)) for own in regions
    )


def _has_same_samples(workspace: Workspace, entry: Entry, new: Recording) -> bool:
    """Whether the rows are the same, in the same order: a channel that varies is as it was."""

    def fingerprints(recording: Recording) -> Iterator[bytes]:
        for column in recording.values.T:
            known = np.nan_to_num(np.ascontiguousarray(column, float))
            if np.ptp(known):
                yield hashlib.sha256(known.data).digest()

    if len(new.values) != entry.samples:
        return False
    try:
        before = set(fingerprints(load_recording(workspace, entry)))
    except LostFilesError:
        return True
    return not before or not before.isdisjoint(fingerprints(new))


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


def _enter(workspace: Workspace, db: Connection, arrival: _Arrival) -> None:
    recording_id, path, study, reading, opened, signal = arrival
    channels = opened.recording.channels if opened else ()
    if not study:
        study = study_for(workspace, db, path, channels)
    elif not db.execute("SELECT 1 FROM studies WHERE id = ?", (study,)).fetchone():
        raise NotFoundError("This study is not in the workspace.")
    catalog.add_entry(db, recording_id, study, path, reading)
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


def _start_afresh(workspace: Workspace, db: Connection, entry: Entry, new: Recording) -> None:
    """A file that came alone and could not be read has yet to find a study like it."""
    db.execute("DELETE FROM regions WHERE recording = ?", (entry.id,))
    history.forget(db, entry.id)
    settings = Settings(first_revision=catalog.next_revision(db, entry.id))
    study, name = find_study(db, entry.study), entry.name
    if not entry.signal and study.origin == "files" and not read_labels(db, study.id):
        study = find_study(db, study_for(workspace, db, name, new.channels))
        name = catalog.unused_name(db, study.id, name)
    catalog.update_entry(
        db, entry.id, settings=settings.model_dump_json(), study=study.id, name=name, sheet=""
    )


def _adopt(
    db: Connection, recording_id: str, opened: Opened, reading: FileReading, signal: str
) -> None:
    entry, recording = catalog.find_entry(db, recording_id), opened.recording
    follow_study(db, entry, recording)
    catalog.update_entry(
        db,
        recording_id,
        reading=reading.model_dump_json(),
        settings=entry.settings.model_dump_json(),
        signal=signal,
        samples=len(recording.values),
    )
    place_column_labels(db, catalog.find_entry(db, recording_id), recording.weak_labels)
    if not read_labels(db, entry.study):
        label_for_guesses(db, entry.study)
    searches.ask(db, recording_id)
