"""From frames to labels, and from an export to a classifier."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

from extract_engine import (
    InputError,
    Label,
    Recording,
    extract,
    labels_from_frame,
    labels_to_frame,
    write_labels,
)
from extract_engine.core.inputs import as_recording

STARTS = range(100, 1400, 200)
STEPS = [Label("step", start, start + 50, "accepted") for start in STARTS]
TIMES = pd.date_range("2024-03-05", periods=1500, freq="10ms")


def walk(seed=0):
    values = np.random.default_rng(seed).normal(0, 0.05, 1500)
    for start in STARTS:
        values[start : start + 50] += np.sin(np.linspace(0, 2 * np.pi, 50))
    return values


FRAMES = {
    "index": pd.DataFrame({"x": walk()}, TIMES.tz_localize("Asia/Kolkata")),
    "series": pd.Series(walk(), TIMES - TIMES[0], name="x"),
    "text": pd.DataFrame({"Timestamp": TIMES.astype(str), "x": walk()}),
    "numbers": pd.DataFrame({"x": walk(), "time (ms)": np.arange(1500) * 10}),
    "polars": pl.DataFrame({"when": TIMES.to_numpy(), "x": walk()}),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_a_frames_time_is_its_clock_and_no_channel(kind):
    recording = as_recording(FRAMES[kind])
    assert_array_equal(recording.values, walk()[:, None])
    assert (recording.rate, recording.channels) == (100, ["0" if kind == "series" else "x"])


def test_a_frame_with_no_time_keeps_every_column_and_row():
    frame = pd.DataFrame({"T": [20, 20, 21, 20], "state": [*"abab"]}, index=[9, 3, 5, 1])
    recording = as_recording(frame)
    assert (recording.channels, recording.rate) == (["T", "state"], None)
    assert_array_equal(recording.values, [[20, 0], [20, 1], [21, 0], [20, 1]])


def test_extract_takes_a_frame():
    regions = extract(FRAMES["polars"], examples=[(100, 150)]).regions
    assert [region.start for region in regions] == pytest.approx(list(STARTS), abs=3)


@pytest.mark.parametrize("library", ["polars", "pandas"])
def test_labels_survive_a_frame(library):
    labels = [
        Label("'=NA", 5, 9, count=2, note="a,\nb", unsure=True),
        Label("NA", 0, 900, "reviewed"),
        Label("0", 100, 150, "proposed", 0.25),
    ]
    frame = labels_to_frame(labels, FRAMES["polars"], library=library)
    assert frame["start_time"][2].startswith("2024-03-05T00:00:01.000")
    assert labels_from_frame(frame, FRAMES["polars"]) == labels


@pytest.mark.parametrize("times", [TIMES, TIMES - TIMES[0]])
def test_a_frame_may_give_its_labels_in_time(times):
    frame = pd.DataFrame({"start": times[[100]], "end": times[[150]], "activity": ["step"]})
    assert labels_from_frame(frame, FRAMES["text"], status="accepted") == STEPS[:1]
    with pytest.raises(InputError, match="start and end"):
        labels_from_frame(frame[["activity"]], FRAMES["text"])


def export(path, labels, seed=0):
    recording = Recording(walk(seed)[:, None], ["x"], 100.0)
    write_labels(path, labels, recording, name=f"walk{seed}.csv", format="instances-background")
    return np.load(path)


def test_background_comes_only_from_what_was_reviewed_for_every_label(tmp_path):
    assert export(tmp_path / "file", STEPS)["is_instance"].all()
    reviewed = [Label("step", 0, 500, "reviewed"), Label("hop", 150, 900, "reviewed")]
    arrays = export(tmp_path / "file", [*STEPS, *reviewed, Label("hop", 360, 420)])
    assert arrays["starts"][~arrays["is_instance"]].tolist() == [150, 200, 250, 420]
    assert (arrays["labels"][-1], arrays["recordings"][-1]) == ("background", "walk0.csv")


def test_the_example_in_the_docs_trains_a_classifier(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[3] / "docs" / "label-files.md").read_text(encoding="utf-8")
    [example] = (
        own for own in re.findall(r"```python\n(.*?)```", manual, re.S) if "sklearn" in own
    )
    monkeypatch.chdir(tmp_path)
    for seed in range(3):
        export(f"walk{seed}.windows.npz", [*STEPS, Label("step", 0, 1500, "reviewed")], seed)
    exec(example, names := {})
    assert (len(names["scores"]), min(names["scores"])) == (3, 1)
    assert names["model"].classes_.tolist() == ["background", "step"]
