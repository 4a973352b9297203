"""The field's own formats, each written here by its library or by its specification."""

import base64
import re
import struct

import av
import c3d
import edfio
import h5py
import nptdms
import numpy as np
import polars as pl
import pytest
import soundfile
import wfdb
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from extract_engine import InputError, Label, read_recording
from extract_engine.core.recording import time_text
from extract_engine.formats.recordings import signatures
from tests.formats.instruments import xdf_stream
from tests.formats.writing import written, zipped

VALUES = np.random.default_rng(3).normal(size=(40, 2)).round(2)
TONE = (np.sin(np.arange(16_000) / 3) / 2).astype(np.float32)


def hdf5(output):
    with h5py.File(output, "w") as file:
        file["trial/data"] = VALUES
        file["trial/data"].attrs.update({"sampling_rate": 20, "channel_names": ["a", "b"]})


def tdms(output):
    with nptdms.TdmsWriter(output) as writer:
        own = zip("ab", VALUES.T.copy(), strict=True)
        writer.write_segment([nptdms.ChannelObject("g", *c, {"wf_increment": 0.05}) for c in own])


def feather(output):
    elapsed = pl.Series(np.arange(40) * 50).cast(pl.Duration("ms"))
    pl.DataFrame({"a": VALUES[:, 0], "b": VALUES[:, 1], "index": elapsed}).write_ipc(output)


def xdf(output):
    names = "".join(f"<channel><label>{name}</label></channel>" for name in "ab")
    signal = xdf_stream(
        1, 20, 70 + np.arange(40) / 20, VALUES, desc=f"<channels>{names}</channels>"
    )
    output.write(b"XDF:" + signal + xdf_stream(2, 0, [70.5], ["go"]))


@pytest.mark.parametrize("write", [hdf5, tdms, feather, xdf])
def test_values_names_and_rate(read, write):
    recording = read(written(write))
    assert_array_equal(recording.values, VALUES)
    assert (recording.channels, recording.rate) == (["a", "b"], pytest.approx(20))
    assert recording.weak_labels == [Label("go", 10, 10)] * (write is xdf)


def test_matlab_version_4(read):
    assert_array_equal(
        read(written(lambda o: savemat(o, {"v": VALUES}, format="4"))).values, VALUES
    )


def test_parquet_with_an_offset_for_its_zone(read):
    stamps = pl.Series([0, 500]).cast(pl.Datetime("ms", "Poland"))
    content = written(pl.DataFrame({"t": stamps, "x": [4, 2]}).write_parquet)
    [schema] = re.findall(rb"/////[\w+/=]+", content)
    renamed = base64.b64encode(base64.b64decode(schema).replace(b"Poland", b"-03:30"))
    assert time_text(read(content.replace(schema, renamed)), 1) == "1969-12-31T20:30:00.500-03:30"


@pytest.mark.filterwarnings("ignore:No analog")
def test_c3d_markers_that_are_hidden_are_missing(read):
    points = np.zeros((40, 1, 5), np.float32)
    points[:, 0, :2], points[7, 0, 3] = VALUES, -1
    writer = c3d.Writer(point_rate=20)
    for frame in points:
        writer.add_frames((frame, np.zeros((0, 0))))
    writer.set_point_labels(["heel"])
    recording = read(written(writer.write))
    assert (recording.channels, recording.rate) == (["heel x", "heel y", "heel z"], 20)
    assert_allclose(recording.values[8:, :2], VALUES[8:], atol=1e-6)
    assert np.isnan(recording.values[7]).all()


@pytest.mark.filterwarnings("ignore:No analog")
def test_c3d_events_are_marks_also_in_a_cropped_trial(read):
    writer = c3d.Writer(point_rate=20)
    for value in range(40):
        writer.add_frames((np.array([[value, 1, 2, 0, 0]], np.float32), np.zeros((0, 0))))
    writer.set_point_labels(["heel"])
    writer.set_start_frame(1181)  # 59 seconds after frame 1
    events = writer.get_create("EVENT")
    events.add("TIMES", "", 4, "", np.float32([0, 59.5, 1, 0.25]).tobytes(), 2, 2)
    events.add_str("CONTEXTS", "", "Left Right", 5, 2)
    events.add_str("LABELS", "", "StrikeOff   ", 6, 2)
    marks = read(written(writer.write)).weak_labels
    assert [(own.label, own.start, own.end) for own in marks] == [
        ("Left Strike", 10, 10),
        ("Right Off", 25, 25),
    ]


def test_a_wfdb_record_opens_from_either_file_and_from_one_archive(read, tmp_path):
    wfdb.wrsamp("r", 20, ["mV"] * 2, ["a", "b"], VALUES, fmt=["16"] * 2, write_dir=str(tmp_path))
    wfdb.wrann("r", "atr", np.array([5, 30]), ["N", "V"], write_dir=str(tmp_path))
    bundle = zipped({f"study/{path.name}": path.read_bytes() for path in tmp_path.glob("r.*")})
    paths = tmp_path / "r.hea", tmp_path / "r.dat"
    for recording in (*map(read_recording, paths), read(bundle)):
        assert_allclose(recording.values, VALUES, atol=1e-3)
        assert (recording.channels, recording.rate) == (["a", "b"], 20)
        assert recording.weak_labels == [Label("N", 5, 5), Label("V", 30, 30)]


@pytest.mark.parametrize("name", ["absent.dat", "../above.dat"])
def test_a_header_reaches_only_the_files_beside_it(tmp_path, name):
    (tmp_path / "above.dat").write_bytes(bytes(80))
    (header := tmp_path / "study" / "r.hea").parent.mkdir()
    header.write_text(f"r 1 20 40\n{name} 16\n")
    with pytest.raises(InputError, match="Keep that file beside it"):
        read_recording(header)


def test_edf_annotations_stay_as_written_across_a_pause(read):
    notes = [(0, 0.5, "0.5"), (0.5, 0.5, "0.5"), (6.5, None, "caf??"), (9, None, "late")]
    file = edfio.Edf(
        [edfio.EdfSignal(VALUES[:, 0], 20)], annotations=[edfio.EdfAnnotation(*n) for n in notes]
    )
    content = written(file.write).replace(b"+1\x14\x14", b"+6\x14\x14").replace(b"??", b"\xe9s")
    recording = read(content.replace(b"EDF+C", b"EDF+D"))
    assert recording.weak_labels == [
        Label("0.5", 0, 10),
        Label("0.5", 10, 20),
        Label("cafés", 30, 30),
    ]
    assert time_text(recording, 20) == "6.0"
    assert ["Latin-1" in recording.warnings[0], "1 annotation" in recording.warnings[1]] == [
        True
    ] * 2
    assert read(content, label_column="none").weak_labels == []


def m4a(output):
    with av.open(output, "w", format="ipod") as container:
        stream = container.add_stream("aac", 16_000, layout="mono")
        frame = av.AudioFrame.from_ndarray(TONE[None], "fltp", "mono")
        frame.sample_rate, frame.pts = 16_000, 0
        container.mux([*stream.encode(frame), *stream.encode()])


def sound(format_name):
    return written(lambda output: soundfile.write(output, TONE, 16_000, format=format_name))


def test_sounds_in_other_wrappings(read):
    wav = sound("WAV")
    unclosed = wav[:4] + bytes(4) + wav[8:40] + bytes(4) + wav[44:]
    assert_array_equal(read(unclosed).values, read(wav).values)
    for content in (sound("MP3"), written(m4a)):
        assert len(read(content).values) == pytest.approx(100, abs=3)


def test_cue_points_are_marks_and_regions(read):
    def chunk(name, content):
        return name + struct.pack("<I", len(content)) + content + bytes(len(content) % 2)

    points = b"".join(struct.pack("<II4sIII", n, 0, b"data", 0, 0, 4000 * n) for n in (1, 2))
    texts = chunk(b"labl", b"\1\0\0\0call\0") + chunk(b"ltxt", struct.pack("<II", 2, 1600))
    extra = chunk(b"cue ", b"\2\0\0\0" + points) + chunk(b"LIST", b"adtl" + texts)
    recording = read(chunk(b"RIFF", sound("WAV")[8:] + extra))
    assert recording.weak_labels == [Label("call", 25, 25), Label("event", 50, 60)]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"MD\xfc\x03" + bytes(1020), "Axivity"),
        (b"Device Identity\r\nDevice Type:GENEActiv\r\n", "GENEActiv"),
        (b"\x0e\x10\x08\x08\x10\0\0\0.FIT" + bytes(20), "Garmin FIT"),
        (b"Brain Vision Data Exchange Header File Version 1.0\n", "BrainVision"),
    ],
)
def test_a_device_file_is_refused_by_name_with_the_remedy(read, content, name):
    with pytest.raises(InputError, match=f"{name}.*Export it as"):
        read(content)


def test_a_reader_that_is_not_installed_names_the_extra(read, monkeypatch):
    monkeypatch.setattr(signatures, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"TDMS.*pip install .*\[formats\]"):
        read(written(tdms))
