"""The command, used as a script written against release 2 uses it. Never change this file."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import pytest

import extract_engine
from tests.release1.test_command import WALK, rows


def accepted(found):
    return [(int(row["start"]), int(row["end"])) for row in found if row["status"] == "accepted"]


@pytest.mark.parametrize(
    ("flags", "examples"),
    [
        (f"{WALK} --seed 100:160", [(100, 160)]),
        (f"{WALK} --seed 1:1.6s --example 330:390", [(100, 160), (330, 390)]),
        (f"{WALK} --pattern results/walk.pattern.json", []),
        (f"{WALK} --labels results/elan", []),
        (
            "recordings/calls.wav --audio waveform --band 500:2500 --example 0.2:0.4s",
            [(1600, 3200)],
        ),
    ],
)
def test_propose_takes_each_new_hint(labeler, flags, examples):
    found = rows(labeler(f"propose {flags}"))
    assert accepted(found) == examples
    assert len(found) > len(examples)


def test_propose_keeps_notes_and_leaves_reviewed_time_alone(labeler):
    Path("own.csv").write_text(
        "label,start,end,status,note,unsure\n"
        "step,0,700,reviewed,,\nstep,100,160,accepted,slow,true\nstep,330,390,accepted,,\n"
    )
    first, second, *others = rows(labeler(f"propose {WALK} --labels own.csv"))
    assert accepted([first, second]) == [(100, 160), (330, 390)]
    assert (first["note"], first["unsure"]) == ("slow", "true")
    assert min(int(row["start"]) for row in others) >= 700


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("elan", "walk.eaf"),
        ("textgrid", "walk.TextGrid"),
        ("instances-background", "walk.windows.npz"),
    ],
)
def test_each_new_format_has_its_file_name(labeler, key, name):
    labeler(f"propose {WALK} --labels results/noted.csv --format {key} -o out/")
    start = b"PK" if name.endswith(".npz") else Path("results", key).read_bytes()[:4]
    assert Path("out", name).read_bytes().startswith(start)


def test_each_new_reading_flag(labeler):
    flags = "--names-line 2 --first-line 4 --time-column sec --fraction-column ms"
    flags += " --split-column sensor --unused spare"
    report = json.loads(labeler(f"inspect recordings/long.csv {flags} --json"))
    assert (report["samples"], len(report["channels"])) == (40, 2)
    assert report["rate"] == pytest.approx(20)
    given = {"names_line": 2, "first_line": 4, "fraction_column": "ms", "split_column": "sensor"}
    given |= {"unused": ["spare"]}
    assert {option: report["options"][option] for option in given} == given


def test_evaluate_takes_folders_and_gives_kappa_and_edges(labeler):
    for side, name, end in (("mine", "walk.labels.csv", 150), ("truth", "walk.truth.csv", 160)):
        Path(side, "a").mkdir(parents=True)
        Path(side, "a", name).write_text(f"start,end\n100,{end}\n330,{end + 230}\n")
    assert "Kappa" in labeler("evaluate mine truth")
    report = json.loads(labeler("evaluate mine truth --json"))
    assert (report["version"], report["scores"]["IoU 0.5"]["f1"]) == (1, 1)
    assert report["edge_differences"] == {"start": 0, "end": 10, "unit": "samples"}
    chance = (100 * 120 + 190 * 170) / 290**2
    assert report["kappa"] == pytest.approx((270 / 290 - chance) / (1 - chance))


def test_export_writes_to_the_output_a_file_or_a_folder(labeler):
    text = labeler("export --workspace workspace")
    assert {row["status"] for row in rows(text)} == {"accepted", "proposed"}
    assert labeler("export --workspace workspace --format csv --output kept.csv") == ""
    labeler("export --workspace workspace --selection kept -o out/")
    for path in (Path("kept.csv"), *Path("out").iterdir()):
        assert rows(path.read_text(encoding="utf-8")) == rows(text)
    assert labeler("export --workspace absent", status=1) == ""
    assert labeler("export --workspace workspace --selection other", status=2) == ""


def test_a_record_and_the_workspace_are_served_at_the_lasting_addresses(monkeypatch):
    monkeypatch.delenv("EXTRACT_LABELER_TOKEN", raising=False)
    app = Path(extract_engine.__file__).parents[1] / "app.py"
    flags = ["--port", "0", "--workspace", shutil.copytree("workspace", "copy"), "--no-browser"]
    known = json.loads(Path("exports/facts.json").read_bytes())["ids"]["calls.wav"]
    line = [sys.executable, app, "recordings/trial.hea", *flags]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as server:
        try:
            address = server.stdout.readline().decode().split()[-1]
            root, _, added = address.partition("/recordings/")
            assert added
            for page in (address, f"{root}/recordings/{known}", f"{root}/"):
                with urlopen(page) as reply:
                    assert b"Extract Labeler" in reply.read()
        finally:
            server.kill()
