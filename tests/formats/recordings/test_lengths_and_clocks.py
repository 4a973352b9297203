"""Nothing is cut short or shifted on the way in, and a file that is cut off says so."""

import struct
import tracemalloc
from datetime import datetime

import edfio
import h5py
import numpy as np
import pytest
import soundfile
import wfdb
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from extract_engine import InputError, Label, read_recording
from extract_engine.formats.recordings.binary import edf as edf_reader
from extract_engine.formats.recordings.preview import preview
from tests.formats.instruments import RATE, c3d_writer, edf, encoded, tdms, xdf_stream
from tests.formats.writing import written, zipped

pytestmark = pytest.mark.filterwarnings("ignore:No analog")
NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, 4 * RATE)
ID3 = b"ID3\4\0\0\0\0\0\x0a" + bytes(10)


def pulse(size, at):
    return np.exp(-(((np.arange(size) - at) / 3) ** 2))


@pytest.mark.parametrize(("container", "codec"), [("adts", "aac"), ("mp3", "libmp3lame")])
@pytest.mark.parametrize("tag", [b"", ID3])
def test_a_length_that_is_guessed_from_the_bit_rate_is_not_believed(
    read, tmp_path, container, codec, tag
):
    options = {"write_xing": "0", "id3v2_version": "0"} if container == "mp3" else None
    pieces = {0: np.r_[NOISE, np.zeros(8 * RATE)]}
    content = encoded(tmp_path / "x", container, codec, pieces, options=options, quality=True)
    recording = read(tag + content, audio="waveform")
    assert (len(recording.values) / RATE, recording.warnings) == (pytest.approx(12, abs=0.2), [])


@pytest.mark.parametrize(
    ("container", "codec", "pieces"),
    [
        ("mp4", "aac", {0.5: pulse(24_000, RATE)}),
        ("webm", "libopus", {0: np.zeros(8000), 1: pulse(RATE, 8000)}),
        ("matroska", "aac", {0: np.zeros(8192), 1: pulse(RATE, 8000)}),
    ],
)
def test_a_videos_sound_keeps_the_videos_clock(read, tmp_path, container, codec, pieces):
    options = {"avoid_negative_ts": "disabled"}
    content = encoded(tmp_path / "x", container, codec, pieces, film=True, options=options)
    recording = read(content, audio="waveform")
    assert recording.values.argmax() / recording.rate == pytest.approx(1.5, abs=0.003)
    assert [own[:19] for own in recording.warnings] == ["Silence fills 1 gap"]


def sound_file(format_name):
    return lambda _: written(lambda own: soundfile.write(own, NOISE, RATE, format=format_name))


WHOLE = {
    **{name: sound_file(name) for name in ("WAV", "RF64", "AIFF", "FLAC", "OGG", "MP3")},
    "mp4": lambda path: encoded(path, "mp4", "aac", {0: NOISE}, options={"movflags": "faststart"}),
    "webm": lambda path: encoded(path, "webm", "libopus", {0: NOISE}),
    "xdf": lambda _: b"XDF:" + xdf_stream(1, 100, np.arange(900) / 100, NOISE[:900, None]),
    "tdms": lambda _: tdms((NOISE[:900], {"wf_increment": 0.01}), segments=9),
    "c3d": lambda _: written(c3d_writer(400).write),
    "edf": lambda _: edf(NOISE[None, :2000], 100),
}


@pytest.mark.parametrize("kind", WHOLE)
def test_a_file_that_is_cut_off_opens_and_says_so(read, tmp_path, kind):
    content = WHOLE[kind](tmp_path / "x")
    whole = read(content, audio="waveform")
    assert whole.warnings == []
    for size in range(len(content) * 6 // 10, len(content) * 8 // 10, len(content) // 23):
        part = read(content[:size], audio="waveform")
        assert "cut off" in part.warnings[0]
        assert 0.3 < len(part.values) / len(whole.values) < 0.9
        assert_array_equal(part.values[:99], whole.values[:99])


def test_an_mp4_that_is_cut_off_before_its_index_ends_is_refused_for_that(read, tmp_path):
    content = encoded(tmp_path / "x", "mp4", "aac", {0: NOISE})
    for size in (len(content) // 2, content.rindex(b"moov") + 120, len(content) - 40):
        with pytest.raises(InputError, match="cut off before the end of its index"):
            read(content[:size])


def test_a_wav_file_from_a_pipe_is_not_cut_off(read):
    content = sound_file("WAV")(None)
    assert read(content[:40] + b"\xff" * 4 + content[44:]).warnings == []


@pytest.mark.parametrize("jitter", [0, 0.02])
@pytest.mark.parametrize("lost", [15, 300])
def test_xdf_markers_stay_on_their_pulses_across_a_dropout(read, jitter, lost):
    rows = np.r_[:900, 900 + lost : 3000]
    stamps = 5000 + rows / 100.2 + np.random.default_rng(0).uniform(-jitter, jitter, len(rows))
    flashes = np.array([300, 880, 1250, 2900])
    values = np.c_[np.isin(rows, flashes), rows % 7]
    markers = xdf_stream(2, 0, 5000 + flashes / 100.2, ["flash"] * 4)
    recording = read(b"XDF:" + xdf_stream(1, 100, stamps, values) + markers)
    assert_array_equal(recording.values, values)
    assert [own.start for own in recording.weak_labels] == np.flatnonzero(values[:, 0]).tolist()
    assert (recording.rate, recording.warnings) == (pytest.approx(100.2, rel=1e-3), [])


@pytest.mark.parametrize("names", [["7"] * 4, [[7]] * 4])
def test_xdf_markers_keep_their_stamps_whatever_rate_they_declare(read, names):
    signal = xdf_stream(1, 100, np.arange(900) / 100, NOISE[:900, None])
    recording = read(b"XDF:" + signal + xdf_stream(2, 10_000, [2, 2.15, 2.9, 8], names, "Markers"))
    assert recording.weak_labels == [Label("7", at, at) for at in (200, 215, 290, 800)]


@pytest.mark.parametrize(
    "late",
    [
        {"wf_start_time": np.datetime64("2023-05-06T09:00:01.5")},
        {"wf_start_time": np.datetime64("2023-05-06T09:00:01"), "wf_start_offset": 0.5},
        {"wf_start_offset": 1.5},
    ],
)
def test_tdms_channels_lie_at_their_own_starts(read, late):
    early = {"wf_increment": 0.01, "wf_start_time": np.datetime64("2023-05-06T09:00:00")}
    recording = read(
        tdms(
            (pulse(300, 100), late | {"wf_increment": 0.01}),
            (pulse(800, 250), early),
            (pulse(400, 50), late | {"wf_increment": 0.02}),
        )
    )
    assert np.nanargmax(recording.values, axis=0).tolist() == [250] * 3
    assert np.isnan(recording.values[:147, [0, 2]]).all()
    assert len(recording.values) == 950


def test_c3d_at_a_television_rate(read):
    content = written(c3d_writer(analog=10).write)
    for whole, rate in ((60, 59.94), (600, 599.4)):
        old, new = struct.pack("<f", whole), struct.pack("<f", rate)
        content = content[:1536].replace(old, new) + content[1536:]
    recording = read(content)
    assert recording.rate == pytest.approx(599.4)
    assert_allclose(recording.values[:, -1], np.repeat(np.arange(200), 10))


def test_c3d_events_in_the_header_are_marks(read):
    writer = c3d_writer()
    writer.header.encode_events([(0.5, "RHS"), (1.25, "RTO")])
    assert read(written(writer.write)).weak_labels == [Label("RHS", 30, 30), Label("RTO", 75, 75)]


@pytest.mark.parametrize(("dtype", "fill"), [("i2", -32768), ("f4", 9.96921e36)])
def test_hdf5_values_are_unpacked(read, dtype, fill):
    def write(output):
        with h5py.File(output, "w") as file:
            file["acc"] = np.array([10, fill, 30, -5], dtype)
            about = {"_FillValue": np.array(fill, dtype), "scale_factor": 0.5, "add_offset": [1]}
            file["acc"].attrs.update(about)

    assert_array_equal(read(written(write)).values[:, 0], [6, np.nan, 16, -1.5])


@pytest.mark.parametrize(
    ("file", "signal"), [(edfio.Edf, edfio.EdfSignal), (edfio.Bdf, edfio.BdfSignal)]
)
def test_edf_values_are_those_of_edfio_in_blocks_of_any_size(read, monkeypatch, file, signal):
    theirs = file([signal(NOISE[:700] * 90 - 7, 100), signal(NOISE[700:1400], 100, label="b")])
    monkeypatch.setattr(edf_reader, "BLOCK_BYTES", 1000)
    assert_array_equal(read(written(theirs.write)).values.T, [own.data for own in theirs.signals])


def test_two_channels_of_a_large_edf_take_only_their_own_memory(saved, monkeypatch):
    values = np.random.default_rng(0).uniform(-1, 1, (64, 2000))
    content = edf(values, 100, datetime(2021, 3, 4))
    path = saved(content + content[65 * 256 :] * 39)
    monkeypatch.setattr(edf_reader, "BLOCK_BYTES", 2**16)
    tracemalloc.start()
    recording = read_recording(path, channels=["eeg 40", "EEG 2"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 2
    assert_allclose(recording.values[-2000:].T, values[[40, 2]], atol=1e-4)
    shown = preview(path)
    assert (len(shown.columns), shown.is_partial, shown.recording.warnings) == (64, True, [])


@pytest.fixture
def record(tmp_path):
    values = NOISE[:800].reshape(-1, 2)
    wfdb.wrsamp("r", 20, ["mV"] * 2, ["a", "b"], values, fmt=["16"] * 2, write_dir=str(tmp_path))

    def annotate(suffix, samples, symbols):
        wfdb.wrann("r", suffix, np.array(samples), list(symbols), write_dir=str(tmp_path))

    return tmp_path / "r.hea", annotate


def test_one_wfdb_annotator_is_read_and_the_others_are_named(read, record):
    header, annotate = record
    annotate("ii", [7, 31], "NN")
    assert [own.start for own in read_recording(header).weak_labels] == [7, 31]
    annotate("atr", [5, 30], "NV")
    first = read_recording(header)
    assert first.weak_labels == [Label("N", 5, 5), Label("V", 30, 30)]
    assert first.warnings == ["Read the annotations in .atr. Set the annotator for .ii."]
    bundle = zipped({f"a/{own.name}": own.read_bytes() for own in header.parent.glob("r.*")})
    for chosen in (read_recording(header, annotator="ii"), read(bundle, annotator="ii")):
        assert ([own.start for own in chosen.weak_labels], chosen.warnings) == ([7, 31], [])
    with pytest.raises(InputError, match=r"no annotator 'qrs'. Choose 'atr' or 'ii'"):
        read_recording(header, annotator="qrs")


def test_wfdb_waves_between_brackets_are_spans(record):
    header, annotate = record
    annotate("pu", [10, 15, 20, 30, 35, 40, 60, 70], "(p)(N)t)")
    waves = [Label("p", 10, 20), Label("N", 30, 40), Label("t", 60, 60)]
    assert read_recording(header).weak_labels == waves


def test_a_wfdb_record_that_is_cut_off_opens_and_says_so(record):
    data = record[0].with_suffix(".dat")
    data.write_bytes(data.read_bytes()[:1001])
    recording = read_recording(data)
    assert (len(recording.values), "it holds 62%" in recording.warnings[0]) == (250, True)


def test_a_matlab_file_beside_its_header_has_its_rate_and_names(tmp_path):
    values = np.int16(NOISE[:200].reshape(2, -1) * 1000)
    savemat(tmp_path / "A1.mat", {"val": values}, format="4")
    signals = "".join(f"A1.mat 16+24 1000/mV 16 0 0 0 0 {name}\n" for name in ("I", "II"))
    (tmp_path / "A1.hea").write_text(f"A1 2 500 100 05-Feb-2020 11:39:16\n{signals}#Age: 7\n")
    recording = read_recording(tmp_path / "A1.mat")
    assert (recording.channels, recording.rate) == (["I", "II"], 500)
    assert_allclose(recording.values.T, values / 1000)
