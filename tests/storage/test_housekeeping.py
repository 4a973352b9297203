import os
import shutil
import time
from contextlib import closing

import pytest

from extract_engine import InputError
from extract_engine.storage import catalog, housekeeping
from extract_engine.storage.database import DATABASE_NAME, Workspace, WorkspaceReader
from extract_engine.storage.files import NAME, SCRATCH_FOLDER, original_path
from extract_engine.workspace.intake import uploads
from extract_engine.workspace.workbench import Workbench
from tests.stocked import LIFTS, files_in, outline, plant


@pytest.mark.parametrize("database", ["missing", "empty", "older"])
def test_originals_outlive_their_database_and_can_be_taken_in_again(tmp_path, database):
    Workspace(tmp_path).close()
    path = tmp_path / DATABASE_NAME
    older = path.read_bytes()
    with closing(Workspace(tmp_path)) as workspace:
        named, nameless = (plant(workspace, content=LIFTS) for _ in range(2))
    (workspace.recording_folder(nameless.id) / NAME).unlink()
    path.unlink()
    if database != "missing":
        path.write_bytes(older if database == "older" else b"")
    for folder in tmp_path.glob("recordings/*"):
        os.utime(folder, (0, 0))
    before = files_in(tmp_path / "recordings")

    with closing(Workbench(tmp_path)) as bench:
        assert files_in(tmp_path / "recordings") == before
        assert "2 recordings" in housekeeping.describe_strays(bench.workspace)
        assert set(bench.take_in_strays()) == {named.id, nameless.id}
        assert bench.entry(named.id).name == "lifts.csv"
        assert len(bench.recording(nameless.id).values) == nameless.samples
        assert housekeeping.describe_strays(bench.workspace) == ""


def test_a_log_without_its_database_is_kept(tmp_path):
    (tmp_path / f"{DATABASE_NAME}-wal").write_bytes(b"every edit")
    Workspace(tmp_path).close()
    assert [path.read_bytes() for path in tmp_path.glob("found-*")] == [b"every edit"]


def test_the_database_file_alone_soon_has_every_edit(tmp_path, monkeypatch):
    def in_the_file_alone():
        shutil.copy(tmp_path / "live" / DATABASE_NAME, tmp_path)
        try:
            return outline(WorkspaceReader(tmp_path), entry)
        except InputError:  # copied in the middle of a checkpoint
            return None

    monkeypatch.setattr(housekeeping, "CHECKPOINT_SECONDS", 0.01)
    with closing(Workbench(tmp_path / "live")) as bench:
        entry = plant(bench.workspace, [(0, 100, "accepted")])
        for _ in range(200):
            if in_the_file_alone():
                break
            time.sleep(0.05)
        assert in_the_file_alone() == [(0, 100, "accepted")]


def test_what_a_killed_upload_left_goes_at_the_next_start(tmp_path):
    with closing(Workspace(tmp_path)) as workspace, (tmp_path / "file").open("w+b") as file:
        with uploads.received(workspace, file) as upload:
            shutil.copytree(upload.parent, tmp_path / "left")
        (tmp_path / "left").rename(upload.parent)
    Workbench(tmp_path).close()
    assert not any((tmp_path / SCRATCH_FOLDER).iterdir())
    assert not any((tmp_path / "recordings").iterdir())


def test_files_that_cannot_be_removed_yet_go_later(workspace, monkeypatch):
    reread, binned = plant(workspace), plant(workspace)
    with workspace.writing() as db:
        catalog.update_entry(db, binned.id, deleted_at=0)
    unwanted = [
        workspace.recording_folder(reread.id) / reread.signal,
        workspace.recording_folder(binned.id),
    ]
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "rmtree", lambda *_, **__: None)  # as Windows with a mapped file
        uploads.read_again(workspace, reread.id, {"rate": 50})
    assert all(folder.exists() for folder in unwanted)
    assert housekeeping.strays(workspace) == []
    housekeeping.tidy(workspace)
    assert not any(folder.exists() for folder in unwanted)
    assert original_path(workspace, reread.id).exists()


def test_a_second_server_is_pointed_to_the_first_until_that_ends(tmp_path):
    with closing(Workbench(tmp_path)) as first:
        first.lock.announce("http://127.0.0.1:8123/")
        with pytest.raises(InputError, match=r"already running.*:8123/"):
            Workbench(tmp_path)
    Workbench(tmp_path).close()
