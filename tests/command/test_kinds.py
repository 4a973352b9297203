import json
from pathlib import Path

import numpy as np
import pytest

from tests.states.test_states import day


def write_day(name, seed=0):
    values, truth = day(seed=seed)
    Path(name).parent.mkdir(exist_ok=True)
    table = np.column_stack((np.arange(len(values)) / 100, values))
    np.savetxt(name, table, "%.3f", ",", header="time,x,y,z", comments="")
    return truth


@pytest.mark.parametrize(
    "rows",
    [
        "recording,label,start,end,status\n"
        "a.csv,step,100,160,accepted\na.csv,top,122,122,accepted\nb.csv,,0,250,excluded\n",
        "recording,label,start_time,end_time,status\n"
        "a.csv,step,51,51.6,accepted\na.csv,top,51.22,51.22,accepted\nb.csv,,50,52.5,excluded\n",
    ],
)
def test_parts_are_taught_through_a_study_and_keep_out_of_excluded_time(
    command, write_walk, in_this_process, rows
):
    steps = write_walk("study/a.csv")
    write_walk("study/b.csv", seed=1)
    Path("known.csv").write_text(rows)
    for more in ([], ["--label", "top"]):
        run = command("propose", "study", "--labels", "known.csv", *more)
        assert len(run.regions(recording="b.csv", label="step")) == 4
        tops = np.array(run.regions(recording="b.csv", label="top"))
        assert np.abs(tops - [[start + 22] for start, _ in steps[1:]]).max() <= 1


def test_rows_with_no_length_are_points_when_accepted(command, write_walk):
    steps = write_walk()
    Path("known.csv").write_text("label,start,end\ntop,122,122\n")
    run = command("propose", "walk.csv", "--labels", "known.csv", "--labels-status", "accepted")
    assert run.regions() == [(start + 22, start + 22) for start, _ in steps]


def test_states_with_an_epoch_and_a_run_that_resumes(command, in_this_process):
    truth = write_day("study/a.csv")
    write_day("study/b.csv", seed=1)
    rows = "".join(f"a.csv,{own.label},{own.start},{own.end},accepted\n" for own in truth[:3])
    Path("known.csv").write_text("recording,label,start,end,status\n" + rows)
    arguments = "propose", "study", "--labels", "known.csv", "--states", "rest,walk,lie"
    run = command(*arguments, "--epoch", "1s", "--gaps", "no")
    assert [row["label"] for row in run.rows] == [own.label for own in truth] * 2
    assert all(start % 100 == 0 for start, _ in run.regions(status="proposed"))
    in_this_process.clear()
    for more in ([], [], ["--epoch", "50"]):
        command(*arguments, "-o", "out/", *more)
    assert in_this_process == ["a.csv", "b.csv"] * 2
    assert "'sit' has no accepted bout" in command(*arguments, "--states", "sit").err
    assert "--epoch is for states" in command("propose", "study/a.csv", "--epoch", "9").err
    assert command(*arguments, "--epoch", "0").status == 2


def scores(command, labels, truth, *more):
    for name, rows in (("labels.csv", labels), ("truth.csv", truth)):
        Path(name).write_text("label,start,end,status\n" + rows.replace(" ", "\n"))
    run = command("evaluate", "labels.csv", "truth.csv", "--json", *more)
    if run.status:
        return run.err
    report = json.loads(run.out)["scores"]
    return {rule: (own["matched"], own["proposed"], own["true"]) for rule, own in report.items()}


def test_evaluate_scores_points_within_a_tolerance(command):
    labels = "r,14,14,proposed r,19,19,proposed r,50,50,proposed beat,0,30,proposed"
    truth = "r,10,10, r,15,15, r,58,58, beat,0,30,"
    assert scores(command, labels, truth) == {
        "IoU 0.5": (1, 1, 1),
        "IoU 0.75": (1, 1, 1),
        "within tolerance": (2, 3, 3),
    }
    assert scores(command, labels, truth, "--tolerance", "8")["within tolerance"] == (3, 3, 3)
    assert "in samples, or --recording" in scores(command, labels, truth, "--tolerance", "8ms")
    assert scores(command, "r,1.03,1.03,", "r,1.0,1.0,", "--tolerance", "20ms") == {
        "within tolerance": (0, 1, 1)
    }


def test_evaluate_scores_states_by_time_without_the_excluded(command):
    labels, truth = "a,0,70, b,70,100,", "a,0,50, b,50,100,"
    assert scores(command, labels, truth, "--states", "a,b") == {"same state": (80, 100, 100)}
    assert "Time right 0.800" in command("evaluate", "labels.csv", "truth.csv", "--states=a,b").out
    truth += " ,45,70,excluded"
    assert scores(command, labels, truth, "--states", "a,b") == {"same state": (75, 75, 75)}
    assert "Kappa      1.000" in command("evaluate", "labels.csv", "truth.csv", "--states=a,b").out
    assert "No label is called 'c'" in scores(command, labels, truth, "--states", "c")
