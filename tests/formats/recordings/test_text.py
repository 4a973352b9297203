import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from extract_engine import InputError, read_recording
from extract_engine.formats import limits
from extract_engine.formats.recordings.options import AmbiguousFileError

NAN = np.nan
HEADER = "time,x,höhe\n"
ROWS = "0.0,1.5,-1200.25\n0.5,2.5,1300.5\n1.0,0.25,1100.0\n1.5,4.0,1250.75\n"
CLEAN = HEADER + ROWS
VALUES = [[1.5, -1200.25], [2.5, 1300.5], [0.25, 1100.0], [4.0, 1250.75]]


def zipped(**members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def each_line(change):
    return "".join(f"{change(line)}\n" for line in CLEAN.splitlines())


SPELLINGS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "padded with NUL": CLEAN + "\0" * 500,
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": each_line(
        lambda line: ",".join(f'"{cell.replace(".", ",")}"' for cell in line.split(","))
    ),
    "bars": CLEAN.replace(",", "|"),
    "aligned by spaces": each_line(lambda line: "".join(c.rjust(12) for c in line.split(","))),
    "spaces round cells": CLEAN.replace(",", " , "),
    "trailing separators": each_line(lambda line: f"{line},"),
    "thousands": CLEAN.replace(",", ";").replace("1200", "1,200").replace("1300", "1,300"),
    "typographic minus": CLEAN.replace("-", "−"),
    "title and metadata": "Trial 7\nOperator,Kim\nGain,2,4\n\n" + CLEAN,
    "commented header": "# made by savetxt\n# " + CLEAN,
    "units row": HEADER + "s,m/s,mm\n" + ROWS,
    "units row with dashes": HEADER + "-,-,mm\n" + ROWS,
    "group row": "clock,sensor,sensor\n" + CLEAN,
    "stated separator": "sep=,\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n") + ",,\n,,\n",
    "comments between samples": CLEAN.replace("\n1.0", "\n# paused, 3, 4\n1.0"),
    "a note after the first sample": CLEAN.replace("\n0.5", "\nbattery low\n0.5"),
    "repeated header": CLEAN.replace("\n1.0", f"\n{HEADER}1.0"),
    "cut off": CLEAN + "2.",
    "lines ended by semicolons": HEADER + ROWS.replace("\n", ";\n"),
    "totals": CLEAN + "Total,8.25,2451\n",
    "index from pandas": "," + HEADER + "".join(f"{n},{r}\n" for n, r in enumerate(ROWS.split())),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(**{"walk.csv": CLEAN, "__MACOSX/._walk.csv": "x", "meta/device.csv": "a"}),
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_recording(read, content):
    recording = read(content)
    assert_array_equal(recording.values, VALUES)
    assert (recording.channels, recording.rate) == (["x", "höhe"], 2)


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("1,2\n3,5\n", [[1, 2], [3, 5]]),
        ("P\n3\n\n5\n4\n\n", [[3], [NAN], [5], [4]]),
        ("P\n3\n\n5\n\n4\n\n", [[3], [5], [4]]),
        ("P\n0,5\n1,25\n3\n", [[0.5], [1.25], [3]]),
        ("P\n3\nerror\n5\n4\n9\n", [[3], [NAN], [5], [4], [9]]),
        ("P\n#DIV/0!\n5\n4\n", [[NAN], [5], [4]]),
        ("P\nabout 3.5\n5\n4\n", [[NAN], [5], [4]]),
        ("a;b\n0.5;1.201,5\n0.25;1.200\n", [[0.5, 1201.5], [0.25, 1200]]),
        ("a;b\n0,5;2,5\n0,25;1.200\n", [[0.5, 2.5], [0.25, 1200]]),
        ("a,b\n1,2\n,\n\n7,4\n", [[1, 2], [NAN, NAN], [7, 4]]),
        ("a,b\nNaN,NaN\n1,2\n7,4\nNaN,NaN\n", [[NAN, NAN], [1, 2], [7, 4], [NAN, NAN]]),
        ("a,b\n#N/A,2\n1,n/a\n7,inf\n", [[NAN, 2], [1, NAN], [7, NAN]]),
        ("a,b\nerr,2\n1,3\n7,4\n", [[NAN, 2], [1, 3], [7, 4]]),
        ("a,b\n1,2\n7\n5,4\n", [[1, 2], [7, NAN], [5, 4]]),
        ('a,b\n1,2\n7,"3\n5,4\n6,1\n8,2\n', [[1, 2], [7, 3], [5, 4], [6, 1], [8, 2]]),
        ("0,1\n0.5,0.7\n0.1,0.2\n", [[0.5, 0.7], [0.1, 0.2]]),
        ("used\n1.5 GiB\n512 MiB\n2 GiB\n", [[1.5], [0.5], [2]]),
        ("a;b\n1.234,5;2\n1.000;0,5\n", [[1234.5, 2], [1000, 0.5]]),
    ],
)
def test_values(read, content, values):
    assert_array_equal(read(content).values, values)


def test_stray_text_far_down_is_reported_with_its_line(read):
    rows = [f"{n % 7}.5,{n % 5}" for n in range(3000)]
    rows[2500] = "1.5,about 4"
    rows[2600] = "1.5,2,3.5,4"
    recording = read("a,b\n\n" + "\n".join(rows))
    assert np.argwhere(np.isnan(recording.values)).tolist() == [[2500, 1]]
    assert "'about 4' at line 2503" in recording.warnings[1]
    assert "line 2603" in recording.warnings[0]


def test_few_texts_are_categories_and_many_are_not(read):
    states = ["walk", "Walk", "run", "", "walk"] * 10
    rows = [f"{n % 3},{state},note {n}" for n, state in enumerate(states)]
    recording = read("\n".join(["x,state,remark", *rows]))
    assert recording.channels == ["x", "state"]
    assert recording.categories == {1: ["run", "walk"]}
    assert_array_equal(recording.values[:5, 1], [1, 1, 0, NAN, 1])


def test_counters_are_not_channels_but_a_rising_or_flat_signal_is(read):
    rows = [f"{n % 16},{n * n},7,0" for n in range(60)]
    content = "\n".join(["Sample Index,energy,w,Status", *rows])
    assert read(content).channels == ["energy", "w"]
    assert read(content, channels=["status", "energy"]).channels == ["Status", "energy"]


def test_repeated_names_take_their_group_or_a_number(read):
    assert read("hip,,knee,\nx,y,x,y\n1,2,3,4\n5,1,7,8\n").channels[1:3] == ["hip y", "knee x"]
    assert read("x,x\n1,2\n5,4\n").channels == ["x", "x (2)"]


@pytest.mark.parametrize(
    ("preamble", "rate"),
    [
        ("%Sample Rate = 250 Hz", 250),
        ("Sampling frequency (kHz): 1.5", 1500),
        ("Sample interval: 20 ms", 50),
        ("Sample interval: 20 msec", 50),
        ("Interval: 10 minutes", 1 / 600),
        ("Sample interval: 20 frames", None),
        ("Sample rate,256,256", 256),
        ("Sample rate: 12,5 Hz", 12.5),
        ("Sampling rate: 44,100 Hz", 44_100),
        ("Epoch Period (hh:mm:ss) 00:00:10", 0.1),
        ("Heart rate: 60", None),
    ],
)
def test_a_rate_stated_above_the_data(read, preamble, rate):
    assert read(f"{preamble}\na,b\n1,2\n5,4\n").rate == rate


def test_a_second_table_is_reported_and_can_be_reached(read):
    content = "a,b\n1,2\n5,4\n3,3\n\nForces\nc,d\n7,8\n9,1\n"
    first = read(content)
    assert (len(first.values), "line 7" in first.warnings[0]) == (3, True)
    assert read(content, skip_lines=6).channels == ["c", "d"]


@pytest.mark.parametrize("by_series", [True, False])
def test_long_format_becomes_a_channel_for_each_series(read, by_series):
    rows = ["0,a,1,V", "0,b,5,A", "1,a,3,V", "2,a,2,V", "2,b,6,A", "3,b,4,A", "3,a,9,V"]
    rows = sorted(rows, key=lambda row: row[2]) if by_series else rows
    recording = read("\n".join(["time (s),what,value,unit", *rows]))
    assert recording.channels == ["a", "b"]
    assert_array_equal(recording.values, [[1, 5], [3, NAN], [2, 6], [9, 4]])


def test_a_state_beside_repeated_stamps_is_not_long_format(read):
    rows = [f"{n // 10},{n % 7},{'walk' if n < 25 else 'run'}" for n in range(50)]
    assert read("\n".join(["time (s),x,state", *rows])).channels == ["x", "state"]


def test_phases_under_a_series_like_name_are_not_long_format(read):
    rows = [f"{n / 10},{n % 7},{'walk' if n < 25 else 'run'}" for n in range(50)]
    assert read("\n".join(["time,x,name", *rows])).channels == ["x", "name"]


def test_series_with_their_own_times_are_long_format(read):
    rows = [f"{n / 10},{n % 7},{'ab'[n % 2]}" for n in range(50)]
    assert read("\n".join(["time,x,sensor", *rows])).channels == ["a", "b"]


def test_other_scripts_are_recognised(read):
    recording = read("ускорение,температура воздуха\n1,2\n5,4\n".encode("cp1251"))
    assert recording.channels == ["ускорение", "температура воздуха"]
    assert "cp1251" in recording.warnings[0]


@pytest.mark.parametrize(
    ("content", "option", "choice", "first"),
    [
        ("a\tb\n1,234\t5\n2,500\t6\n", "decimal", "comma", 1.234),
        ("a\tb\n1,234\t5\n2,500\t6\n", "decimal", "point", 1234),
        ("day,a\n01/02/2024,7\n01/03/2024,2\n", "date_order", "dmy", 7),
        (zipped(**{"a.csv": "x\n1\n2\n", "b.csv": "x\n8\n9\n"}), "table", "b.csv", 8),
    ],
)
def test_an_ambiguous_file_gets_a_question(read, content, option, choice, first):
    with pytest.raises(AmbiguousFileError) as question:
        read(content)
    assert (question.value.option, choice in question.value.choices) == (option, True)
    assert read(content, **{option: choice}).values[0, 0] == first


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("a,b\n", {}, "no rows of numbers"),
        (bytes(range(256)) * 9, {}, "neither text"),
        ('{"a": [1, 2', {}, "not valid JSON"),
        (gzip.compress(CLEAN.encode())[:-12], {}, "compressed"),
        ("a,b\n1,5,2,5\n3,25,4,75\n", {}, "Line 2 has 4 cells"),
        ("time\n0.1\n0.2\n", {}, "no column of measurements"),
        (CLEAN, {"channels": ["z"]}, "no column 'z'. Choose 'time', 'x' or 'höhe'"),
        (CLEAN, {"channels": "x"}, "list"),
        (CLEAN, {"rate": 0}, "above 0"),
        (CLEAN, {"encoding": "rot13"}, "no text encoding"),
        (CLEAN, {"time_unit": "weeks"}, "no time unit"),
        (("1," * 5000 + "1\n") * 40, {}, "limit is 4,096"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_bad_input_names_its_cause(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_missing_file_or_a_folder_is_bad_input(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            read_recording(path)


@pytest.mark.parametrize(
    ("limit", "pack"),
    [
        ("MAX_FILE_BYTES", bytes),
        ("MAX_UNPACKED_BYTES", gzip.compress),
        ("MAX_UNPACKED_BYTES", lambda data: zipped(a=data)),
    ],
)
def test_size_limits(read, monkeypatch, limit, pack):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read(pack(b"1\n2\n" * 1000))
