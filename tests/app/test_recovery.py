"""Stopping, starting twice, and what the page offers when part of the workspace is lost."""

import shutil
import sys

import pytest
from playwright.sync_api import expect

from extract_engine import InputError
from extract_engine.storage.database import DATABASE_NAME, WorkspaceReader
from extract_engine.storage.files import signal_folder
from extract_engine.workspace.workbench import Workbench
from tests.app.driving import read_csv
from tests.stocked import outline, plant


def test_a_recording_that_the_database_lost_is_offered_and_taken_in(editor, workspace):
    entry = plant(workspace, name="lost.csv")
    with workspace.writing() as db:
        db.execute("DELETE FROM recordings WHERE id = ?", (entry.id,))
    expect(editor.visit().page.locator("#strays")).to_contain_text("1 recording that")
    editor.page.get_by_text("Take the recordings in again").click()
    editor.page.wait_for_url(f"**/recordings/{entry.id}")
    expect(editor.page.locator("#recording-list")).to_contain_text("lost.csv")
    editor.page.go_back()
    expect(editor.page.locator("#drop-zone")).to_be_visible()
    expect(editor.page.locator("#strays")).to_be_hidden()


def test_a_recording_with_lost_files_gives_its_labels_and_is_mended(editor_with, workspace):
    entry = plant(workspace, [(10, 90, "accepted")], name="damaged.csv")
    shutil.rmtree(signal_folder(workspace, entry))
    editor = editor_with((100, 200, "accepted"), name="whole.csv")
    assert {"damaged.csv", "whole.csv"} <= {r["recording"] for r in editor.export("All recordings")}
    editor.expect_message("damaged.csv has its labels without times")

    editor.visit(f"/recordings/{entry.id}")
    with editor.page.expect_download() as download:
        editor.page.get_by_text("Export its labels").click()
    assert [(row["start"], row["end"]) for row in read_csv(download.value)] == [("10", "90")]
    editor.page.get_by_text("Read the file again").click()
    expect(editor.page.locator("#lanes")).to_be_visible()
    assert editor.bounds("accepted") == [(10, 90)]


def test_a_second_server_names_the_first(server):
    with pytest.raises(InputError, match=server.url):
        Workbench(server.workspace)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_after_sigterm_the_database_file_alone_has_everything(server, workspace, tmp_path):
    entry = plant(workspace, [(10, 90, "accepted")])
    server.process.terminate()
    server.process.communicate(timeout=60)
    status = server.process.returncode
    shutil.copy(server.workspace / DATABASE_NAME, tmp_path)
    server.start()
    assert status == 0
    assert outline(WorkspaceReader(tmp_path), entry) == [(10, 90, "accepted")]
