import csv
import io
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from extract_engine import read_labels, read_recording
from extract_engine.formats.labels.catalogue import EXPORT_FORMATS
from extract_engine.storage.files import load_signal, original_path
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


@pytest.mark.skipif(sys.platform != "linux", reason="counts the open files in /proc")
@pytest.mark.parametrize("key", ["csv", "elan", "label-studio-project", "instances-background"])
def test_many_recordings_are_not_all_open_at_once(command, workspace, monkeypatch, key):
    import resource

    for number in range(20):
        plant(workspace, REGIONS, name=f"{number}.csv")
    monkeypatch.setattr(exports, "MOST_HELD", 1)
    load_signal.cache_clear()
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    used = [int(own.name) for own in Path("/proc/self/fd").iterdir()]
    free = [number for number in range(max(used) + 40) if number not in used]
    resource.setrlimit(resource.RLIMIT_NOFILE, (free[30], limits[1]))
    try:
        run = command(*EXPORT, "--format", key, "-o", "all")
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert (run.status, run.err) == (0, "")
    if key == "instances-background":
        with zipfile.ZipFile("all") as archive:
            assert len(np.load(io.BytesIO(archive.read("19.windows.npz")))["values"]) == 2
    else:
        assert (b"19.eaf" if key == "elan" else b"19.csv") in Path("all").read_bytes()


def test_what_a_format_cannot_hold_is_a_warning(command, workspace):
    plant(workspace, [(0, 90, "accepted"), (10, 20, "proposed")], name="both.csv")
    run = command(*EXPORT, "--format", "label-column")
    assert (run.status, "warning: This format has one label for a sample" in run.err) == (0, True)


def test_measurements_are_added_and_the_file_still_reads_back(command, workspace, entry):
    channel = LIFTS.partition(b"\n")[0].decode().split(",")[1]
    run = command(*EXPORT, "--measure", channel, "absent", "-o", "measured.csv")
    assert (run.status, "no channel of numbers called 'absent'" in run.err) == (0, True)
    rows = list(csv.DictReader(Path("measured.csv").read_text().splitlines()))
    assert [(own["duration_s"], own["interval_s"]) for own in rows] == [("1.8", ""), ("2.0", "2.0")]
    recording = read_recording(original_path(workspace, entry.id))
    assert float(rows[0][f"min_of_{channel}"]) == pytest.approx(recording.values[:90, 0].min())
    back = read_labels("measured.csv", recording).labels
    assert [(own.start, own.end) for own in back] == [(0, 90), (100, 200)]


def test_the_summary_has_each_recording_and_the_study(command, workspace, entry):
    plant(workspace, REGIONS[:1], name="other.csv", beside=entry)
    rows = csv.DictReader(command(*EXPORT, "--summary").out.splitlines())
    assert {own["recording"]: (own["count"], own["duration_s_mean"]) for own in rows} == {
        "lifts.csv": ("2", "1.9"),
        "other.csv": ("1", "1.8"),
        "(all)": ("3", "1.86666667"),
    }
    assert "Only the label CSV" in command(*EXPORT, "--measure", "--format", "bids").err
