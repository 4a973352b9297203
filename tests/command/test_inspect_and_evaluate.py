import json
from pathlib import Path

import pytest

LABELS = (
    "recording,label,start,end,start_time,end_time,status,confidence\n"
    "walk.csv,event,100,200,1.0,2.0,accepted,1.0\n"
    "walk.csv,event,300,360,3.0,3.6,proposed,0.8\n"
    "walk.csv,event,700,800,7.0,8.0,proposed,0.3\n"
    "walk.csv,event,500,600,5.0,6.0,rejected,\n"
    "walk.csv,event,0,900,0.0,9.0,weak,\n"
)


def test_inspect_shows_the_reading_and_takes_options(command):
    Path("a.csv").write_text("#;t (ms);x;y\x1b[2J\n1;20;1,5;3\n2;10;;4\n3;0;2,5;9\n")
    words = " ".join(command("inspect", "a.csv").out.split())
    for fact in ("Samples 3", "Rate 100 Hz", "x channel 1 missing", "a counter", "reversed"):
        assert fact in words
    assert "\x1b" not in words
    report = json.loads(command("inspect", "a.csv", "--json", "--time-unit=s", "--channel=x").out)
    assert (report["rate"], report["channels"]) == (0.1, ["x"])


def test_a_question_names_the_flag_that_answers_it(command):
    Path("a.csv").write_text("day,a\n01/02/2024,7\n01/03/2024,2\n")
    run = command("inspect", "a.csv")
    assert (run.status, "line 2" in run.err, "--date-order" in run.err) == (1, True, True)


def evaluated(command, truth, *more, labels=LABELS):
    Path("labels.csv").write_text(labels)
    Path("truth.csv").write_text(truth)
    return command("evaluate", "labels.csv", "truth.csv", *more)


@pytest.mark.parametrize(
    ("truth", "more"),
    [
        ("start,end,label\n100,200,step\n300,400,step\n", []),
        ("start,end\n1.00,2.00\n3.00,4.00\n", []),
        ("1.0\t2.0\tstep\n3.0\t4.0\tstep\n", []),
        ("start_time,end_time\n51,52\n53,54\n", ["--recording", "walk.csv"]),
    ],
)
def test_evaluate_in_any_unit(command, write_walk, truth, more):
    write_walk()
    report = json.loads(evaluated(command, truth, "--json", *more).out)
    loose, strict = report["scores"].values()
    assert (loose["precision"], loose["recall"], loose["f1"], strict["f1"]) == (2 / 3, 1, 0.8, 0.4)
    assert report["work_left"] == 0.5  # one edge to move and one proposal to delete, of four edges


def test_evaluate_against_marks(command):
    out = evaluated(command, "start,end\n150,150\n550,550\n").out
    assert " ".join(out.splitlines()[1].split()) == "holds a mark 1 3 2 0.333 0.500 0.400"


def test_evaluate_keeps_recordings_and_labels_apart(command):
    header = "recording,label,start,end\n"
    truth = header + "a,hop,0,10\na,step,20,30\nb,hop,40,50\n"
    labels = header + "a,hop,0,10\na,hop,20,30\na,hop,40,50\n"
    report = json.loads(evaluated(command, truth, "--json", labels=labels).out)
    assert report["scores"]["IoU 0.5"]["matched"] == 1


def test_evaluate_asks_for_the_recording_when_units_differ(command):
    run = evaluated(command, "start,end\n1.5,2.5\n", labels="start,end\n150,250\n")
    assert (run.status, "--recording" in run.err) == (1, True)


@pytest.mark.parametrize(("scale", "unit"), [(1, "samples"), (0.01, "seconds")])
def test_evaluate_gives_edge_differences_and_kappa(command, scale, unit):
    def table(*regions):
        return "start,end\n" + "".join(f"{start * scale},{end * scale}\n" for start, end in regions)

    labels, truth = table((0, 100), (300, 400)), table((0, 120), (310, 400))
    report = json.loads(evaluated(command, truth, "--json", labels=labels).out)
    assert report["edge_differences"] == {"start": 5 * scale, "end": 10 * scale, "unit": unit}
    assert report["kappa"] == pytest.approx(0.85)  # 370 of 400 agree, and half would by chance
    assert "Kappa      0.850" in evaluated(command, truth, labels=labels).out


def test_evaluate_pairs_the_files_of_folders_by_name(command, write_walk):
    write_walk("true/a.csv")  # a recording beside its truth is passed over
    files = {
        "true/a.truth.csv": 0,
        "true/b.truth.csv": 50,
        "mine/a.labels.csv": 0,
        "mine/c.csv": 50,
    }
    Path("mine").mkdir()
    for name, start in files.items():
        Path(name).write_text(f"start,end\n{start},{start + 20}\n")
    run = command("evaluate", "mine", "true", "--json")
    scores = json.loads(run.out)["scores"]["IoU 0.5"]
    assert (scores["matched"], scores["proposed"], scores["true"]) == (1, 1, 2)
    assert "no truth: c." in run.err
    assert "no labels: b." in run.err

    Path("all.csv").write_text("recording,start,end\na.csv,0,20\nb.wav,50,70\n")
    assert json.loads(command("evaluate", "all.csv", "true", "--json").out)["work_left"] == 0
    Path("mine/a.csv").write_text("start,end\n1,9\n")
    assert "twice" in command("evaluate", "mine", "true").err
