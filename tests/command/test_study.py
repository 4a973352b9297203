import csv
import io
from pathlib import Path

import pytest
from distributed import LocalCluster

from extract_engine import Label, extract_all, read_recording

NAMES = ["S1/walk.csv", "S2/walk.csv", "S3/walk.csv"]
SHEET = (
    "Gait study\n\nsubject;file;activity;repetitions;start;end\n"
    "S1;walk;lift;;100;135\nS2;walk;lift;5;;\nS3;walk;lift;5;;\n"
)
COMMAND = ("propose", "in", "--labels", "in/sheet.csv", "--labels-status", "accepted")


@pytest.fixture
def steps(write_walk, tmp_path):
    steps = [write_walk(f"in/{name}", seed) for seed, name in enumerate(NAMES)]
    (tmp_path / "in/sheet.csv").write_text(SHEET)
    return steps[0]


def test_a_sheet_gives_what_the_library_gives(command, steps, in_this_process):
    run = command(*COMMAND)
    recordings = {name: read_recording(f"in/{name}") for name in NAMES}
    labels = {name: [Label("lift", 0, 1400, count=5)] for name in NAMES}
    found = extract_all(recordings, labels | {NAMES[0]: [Label("lift", 100, 135, "accepted")]})
    assert (run.status, in_this_process) == (0, NAMES)
    for name in NAMES:
        regions = run.regions(recording=name, label="lift")
        assert regions == [(own.start, own.end) for own in found[name]]
        assert [end for _, end in regions] == pytest.approx([own + 35 for own, _ in steps], abs=6)


def test_processes_and_a_cluster_learn_the_same_past_a_bad_teacher(command, steps):
    Path("in/S3/walk.csv").write_text("nothing here\n")
    here = command(*COMMAND, "--jobs", "2")
    with LocalCluster(n_workers=1, processes=False, dashboard_address="127.0.0.1:0") as cluster:
        there = command(*COMMAND, "--scheduler", cluster.scheduler_address)
    assert (here.status, here.out) == (there.status, there.out)
    assert (here.status, here.err.count("error: S3/walk.csv")) == (1, 1)
    assert max(end - start for start, end in here.regions(recording="S2/walk.csv")) < 45


def test_a_changed_example_redoes_the_recordings_that_it_teaches(
    command, steps, write_walk, in_this_process
):
    def redone(sheet):
        in_this_process.clear()
        Path("in/sheet.csv").write_text(sheet + "S4;walk;hop;5;;\n")
        assert command(*COMMAND, "-o", "out").status == 0
        return in_this_process

    write_walk("in/S4/walk.csv")
    assert redone(SHEET) == [*NAMES, "S4/walk.csv"]
    assert redone(SHEET) == []
    first = (result := Path("out/S2/walk.labels.csv")).read_text()
    result.unlink()
    assert (redone(SHEET), result.read_text()) == (["S2/walk.csv"], first)
    assert redone(SHEET.replace("135", "160")) == NAMES
    rows = csv.DictReader(io.StringIO(result.read_text()))
    assert min(int(row["end"]) - int(row["start"]) for row in rows) > 50


def test_one_subjects_folder_gets_only_its_own_rows(command, steps):
    run = command("propose", "in/S2", *COMMAND[2:])
    assert (run.status, len(run.regions(label="lift", status="proposed"))) == (0, 5)
    assert not run.regions(status="accepted")


def test_rows_and_files_with_no_partner_are_told(command, steps, in_this_process):
    Path("in/sheet.csv").write_text("file,label,count\nS1/walk,step,40\nS9/walk,a,5\nwalk,b,5\n")
    run = command(*COMMAND)
    assert "Line 3: there is no recording 'S9/walk'" in run.err
    assert "Line 4: it is not clear whether 'walk' means S1/walk.csv or S2/walk.csv" in run.err
    assert "No rows for 2 recordings" in run.err
    assert "where about 40 were expected" in run.err
    assert {row["label"] for row in run.rows} == {"step", "event"}
    Path("in/sheet.csv").write_text("file,label\nS1/walk,step\nS2/walk,hop\nS3/walk,hop\n")
    assert {row["recording"] for row in command(*COMMAND, "--label", "step").rows} == {NAMES[0]}
    assert "no recording the label 'jump'" in command(*COMMAND, "--label", "jump").err
    Path("in/sheet.csv").write_text("recording,start,end,status\nwalk,100,160,accepted\n")
    assert "'walk' may be S1/walk.csv or S2/walk.csv" in command(*COMMAND).err
    Path("in/sheet.csv").write_text("file,label,count\nS9/walk,a,5\n")
    assert "names none of the recordings" in command(*COMMAND).err
