import errno
import io
import os
import sqlite3
from contextlib import closing

import pytest

from extract_engine import InputError
from extract_engine.storage import catalog, files, labels
from extract_engine.storage.backup import back_up
from extract_engine.storage.database import DATABASE_NAME, RECORDINGS_FOLDER, Workspace
from extract_engine.storage.errors import NotFoundError, StorageError
from extract_engine.storage.regions import StoredRegion
from extract_engine.workspace.exports import export
from tests.stocked import LIFTS, first_label, outline, plant, stored


def names(workspace, **options):
    with workspace.reading() as db:
        return [summary.name for summary in catalog.summaries(db, **options)]


def test_a_workspace_of_a_later_release_is_refused_untouched(tmp_path):
    Workspace(tmp_path).close()
    with closing(sqlite3.connect(tmp_path / DATABASE_NAME)) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="version 99"):
        Workspace(tmp_path)


@pytest.mark.parametrize("name", ["../../up.csv", "..\\..\\up.csv", "/etc/up.csv"])
def test_an_uploaded_name_is_never_a_path(workspace, tmp_path, name):
    assert plant(workspace, name=name).name == "up.csv"
    assert not list(tmp_path.rglob("up.csv"))


def test_recordings_keep_different_names(workspace):
    first, _ = plant(workspace), plant(workspace)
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
    files.tidy(workspace)
    with pytest.raises(NotFoundError):
        bench.entry(entry.id)
    with workspace.writing() as db:
        catalog.restore(db, entry.id)
    assert outline(workspace, bench.entry(entry.id)) == [(0, 100, "accepted")]

    with workspace.writing() as db:
        catalog.delete(db, entry.id)
    monkeypatch.setattr(files, "DAY", -1)
    files.tidy(workspace)
    assert names(workspace, deleted=True) == []
    assert not workspace.recording_folder(entry.id).exists()


def test_a_deleted_label_takes_its_regions_and_brings_them_back(workspace):
    entry = plant(workspace, [(0, 100, "accepted")])
    first = first_label(workspace, entry)
    with pytest.raises(InputError, match="only label"), workspace.writing() as db:
        labels.delete_label(db, entry.dataset, first.id)
    with workspace.writing() as db:
        assert labels.label_named(db, entry.dataset, "other").colour != first.colour
        labels.delete_label(db, entry.dataset, first.id)
    assert stored(workspace, entry) == []
    with workspace.writing() as db:
        labels.restore_label(db, entry.dataset, first.id)
    assert outline(workspace, entry) == [(0, 100, "accepted")]


def test_recordings_share_labels_only_if_they_share_channels(workspace):
    first, twin, stranger = (plant(workspace, content=each) for each in (LIFTS, LIFTS, None))
    renamed = first_label(workspace, first)._replace(name="lift")
    with workspace.writing() as db:
        labels.change_label(db, first.dataset, renamed)
    assert [first_label(workspace, each).name for each in (twin, stranger)] == ["lift", "event"]


def test_a_full_database_refuses_an_edit_whole_and_takes_it_later(workspace, edit, monkeypatch):
    entry, connect = plant(workspace, [(0, 1, "accepted")]), workspace._connect
    label = first_label(workspace, entry).id
    many = [(None, StoredRegion(f"r{n}", label, n, n + 1, "accepted")) for n in range(1, 2000)]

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


@pytest.mark.parametrize("files_that_fit", [0, 1, 3])
def test_a_full_disk_refuses_an_upload_and_leaves_nothing(bench, monkeypatch, files_that_fit):
    room = iter(range(files_that_fit))

    def fsync(_descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(StorageError, match="No space left"):
        bench.take_file(io.BytesIO(LIFTS), "lifts.csv")
    assert names(bench.workspace) == []
    assert not any((bench.workspace.folder / RECORDINGS_FOLDER).iterdir())


def test_a_backup_of_a_workspace_in_use_has_all_that_was_saved(workspace, tmp_path):
    entry = plant(workspace, [(0, 100, "accepted")])
    with workspace.writing() as db:
        catalog.rename(db, entry.id, "not yet saved")
        back_up(workspace.folder, tmp_path / "copy")
    with closing(Workspace(tmp_path / "copy")) as copy:
        assert b"lifts.csv,event,0,100," in export(copy, None, "csv", "kept").data
    with pytest.raises(InputError, match="already exists"):
        back_up(workspace.folder, tmp_path / "copy")
