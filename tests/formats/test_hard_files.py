"""Files from the field that were once refused or misread, against their right readings."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from extract_engine import InputError, Recording, read_labels, read_recording
from extract_engine.formats.labels.importing import is_label_file

REFUSED = {"geneactiv.bin": "GENEActiv", "eyelink.asc": "EyeLink", "ax3_testfile.cwa": "Axivity"}
LONG = Recording(np.zeros((6000, 1)), ["x"], 100.0)
STRIDES = [("stride", 100, 180), ('Schritt "ä"', 300, 380), ("-ve", 500, 580)]
BIRDS = [("Blackbird", 300, 600), ("Chaffinch", 900, 1200)]
# The recording's name, and its labels.
EXCHANGED_LABELS = {
    "elan_ss.txt": ("walk.csv", [("freeze", 100, 150), ("freeze", 500, 600)]),
    "mne.txt": ("walk.csv", [("blink", 100, 150), ("blink", 500, 600), ("BAD_move", 1200, 1400)]),
    "bids_conf.tsv": ("walk.csv", [("go", 100, 200), ("go", 300, 400)]),
    "bids_numeric_header.tsv": ("walk.csv", [("Words", 0, 35), ("Words", 100, 135)]),
    "bids_naonset.tsv": ("walk.csv", [("go", 100, 200), ("go", 300, 400)]),
    "bids_neg.tsv": ("walk.csv", [("go", 300, 400)]),
    "birdnet.csv": ("song.wav", BIRDS),
    "birdnet.audacity.txt": ("song.wav", BIRDS),
    "birdnet.selection.table.txt": ("b.wav", BIRDS[1:]),
    "label_studio_export.csv": ("walk.csv", STRIDES),
    "label_studio_skipped_task.json": ("walk.csv", STRIDES),
    "label_studio_uploaded_names.json": ("my walk.csv", STRIDES),
    "label_studio_local_files.json": ("my walk.csv", [("Run", 410, 506)]),
    "edge_impulse_song.labels": ("song.wav", [("call", 100, 130)]),
}


@pytest.fixture
def folder(shared):
    if not (shared / "hard-files").is_dir():
        pytest.skip("../shared/hard-files is absent")
    return shared / "hard-files"


def outline(labels):
    return [(label.label, label.start, label.end) for label in labels]


def assert_labels(labels, expected, within=0):
    assert [label.label for label in labels] == [own[0] for own in expected]
    assert_allclose(
        [own[1:] for own in outline(labels)], [own[1:] for own in expected], atol=within
    )


def assert_recording(recording, expected):
    samples, channels = recording.values.shape
    assert (samples, channels) == (
        expected.get("samples", samples),
        expected.get("channels", channels),
    )
    if "rate_hz" in expected:
        assert recording.rate == pytest.approx(expected["rate_hz"], rel=0.02)
    if "seconds" in expected:
        assert samples / recording.rate == pytest.approx(expected["seconds"], abs=0.03)
    first, names = expected.get("first_values", []), expected.get("names", [])
    assert_allclose(recording.values[0, : len(first)], first, rtol=1e-6)
    assert recording.channels[: len(names)] == names
    assert len(recording.warnings) == expected.get("warnings", len(recording.warnings))


def test_recordings_and_label_files(folder, subtests):
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        with subtests.test(name):
            assert is_label_file(folder / name) == expected["kind"].startswith("labels ")
            if name in REFUSED:
                with pytest.raises(InputError, match=REFUSED[name]):
                    read_recording(folder / name)
            elif "labels" in expected:
                own = expected.get("recording")
                recording = read_recording(folder / own) if own else LONG
                labels = read_labels(folder / name, recording, name=own).labels
                assert_labels(labels, expected["labels"], within="note" in expected)
            elif not is_label_file(folder / name):
                recording = read_recording(folder / name)
                assert_recording(recording, expected)
                if "weak_labels" in expected:
                    assert_labels(recording.weak_labels, expected["weak_labels"])


def test_files_that_are_described_in_words(folder):
    markers = read_recording(folder / "markers_analogs.c3d")
    assert (markers.values.shape, markers.rate) == ((580 * 20, 51 * 3 + 38), 2000)
    assert_allclose(markers.values[0, :3], [44.163, -276.862, 675.697], atol=1e-3)
    assert len(read_recording(folder / "mind_monitor.csv").weak_labels) == 6
    assert all(label.is_mark for label in read_recording(folder / "minimal.xdf").weak_labels)
    assert len(read_recording(folder / "test01_00s.dat").values) == 4000
    assert {own.is_mark for own in read_labels(folder / "praat.TextGrid", LONG).labels} == {
        True,
        False,
    }


def test_exchanged_labels(folder, subtests):
    for file, (name, expected) in EXCHANGED_LABELS.items():
        with subtests.test(file):
            own = "song.wav" if name.endswith(".wav") else "walk.csv"
            recording = read_recording(folder / "exchange" / own)
            imported = read_labels(folder / "exchange" / file, recording, name=name)
            assert outline(imported.labels) == expected
    for path in (folder / "exchange" / "raven_wavs").iterdir():
        table = folder / "exchange" / "raven_multi_file.txt"
        imported = read_labels(table, read_recording(path), name=path.name)
        assert (len(imported.labels) > 1, imported.warnings) == (True, [])


def test_exchanged_recordings(folder, subtests):
    def read(name):
        return read_recording(folder / "exchange" / name)

    paused = read("edf_plus_d.edf")
    assert [own[1:] for own in outline(paused.weak_labels)] == [
        (200, 300),
        (1200, 1300),
        (1800, 1900),
    ]
    assert paused._clock.seconds[1000] == pytest.approx(15)
    assert len(read("touch.edf").weak_labels) == 7
    assert (len(read("floatann.edf").channels), len(read("floatann.edf").weak_labels)) == (2, 2)
    assert "encoding" in read("latin1.edf").warnings[0]
    assert read("v73.mat").channels == read("v5.mat").channels == ["ax", "ay", "az"]
    assert (len(read("td.parquet").channels), read("td.parquet").rate is None) == (3, False)
    assert len(read("lame.mp3").values) == len(read("lame_id3.mp3").values) == 300
    with subtests.test("datenum.mat"):
        assert read("datenum.mat").rate == pytest.approx(1, rel=1e-3)
    with subtests.test("off530.parquet"):
        assert read("off530.parquet")._clock.stamps[0].endswith(b"+05:30")


def test_reported_markers(folder):
    expected = json.loads((folder / "reported" / "expected.json").read_text())
    for name in ("biosemi_status.bdf", "trigger_idle_high.csv"):
        recording = read_recording(folder / "reported" / name)
        assert_recording(recording, expected[name])
        assert_labels(recording.weak_labels, expected[name]["weak_labels"], within=4)
    marks = [(name, 100 * at, 100 * at) for name, at in expected["cue_markers.wav"]["marks_s"]]
    assert_labels(read_recording(folder / "reported" / "cue_markers.wav").weak_labels, marks, 0.5)
