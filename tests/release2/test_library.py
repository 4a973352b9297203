"""The library, used as a program written against release 2 uses it. Never change this file."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

from extract_engine import (
    InputError,
    Label,
    Region,
    extract,
    labels_from_frame,
    labels_to_frame,
    read_labels,
    read_pattern,
    read_recording,
    write_labels,
    write_pattern,
)
from tests.release1.test_library import STEPS, bounds, finds_steps

NOTED = [
    Label("step", 0, 450, "reviewed"),
    Label("step", 100, 160, "accepted", 1.0, note='=slow, "é"\nagain', unsure=True),
    Label("step", 330, 390, "accepted", 1.0, band=(2, 9)),
]
OTHER_TOOLS = {
    "ELAN text": "leg\t\t00:00:01.000\t00:00:01.600\tstep\n",
    "BORIS": "Time,Subject,Behavior,Status\n1.0,a,step,START\n1.6,a,step,STOP\n",
    "BORIS aggregated": "Subject,Behavior,Behavior type,Start (s),Stop (s)\na,step,STATE,1.0,1.6\n",
    "MNE text": "# MNE-Annotations\n# onset, duration, description\n1.0,0.6,step\n",
    "MNE CSV": "onset,duration,description\n1970-01-01 00:00:01,0.6,step\n",
    "BirdNET": "1.0\t1.6\tAvis una_step\t0.5\n",
}


@pytest.fixture
def walk():
    return read_recording("recordings/walk.csv")


@pytest.fixture
def values():
    return np.loadtxt("recordings/values.txt")


def test_a_label_has_a_note_a_flag_and_a_band():
    plain = Label("a", 1, 5, "reviewed")
    assert (plain.note, plain.unsure, plain.band, plain.is_instance) == ("", False, None, False)
    assert plain == Label("a", 1, 5, "reviewed", band=(1, 2))
    assert plain != Label("a", 1, 5, "reviewed", note="b")
    assert plain != Label("a", 1, 5, "reviewed", unsure=True)


@pytest.mark.parametrize("suffix", ["h5", "tdms", "feather", "xdf", "json", "jsonl", "hea", "c3d"])
def test_each_new_format_is_read(values, suffix):
    recording = read_recording(f"recordings/trial.{suffix}")
    np.testing.assert_allclose(recording.values[:, :2], values, atol=1e-3)
    assert recording.channels[:2] == (["heel x", "heel y"] if suffix == "c3d" else ["a", "b"])
    assert recording.rate == pytest.approx(20)
    marks = {"xdf": [Label("go", 10, 10)], "hea": [Label("N", 5, 5), Label("V", 30, 30)]}
    assert recording.weak_labels == marks.get(suffix, [])


def test_an_archive_of_sensors_is_one_recording(values):
    np.testing.assert_allclose(read_recording("recordings/sensors.zip").values, values)


@pytest.mark.parametrize("name", ["tone.mp3", "tone.m4a", "calls.wav"])
def test_a_sound_is_read_as_a_waveform_or_as_mfccs(name):
    waveform = read_recording(f"recordings/{name}", audio="waveform")
    assert (waveform.rate, waveform.values.shape[1]) == (8000 if "wav" in name else 16_000, 1)
    frames = read_recording(f"recordings/{name}", audio="mfcc")
    assert (frames.rate, len(frames.channels)) == (100, 13)


def test_each_new_reading_option(values):
    recording = read_recording(
        "recordings/long.csv",
        names_line=2,
        first_line=4,
        time_column="sec",
        fraction_column="ms",
        split_column="sensor",
        unused=["spare"],
    )
    np.testing.assert_allclose(recording.values, values)
    assert recording.rate == pytest.approx(20)


def test_nothing_is_proposed_in_reviewed_time(walk):
    result = extract(walk, examples=STEPS[:2], reviewed=[(0, 700)])
    assert [own for own in bounds(result.regions) if own[0] < 700] == STEPS[:2]
    assert len(result.regions) > 2


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_seed_is_an_example(walk, method):
    for seed in (STEPS[0], Region(*STEPS[0])):
        result = extract(walk, seed=seed, method=method)
        assert Region(*STEPS[0], 1.0) in result.regions
        assert finds_steps(result)


def test_a_waveform_is_searched_in_a_band():
    sound = read_recording("recordings/calls.wav", audio="waveform")
    found = bounds(extract(sound, examples=[(1600, 3200)], band=(500, 2500)).regions)
    assert (1600, 3200) in found
    assert any(start < middle < end for start, end in found for middle in (6400, 11_200, 15_200))


def test_a_pattern_of_version_2_is_used_grown_and_saved(walk):
    path, run = "results/walk.pattern.json", read_recording("recordings/run.csv")
    assert json.loads(Path(path).read_bytes())["version"] == 2
    pattern = read_pattern(path)
    assert len(pattern.weights) == len(pattern.channels) == len(pattern.shapes) > 0
    assert finds_steps(extract(run, pattern=path))
    grown = extract(run, examples=STEPS, reviewed=[(0, 1400)], pattern=pattern).pattern
    for own in (pattern, grown):
        write_pattern(own, "new.json")
        assert finds_steps(extract(walk, pattern="new.json"))


@pytest.mark.parametrize(("library", "module"), [("polars", pl), ("pandas", pd)])
def test_frames_go_in_and_out(walk, library, module):
    samples = module.read_csv("recordings/walk.csv")
    assert finds_steps(extract(samples, examples=STEPS[:1]))
    for recording in (walk, samples):
        table = labels_to_frame(labels=NOTED, recording=recording, name="w.csv", library=library)
        assert isinstance(table, module.DataFrame)
        assert list(table.columns)[:4] == ["recording", "label", "start", "end"]
        assert (list(table["recording"]), list(table["end"])) == (["w.csv"] * 3, [450, 160, 390])
        assert labels_from_frame(frame=table, recording=recording, name="w.csv") == NOTED
    assert isinstance(labels_to_frame(NOTED, walk), pl.DataFrame)
    own = module.DataFrame({"from": [1], "to": [2]})
    (label,) = labels_from_frame(own, walk, status="accepted", unit="seconds")
    assert (label.start, label.end, label.status) == (100, 200, "accepted")


def test_the_label_csv_has_notes_flags_bands_and_reviewed_time(walk):
    found = read_labels("results/noted.csv", walk, name="walk.csv").labels
    assert (found, [label.band for label in found]) == (NOTED, [None, None, (2, 9)])
    write_labels("new", NOTED, walk, name="walk.csv")
    assert Path("new").read_bytes() == Path("results/noted.csv").read_bytes()


@pytest.mark.parametrize("key", ["elan", "textgrid"])
def test_tiers_are_read_and_written_as_before(walk, key):
    found = read_labels(f"results/{key}", walk, status="accepted")
    assert {(label.label, label.status) for label in found.labels} == {("step", "accepted")}
    assert (bounds(found.labels), found.format) == (STEPS, key)
    write_labels("new", found.labels, walk, name="walk.csv", format=key)
    assert Path("new").read_bytes() == Path("results", key).read_bytes()


@pytest.mark.parametrize("key", ["audacity", "raven"])
def test_a_band_goes_out_and_comes_back(walk, key):
    write_labels("new", NOTED, walk, format=key)
    assert [label.band for label in read_labels("new", walk).labels] == [None, (2, 9)]


@pytest.mark.parametrize("tool", OTHER_TOOLS)
def test_other_tools_labels_are_read(tool):
    Path("theirs").write_text(OTHER_TOOLS[tool])
    recording = read_recording("recordings/walk.csv", time_column="none", rate=100)
    (label,) = read_labels("theirs", recording).labels
    assert (label.label, label.start, label.end) == ("step", 100, 160)


def test_background_windows_lie_in_reviewed_time(walk):
    write_labels("new", NOTED, walk, format="instances-background")
    with np.load("new") as arrays:
        places = list(zip(arrays["starts"], arrays["ends"], arrays["labels"], strict=True))
        assert arrays["is_instance"].tolist() == [name == "step" for *_, name in places]
        assert arrays["values"].shape[1:] == (60, 2)
    assert [(start, end) for start, end, name in places if name == "step"] == STEPS[:2]
    windows = [(start, end) for start, end, name in places if name == "background"]
    assert 1 <= len(windows) <= 2
    for start, end in windows:
        assert end <= 450
        assert not any(start < b and a < end for a, b in STEPS)


def test_bad_input_raises_an_input_error(walk):
    for call in (
        lambda: read_recording("recordings/calls.wav", audio="other"),
        lambda: extract(walk, band=(2, 9)),
        lambda: extract(walk, seed=(90, 10)),
        lambda: extract(walk, reviewed=[(90, 10)]),
        lambda: labels_from_frame("no frame", walk),
        lambda: labels_to_frame([Label("a", 0, 9999)], walk),
    ):
        with pytest.raises(InputError):
            call()
