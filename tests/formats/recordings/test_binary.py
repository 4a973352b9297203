from datetime import datetime, timedelta

import edfio
import h5py
import numpy as np
import polars as pl
import pytest
import soundfile
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from extract_engine import InputError, extract, read_recording
from extract_engine.core.labels import Label
from extract_engine.core.recording import time_text
from extract_engine.evaluation.metrics import Tally, tally
from extract_engine.formats.labels.importing import read_labels
from extract_engine.formats.recordings.options import AmbiguousFileError
from tests.formats.writing import written

VALUES = np.random.default_rng(0).normal(size=(40, 2)).round(3)


def workbook(sheets):
    def write(output):
        options = {"default_date_format": "yyyy-mm-dd hh:mm:ss.000"}
        with xlsxwriter.Workbook(output, options) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)

    return written(write)


def as_csv(values):
    return "\n".join(",".join(map(repr, row)) for row in [["a", "b"], *values.tolist()]).encode()


def as_matlab_73(variables):
    def write(output):
        with h5py.File(output, "w", userblock_size=512) as file:
            for name, array in variables.items():
                file[name] = np.atleast_2d(array).T

    return b"MATLAB 7.3 MAT-file".ljust(512) + written(write)[512:]


def as_audio(sound, rate, format_name="WAV"):
    return written(lambda output: soundfile.write(output, sound, rate, format=format_name))


def as_edf(signals, annotations=None):
    return written(edfio.Edf(signals, annotations=annotations).write)


WRITERS = {
    "csv": as_csv,
    "excel": lambda values: workbook({"data": [["a", "b"], *values.tolist()]}),
    "parquet": lambda values: written(pl.DataFrame(values, ["a", "b"], orient="row").write_parquet),
    "npz": lambda values: written(lambda output: np.savez(output, signal=values)),
    "matlab 7.3": lambda values: as_matlab_73({"signal": values}),
}
SAMPLES = {name: write(VALUES) for name, write in WRITERS.items()} | {
    "npy": written(lambda output: np.save(output, VALUES)),
    "edf": as_edf([edfio.EdfSignal(VALUES[:, 0], 20)]),
    "wav": as_audio(np.sin(np.arange(800)), 8000),
}
numbers = st.floats(-1e8, 1e8).map(lambda number: float(f"{number:.12g}"))


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@given(rows=st.lists(st.tuples(numbers, numbers), min_size=3, max_size=12))
def test_values_survive_each_format(read, write, rows):
    assert_array_equal(read(write(np.array(rows))).values, rows)


@pytest.mark.parametrize("name", ["csv", "excel", "parquet", "npy", "npz", "edf", "wav"])
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(read, name, data):
    content = bytearray(SAMPLES[name])
    position = data.draw(st.integers(0, len(content) - 1))
    content[position : position + data.draw(st.integers(0, 2000))] = data.draw(
        st.binary(max_size=4)
    )
    try:
        recording = read(bytes(content))
    except InputError:
        return
    assert recording.values.shape[1] == len(recording.channels) > 0


def test_a_workbook_with_a_title_dates_and_several_sheets(read):
    start = datetime(2024, 5, 1, 12)
    rows = [[start + timedelta(seconds=n / 4), *row] for n, row in enumerate(VALUES.tolist())]
    content = workbook(
        {"notes": [["k"], [4], [2]], "data": [["Trial"], [], ["t", "a", "b"], *rows]}
    )
    recording = read(content)
    assert_array_equal(recording.values, VALUES)
    assert (recording.rate, time_text(recording, 1)) == (4, "2024-05-01T12:00:00.250")
    assert "largest of 2 sheets" in recording.warnings[0]
    assert read(content, table="notes").channels == ["k"]


def test_parquet_keeps_nanoseconds_zones_gaps_and_categories(read):
    stamps = pl.Series([1_700_000_000_000_000_001 + n * 10**7 for n in range(4)])
    frame = pl.DataFrame(
        {
            "when": stamps.cast(pl.Datetime("ns", "Europe/Berlin")),
            "x": [1, None, 7, 2],
            "state": pl.Series(["a", "b", "a", "a"], dtype=pl.Categorical),
        }
    )
    recording = read(written(frame.write_parquet))
    assert_array_equal(recording.values, [[1, 0], [np.nan, 1], [7, 0], [2, 0]])
    assert (recording.rate, time_text(recording, 0)) == (100, "2023-11-14T23:13:20.000000001+01:00")


@pytest.mark.parametrize(
    "write",
    [
        lambda own: written(lambda output: np.savez(output, **own)),
        lambda own: written(lambda output: savemat(output, {"trial": own})),
    ],
)
def test_variables_bring_their_rate_names_and_time(read, write):
    recording = read(write({"data": VALUES.T, "fs": 50, "channels": np.array(["a", "b"])}))
    assert_array_equal(recording.values, VALUES)
    assert (recording.rate, recording.channels) == (50, ["a", "b"])

    recording = read(write({"x": VALUES[:, 0], "y": VALUES[:, 1], "t": np.arange(40) / 8}))
    assert (recording.rate, recording.channels) == (8, ["x", "y"])

    with pytest.raises(AmbiguousFileError):
        read(write({"first": VALUES, "second": VALUES[:30]}))


def test_a_matlab_file_that_crashes_its_reader_is_refused(read):
    content = bytearray(written(lambda output: savemat(output, {"signal": VALUES})))
    assert_array_equal(read(bytes(content)).values, VALUES)
    content[185] = 213  # the data's type code, which SciPy uses as an index unchecked
    with pytest.raises(InputError, match="MATLAB"):
        read(bytes(content))


def test_a_pickle_is_never_opened(read, tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").mkdir, ()

    with pytest.raises(InputError, match="pickled"):
        read(written(lambda output: np.save(output, np.array([Trap(), Trap()]))))
    assert not (tmp_path / "sprung").exists()


def test_an_array_of_three_dimensions_is_refused(read):
    with pytest.raises(InputError, match=r"\(3, 4, 5\)"):
        read(written(lambda output: np.save(output, np.ones((3, 4, 5)))))


def test_edf_with_two_rates_and_annotations(read):
    signals = [
        edfio.EdfSignal(VALUES[:, 0], 20, label="EEG"),
        edfio.EdfSignal(np.arange(20.0), 10, label="Breath"),
    ]
    notes = [edfio.EdfAnnotation(0.5, 1.0, "apnoea"), edfio.EdfAnnotation(1.75, None, "cough")]
    recording = read(as_edf(signals, notes))
    assert (recording.rate, recording.channels) == (20, ["EEG", "Breath"])
    assert_allclose(recording.values[:, 0], VALUES[:, 0], atol=1e-3)
    assert_allclose(recording.values[:3, 1], [0, 0.5, 1], atol=1e-3)
    assert recording.weak_labels == [Label("apnoea", 10, 30), Label("cough", 35, 35)]


@pytest.mark.parametrize(("format_name", "rate"), [("WAV", 8000), ("FLAC", 22050)])
def test_audio_frames_are_hundredths_of_a_second(read, format_name, rate):
    seconds = np.arange(20 * rate) / rate
    tone = 0.5 * np.sin(2 * np.pi * 440 * seconds) * ((seconds >= 19) & (seconds < 19.5))
    recording = read(as_audio(tone, rate, format_name))
    assert (recording.values.shape, recording.rate) == ((2000, 13), 100)
    loud = np.flatnonzero(recording.values[:, 0] > recording.values[0, 0] + 1)
    assert (loud[0], loud[-1] + 1) == (1899, 1951)  # the window reaches one frame further


def test_a_slow_wav_is_a_signal_and_no_sound(read):
    recording = read(as_audio(VALUES / 4, 250))
    assert recording.rate == 250
    assert_allclose(recording.values, VALUES / 4, atol=1e-4)


def test_spoken_digits_are_found_in_audio(shared):
    total = Tally()
    for path in (shared / "recordings" / "digits_wav").glob("*.wav"):
        recording = read_recording(path)
        labels = read_labels(path.with_suffix(".truth.csv"), recording).labels
        truth = [(label.start, label.end) for label in labels]
        typical = np.median(np.diff(truth))
        regions = extract(recording, length=(round(0.7 * typical), round(1.35 * typical))).regions
        total += tally([(region.start, region.end) for region in regions], truth, 0.5)
    assert total.f1 >= 0.9
