import errno
import io
import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest

from extract_engine import InputError
from extract_engine.storage import catalog, disk, housekeeping, labels
from extract_engine.storage.backup import back_up
from extract_engine.storage.database import DATABASE_NAME, RECORDINGS_FOLDER, Workspace
from extract_engine.storage.errors import NotFoundError, StorageError
from extract_engine.storage.regions import StoredRegion
from extract_engine.workspace.workbench import Workbench
from tests.stocked import LIFTS, first_label, outline, own_channels, plant, stored


def names(workspace, **options):
    with workspace.reading() as db:
        return [
            each.name for each in (catalog.deleted(db, 9) if options else catalog.read_entries(db))
        ]


def test_a_workspace_of_a_later_release_is_refused_untouched(tmp_path):
    Workspace(tmp_path).close()
    with closing(sqlite3.connect(tmp_path / DATABASE_NAME)) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="version 99"):
        Workspace(tmp_path)


@pytest.mark.parametrize("name", ["../../up.csv", "..\\..\\up.csv", "/etc/up.csv"])
def test_an_uploaded_name_is_never_a_path(workspace, tmp_path, name):
    assert plant(workspace, content=LIFTS, name=name).name == "up.csv"
    assert not list(tmp_path.rglob("up.csv"))


def test_recordings_keep_different_names(workspace):
    first, _ = (plant(workspace, content=LIFTS) for _ in range(2))
    assert names(workspace) == ["lifts.csv", "lifts (2).csv"]
    with pytest.raises(InputError, match="already"), workspace.writing() as db:
        catalog.rename(db, first.id, "lifts (2).csv")


def test_a_file_named_at_start_is_added_once(bench, tmp_path):
    path = tmp_path / "lifts.csv"
    path.write_bytes(LIFTS)
    assert bench.open_file(path) == bench.open_file(path)


def test_a_deleted_recording_comes_back_until_the_bin_is_emptied(bench, workspace, monkeypatch):
    entry = plant(workspace, [(0, 100, "accepted")])
    with workspace.writing() as db:
        catalog.delete(db, entry.id)
    housekeeping.tidy(workspace)
    with pytest.raises(NotFoundError):
        bench.entry(entry.id)
    with workspace.writing() as db:
        catalog.restore(db, entry.id)
    assert outline(workspace, bench.entry(entry.id)) == [(0, 100, "accepted")]

    with workspace.writing() as db:
        catalog.delete(db, entry.id)
    monkeypatch.setattr(housekeeping, "DAY", -1)
    housekeeping.tidy(workspace)
    assert names(workspace, deleted=True) == []
    assert not workspace.recording_folder(entry.id).exists()


def test_a_deleted_label_takes_its_regions_and_brings_them_back(workspace):
    entry = plant(workspace, [(0, 100, "accepted")])
    first = first_label(workspace, entry)
    with pytest.raises(InputError, match="only label"), workspace.writing() as db:
        labels.delete_label(db, entry.study, first.id)
    with workspace.writing() as db:
        assert labels.label_named(db, entry.study, "other").colour != first.colour
        labels.delete_label(db, entry.study, first.id)
    assert stored(workspace, entry) == []
    with workspace.writing() as db:
        labels.restore_label(db, entry.study, first.id)
    assert outline(workspace, entry) == [(0, 100, "accepted")]


def test_recordings_share_labels_if_most_of_their_channels_are_the_same(workspace):
    header, *rows = LIFTS.splitlines()
    spare = b"\n".join([header + b",battery", *(row + b",3.7" for row in rows)])
    first, twin, stranger = (
        plant(workspace, content=own) for own in (LIFTS, spare, own_channels())
    )
    renamed = first_label(workspace, first)._replace(name="lift")
    with workspace.writing() as db:
        labels.change_label(db, first.study, renamed)
    assert [first_label(workspace, each).name for each in (twin, stranger)] == ["lift", "event"]


def test_a_full_database_refuses_an_edit_whole_and_takes_it_later(workspace, edit, monkeypatch):
    entry, connect = plant(workspace, [(0, 1, "accepted")]), workspace._connect
    label = first_label(workspace, entry).id
    many = [(None, StoredRegion(f"r{n}", label, n, n + 1)) for n in range(1, 2000)]

    def cramped():
        db = connect()
        db.execute("PRAGMA max_page_count = 1")
        return db

    with monkeypatch.context() as patch:
        patch.setattr(workspace, "_connect", cramped)
        with pytest.raises(StorageError, match="full"):
            edit(entry, *many, id="large")
    assert len(stored(workspace, entry)) == 1
    edit(entry, *many, id="large")
    assert len(stored(workspace, entry)) == 2000


@pytest.mark.parametrize("files_that_fit", [0, 1, 3, 6, 8])
def test_a_full_disk_refuses_an_upload_and_leaves_nothing(bench, monkeypatch, files_that_fit):
    room = iter(range(files_that_fit))

    def fsync(_descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(StorageError, match="No space left"):
        bench.take_file(io.BytesIO(LIFTS), "lifts.csv")
    assert names(bench.workspace) == []
    assert not list(bench.workspace.folder.glob("*/*"))


@pytest.mark.parametrize("failing", ["folder", "database"])
def test_a_full_disk_at_start_is_named_as_such(tmp_path, monkeypatch, failing):
    def no_space(*_, **__):
        if failing == "folder":
            raise OSError(errno.ENOSPC, "No space left on device")
        error = sqlite3.OperationalError("disk I/O error")
        error.sqlite_errorname = "SQLITE_IOERR_SHMSIZE"
        raise error

    monkeypatch.setattr(
        *((Path, "mkdir") if failing == "folder" else (sqlite3, "connect")), no_space
    )
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    with pytest.raises(InputError, match="is full"):
        Workbench(tmp_path)


def test_a_damaged_database_is_named_as_such_and_left_alone(tmp_path):
    (tmp_path / DATABASE_NAME).write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="is damaged"):
        Workbench(tmp_path)
    assert (tmp_path / DATABASE_NAME).read_bytes() == b"not a database" * 100


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot sync a folder")
def test_every_file_and_folder_of_a_recording_and_a_backup_is_synced(
    workspace, tmp_path, monkeypatch
):
    synced = set()
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.add(os.fstat(descriptor).st_ino))
    plant(workspace)
    back_up(workspace.folder, tmp_path / "copy")
    for folder in (workspace.folder / RECORDINGS_FOLDER, tmp_path / "copy"):
        assert {path.stat().st_ino for path in [folder, *folder.rglob("*")]} <= synced


def test_macos_is_asked_to_empty_the_drives_cache(workspace, tmp_path, monkeypatch):
    asked = []
    fcntl = SimpleNamespace(F_FULLFSYNC=51, fcntl=lambda _, request: asked.append(request))
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "fcntl", fcntl)
        patch.setattr(sys, "platform", "darwin")
        disk.copy_stream(io.BytesIO(b"1"), tmp_path / "file")
    assert asked == [51]
    with workspace.writing() as db:
        assert db.execute("PRAGMA fullfsync").fetchone() == (1,)
