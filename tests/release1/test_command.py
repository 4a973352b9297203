"""The command, used as a script written against release 1 uses it. Never change this file."""

import csv
import io
import json
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import HTTPCookieProcessor, build_opener

import pytest
from distributed import LocalCluster

import extract_engine

COLUMNS = "recording,label,start,end,start_time,end_time,status,confidence"
WALK = "recordings/walk.csv"
ODD = (
    "recordings/odd.zip --table odd.csv --separator semicolon --decimal comma --encoding cp1252 "
    "--skip-lines 1 --channel y --channel température --label-column phase --time-column day "
    "--date-order dmy"
)


def rows(text):
    assert text.startswith(COLUMNS)
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--length 45:80 --count 6",
        "--length 0.45:0.8s --method paper --random-state 2",
        "--pattern results/pattern --method auto",
        "--labels results/audacity",
        "--time-column none --rate 100 --channel x --length 0.45:0.8s",
    ],
)
def test_propose_writes_the_label_csv(labeler, flags):
    found = rows(labeler(f"propose {WALK} {flags}"))
    assert len(found) >= 2
    assert {(row["recording"], row["status"]) for row in found} == {("walk.csv", "proposed")}


@pytest.mark.parametrize(
    "flags",
    [
        "--example 100:160 --example 3.3:3.9s",
        "--labels own.csv --labels-status accepted --labels-unit samples",
    ],
)
def test_examples_come_back_accepted(labeler, flags):
    Path("own.csv").write_text("from,to,label\n100,160,step\n330,390,step\n")
    assert labeler(f"propose {WALK} {flags} --label step --output out.csv") == ""
    assert [line for line in Path("out.csv").read_text().splitlines() if "accepted" in line] == [
        "walk.csv,step,100,160,51.00,51.60,accepted,1.0",
        "walk.csv,step,330,390,53.30,53.90,accepted,1.0",
    ]


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("csv", "walk.labels.csv"),
        ("audacity", "walk.audacity.txt"),
        ("raven", "walk.selections.txt"),
        ("bids", "walk_events.tsv"),
        ("label-studio", "walk.label-studio.json"),
        ("label-studio-config", "walk.label-studio.xml"),
        ("edge-impulse", "walk.labels"),
        ("label-column", "walk.labelled.csv"),
        ("instances", "walk.instances.npz"),
    ],
)
def test_each_format_has_its_file_name(labeler, key, name):
    labeler(f"propose {WALK} --example 100:160 --label step --format {key} -o out/")
    assert Path("out", name).read_bytes()[:4] == Path("results", key).read_bytes()[:4]


def test_a_folder_is_done_on_cores_or_a_cluster_and_resumed(labeler):
    Path("in/day").mkdir(parents=True)
    shutil.copy(WALK, "in")
    shutil.copy("recordings/run.csv", "in/day")
    line = "propose in --length 45:80 --method paper"
    labeler(f"{line} -o cores/ --jobs 1")
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        labeler(f"{line} -o cluster/ --scheduler {cluster.scheduler_address}")
    for name in ("walk.labels.csv", "day/run.labels.csv"):
        assert rows(Path("cores", name).read_text()) == rows(Path("cluster", name).read_text())
    Path("cores/walk.labels.csv").write_text("left alone")
    labeler(f"{line} -o cores/")
    assert Path("cores/walk.labels.csv").read_text() == "left alone"


def test_inspect(labeler):
    assert "température" in labeler(f"inspect {ODD}")
    report = json.loads(labeler(f"inspect {WALK} --time-unit ms --json"))
    assert (report["version"], report["format"], report["samples"]) == (1, "text", 1400)
    assert (report["channels"], report["rate"]) == (["x", "y"], pytest.approx(100_000))
    assert [(own["name"], own["role"]) for own in report["columns"]] == [
        ("time", "time"),
        ("x", "channel"),
        ("y", "channel"),
    ]
    assert (report["options"]["time_unit"], report["tables"], report["warnings"]) == ("ms", [], [])


def test_evaluate(labeler):
    Path("half.csv").write_text("start,end\n100,160\n330,390\n520,580\n")
    assert "Work left" in labeler("evaluate half.csv results/csv")
    report = json.loads(
        labeler(f"evaluate half.csv results/raven --recording {WALK} --time-unit s --json")
    )
    assert (report["version"], report["work_left"]) == (1, 0.5)
    expected = {"matched": 3, "proposed": 3, "true": 6, "precision": 1, "recall": 0.5, "f1": 2 / 3}
    for rule in ("IoU 0.5", "IoU 0.75"):
        assert {key: report["scores"][rule][key] for key in expected} == pytest.approx(expected)


def test_the_exit_statuses(labeler):
    assert labeler("--version").startswith("extract-labeler ")
    assert "propose" in labeler("--help")
    assert labeler("propose absent.csv", status=1) == ""
    assert labeler(f"propose {WALK} --method other", status=2) == ""


def test_a_backup_is_served_at_the_lasting_addresses(labeler, monkeypatch):
    labeler("backup copy --workspace workspace")
    monkeypatch.setenv("EXTRACT_LABELER_TOKEN", "secret")
    app = Path(extract_engine.__file__).parents[1] / "app.py"
    flags = ["--host", "127.0.0.1", "--port", "0", "--workspace", "copy", "--no-browser"]
    known = json.loads(Path("exports/facts.json").read_bytes())["ids"]["walk.csv"]
    with subprocess.Popen([sys.executable, app, WALK, *flags], stdout=subprocess.PIPE) as server:
        try:
            address = server.stdout.readline().decode().split()[-1]
            root, _, rest = address.partition("/recordings/")
            assert rest == f"{known}?token=secret"
            browser = build_opener(HTTPCookieProcessor())
            with pytest.raises(HTTPError, match="401"):
                browser.open(root)
            for page in (address, f"{root}/"):
                with browser.open(page) as reply:
                    assert b"Extract Labeler" in reply.read()
        finally:
            server.kill()
