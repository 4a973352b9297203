"""Sounds as waveforms, and their labels' times and bands in and out."""

import json
from pathlib import Path

import numpy as np
import pytest

from extract_engine import (
    InputError,
    Label,
    labels_from_frame,
    labels_to_frame,
    read_labels,
    read_recording,
    write_labels,
)
from tests.sounds import opened

REPORTED = Path(__file__).parents[3] / "shared" / "hard-files" / "reported"
FORMATS = "csv", "audacity", "raven", "bids", "elan", "textgrid", "label-studio", "edge-impulse"
NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (40_000, 2)).astype(np.float32)
LABELS = [
    Label("call", 1237, 2711, "accepted", band=(1500.5, 9000)),
    Label("buzz", 20_001, 39_999, "accepted"),
]


def written(folder, recording, key, labels=LABELS):
    write_labels(folder / "labels", labels, recording, name="sound.wav", format=key)
    return folder / "labels"


def test_a_waveform_holds_the_sounds_own_samples(tmp_path):
    recording = opened(tmp_path, NOISE, 44_100)
    assert (recording.rate, recording.channels) == (44_100, ["channel 1", "channel 2"])
    assert (recording.values.dtype, recording.warnings) == (np.float32, [])
    np.testing.assert_array_equal(recording.values, NOISE)
    assert read_recording(tmp_path / "sound.wav").rate == 100
    for options in ({"channels": ["channel 2"]}, {"unused": ["channel 1"]}):
        np.testing.assert_array_equal(opened(tmp_path, NOISE, **options).values, NOISE[:, 1:])
    with pytest.raises(InputError, match="no channel 'left'"):
        opened(tmp_path, NOISE, channels=["left"])


@pytest.mark.parametrize("rate", [44_100, 500_000, 2_000_000])
@pytest.mark.parametrize("key", [*FORMATS, "label-column"])
def test_times_survive_to_the_sample(tmp_path, key, rate):
    recording = opened(tmp_path, NOISE, rate)
    labels = read_labels(written(tmp_path, recording, key), recording).labels
    assert [(own.start, own.end) for own in labels] == [(1237, 2711), (20_001, 39_999)]


def test_an_edge_that_was_moved_in_elan_stays_moved(tmp_path):
    recording = opened(tmp_path, NOISE, 100_000)
    path = written(tmp_path, recording, "elan")
    path.write_text(path.read_text().replace('TIME_VALUE="12"', 'TIME_VALUE="10"'))
    first = read_labels(path, recording).labels[0]
    assert (first.start, first.end) == (1000, 2711)


@pytest.mark.parametrize("key", ["csv", "audacity", "raven"])
def test_bands_go_out_and_in(tmp_path, key):
    recording = opened(tmp_path, NOISE, 44_100)
    path = written(tmp_path, recording, key)
    framed = labels_from_frame(labels_to_frame(LABELS, recording), recording)
    for labels in (read_labels(path, recording).labels, framed):
        assert [own.band for own in labels] == [(1500.5, 9000), None]
    assert "_hz" not in written(tmp_path, recording, key, LABELS[1:]).read_text()


def test_audacity_may_leave_an_edge_of_the_band_open(tmp_path):
    path = tmp_path / "labels.txt"
    edges = ("-1.000000\t900,5", "900.5\t-1.000000", "-1.000000\t-1.000000")
    path.write_text("".join(f"0.1\t0.2\tcall\n\\\t{own}\n" for own in edges))
    labels = read_labels(path, opened(tmp_path, NOISE)).labels
    assert [own.band for own in labels] == [(0, 900.5), (900.5, 8000), None]


def test_other_tools_get_what_they_expect_of_a_sound(tmp_path):
    recording = opened(tmp_path, NOISE, 100_000)

    def text(key):
        return written(tmp_path, recording, key).read_text()

    assert text("raven").splitlines()[2].split("\t")[5:7] == ["0.0", "50000.0"]
    assert "<Audio " in text("label-studio-config")
    assert (
        json.loads(text("label-studio"))[0]["predictions"][0]["result"][0]["value"]["end"]
        == 0.02711
    )
    call = json.loads(text("edge-impulse"))["structuredLabels"]["sound.wav"][1]
    assert (call["startIndex"], call["endIndex"]) == (1237, 2710)


@pytest.mark.parametrize(("audio", "own_rate"), [("mfcc", 100), ("waveform", 16_000)])
def test_a_rate_does_not_change_a_sounds_times(tmp_path, audio, own_rate):
    recording = opened(tmp_path, NOISE[:, 0], audio=audio, rate=10 * own_rate)
    assert "was not used" in recording.warnings[0]
    call = Label("call", round(0.23 * own_rate), own_rate, "accepted")
    assert written(tmp_path, recording, "audacity", [call]).read_text().startswith("0.230000\t1.0")


@pytest.mark.skipif(not REPORTED.is_dir(), reason="needs the shared files")
def test_reported_times():
    expected = json.loads((REPORTED / "expected.json").read_text())
    cued = read_recording(REPORTED / "cue_markers.wav", audio="waveform")
    marks = [own.start / cued.rate for own in cued.weak_labels if own.is_mark]
    assert marks == pytest.approx(
        [own[1] for own in expected["cue_markers.wav"]["marks_s"]], abs=1e-4
    )
    bats = read_recording(REPORTED / "ultrasonic_short_calls.wav", audio="waveform")
    labels = read_labels(REPORTED / "ultrasonic_short_calls.labels.txt", bats).labels
    times = [[own.label, own.start / bats.rate, own.end / bats.rate] for own in labels]
    assert times == expected["ultrasonic_short_calls.labels.txt"]["labels_s"]
