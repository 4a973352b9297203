import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from extract_engine.formats.labels.catalogue import EXPORT_FORMATS
from extract_engine.workspace import exports
from extract_engine.workspace.intake import uploads
from tests.stocked import LIFTS, files_in, plant

REGIONS = [(0, 90, "accepted"), (100, 200, "proposed", 0.5), (250, 300, "rejected")]
EXPORT = ("export", "--workspace", "workspace")


@pytest.fixture
def entry(workspace):
    return plant(workspace, REGIONS, content=LIFTS)


@pytest.mark.parametrize(("selection", "count"), [("kept", 2), ("accepted", 1), ("everything", 3)])
def test_the_labels_go_to_standard_output_while_a_write_is_under_way(
    command, workspace, entry, selection, count
):
    with workspace.writing() as db:
        db.execute("DELETE FROM regions")
        run = command(*EXPORT, "--selection", selection)
    assert (run.status, run.err) == (0, "")
    assert run.regions() == [region[:2] for region in REGIONS[:count]]


@pytest.mark.parametrize("key", [key for key in EXPORT_FORMATS if key != "instances"])
def test_a_folder_gets_what_the_app_would_download(command, workspace, entry, key):
    assert command(*EXPORT, "--format", key, "-o", "out/").status == 0
    file = exports.export(workspace, None, key, "kept")
    assert files_in(Path("out")) == {Path(file.name): file.data}


def test_a_recording_whose_files_are_lost_still_gives_its_labels(command, workspace, entry):
    for name in ("a.csv", "b.csv"):
        plant(workspace, REGIONS, name=name)
    shutil.rmtree(workspace.recording_folder(entry.id))
    run = command(*EXPORT)
    assert (run.status, "lifts.csv has its labels without times" in run.err) == (1, True)
    assert run.regions(recording="lifts.csv", start_time="") == [(0, 90), (100, 200)]
    assert run.regions(recording="a.csv", start_time="0.000") == [(0, 90)]

    run = command(*EXPORT, "--format", "bids", "-o", "all.zip")
    assert (run.status, "lifts.csv is left out" in run.err) == (1, True)
    with zipfile.ZipFile("all.zip") as archive:
        assert archive.namelist() == ["a_events.tsv", "b_events.tsv"]
    run = command("backup", "copy", "--workspace", "workspace")
    assert (run.status, "lifts.csv is not whole" in run.err) == (1, True)


def test_a_recording_that_a_format_cannot_hold_does_not_block_the_rest(command, workspace, entry):
    timeless = plant(workspace, REGIONS, name="timeless.csv")
    uploads.read_again(workspace, timeless.id, {"time_column": "none"})
    run = command(*EXPORT, "--format", "audacity")
    assert (run.status, "timeless.csv is left out" in run.err) == (1, True)
    assert run.out.startswith("0.000000\t1.800000\tevent\n")


def test_a_file_that_is_read_again_meanwhile_is_not_taken_for_lost(
    command, workspace, entry, monkeypatch
):
    def load(reader, seen, real=exports.load_recording):
        if seen.signal == entry.signal:
            uploads.read_again(workspace, entry.id, {"rate": 50})
        return real(reader, seen)

    monkeypatch.setattr(exports, "load_recording", load)
    assert command(*EXPORT).status == 0


def test_no_workspace_is_made_or_overwritten_and_no_terminal_garbled(command, entry, monkeypatch):
    assert "no workspace" in command("export", "--workspace", "absent").err
    assert not Path("absent").exists()
    assert "part of the workspace" in command(*EXPORT, "-o", "workspace/workspace.sqlite").err
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "is not text" in command(*EXPORT, "--format", "instances").err
