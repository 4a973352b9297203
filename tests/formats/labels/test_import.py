import json

import numpy as np
import pytest

from extract_engine import InputError, Recording
from extract_engine.core.labels import Label
from extract_engine.formats.labels.importing import is_label_file, read_labels

AT_100_HZ = Recording(np.zeros((1000, 1)), ["x"], 100.0)
WITHOUT_TIME = Recording(np.zeros((1000, 1)), ["x"])
STEPS = [Label("step", 150, 200), Label("step", 700, 800)]


def stamp(sample):
    return f"2024-03-05T10:00:{sample / 100:06.3f}+01:00"


def studio_export(regions, **task):
    result = [
        {"type": "timeserieslabels", "value": {"start": a, "end": b, "timeserieslabels": ["step"]}}
        for a, b in regions
    ]
    data = {"csv": "/data/upload/3/0a1b2c3d-walk.csv"}
    return json.dumps([{"data": data, "annotations": [{"result": result}], **task}])


@pytest.fixture
def stamped(read):
    return read("time,x\n" + "".join(f"{stamp(n)},{n % 7}\n" for n in range(1000)))


IN_SAMPLES_OR_SECONDS = {
    "ours": "start,end,label\n150,200,step\n700,800,step\n",
    "ours in times": "label,start_time,end_time\nstep,1.5,2\nstep,7,8\n",
    "ours in both ways": "label,start,end,start_time,end_time\nstep,150,200,,\nstep,,,7.0,8.0\n",
    "fractions": "start,end,label\n1.5,2.0,step\n7.0,8.0,step\n",
    "floats from pandas": ",start,end,label\n0,150.0,200.0,step\n1,700.0,800.0,step\n",
    "audacity": "1.500000\t2.000000\tstep\n\\\t100.0\t900.0\n7.000000\t8.000000\tstep\n",
    "bids": "onset\tduration\ttrial_type\tresponse_time\n1.5\t0.5\tstep\tn/a\n7\t1\tstep\t3\n",
    "raven": "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tCall\n"
    "1\tWaveform 1\t1\t1.5\t2\t0\tstep\n1\tSpectrogram 1\t1\t1.5\t2\t0\tstep\n"
    "2\tWaveform 1\t1\t7\t8\t0\tstep\n",
    "label studio": studio_export([(150, 199), (700, 799)], predictions=[{"result": []}]),
    "german": "Versuch 3\n\nOnset (s);Offset (s);Label\n1,5;2;step\n7;8;step\n;;\n".encode(
        "utf-16"
    ),
    "milliseconds": "class,start_ms,duration_ms\nstep,1500,500\nstep,7000,1000\n",
    "camel case": "startIndex,endIndex,activity\n150,200,step\n700,800,step\n",
    "units in cells": "from,to,label\n1.5 s,2 s,step\n7 s,8 s,step\n",
    "a unit in some cells": "start_s,end_s,label\n1.5 s,2,step\n7,8 s,step\n",
    "minutes and seconds": "from,to,label\n0:01.5,0:02.0,step\n0:07.0,0:08.0,step\n",
    "no header": "150,200,step\n700,800,step\n",
}
ON_THE_CLOCK = {
    "stamps": f"start,end,label\n{stamp(150)},{stamp(200)},step\n{stamp(700)},{stamp(800)},step",
    "utc": "start,duration,label\n2024-03-05T09:00:01.5Z,0.5,step\n2024-03-05T09:00:07Z,1,step",
    "local dates": "begin;stop;label\n05.03.2024 10:00:01.5;05.03.2024 10:00:02;step\n"
    "05.03.2024 10:00:07;05.03.2024 10:00:08;step",
    "times of day": "start,end,label\n10:00:01.5,10:00:02,step\n10:00:07,10:00:08,step",
    "epoch": "start,end,label\n1709629201500,1709629202000,step\n1709629207000,1709629208000,step",
    "label studio": studio_export([(stamp(150), stamp(199)), (stamp(700), stamp(799))]),
}
TRAINSET = "series,timestamp,value,label\n" + "".join(
    f"{series},{stamp(n)},{n % 7},{'step' * (series == 'b' and n // 50 in (3, 14, 15))}\n"
    for series in "ab"
    for n in range(1000)
)


@pytest.mark.parametrize("content", IN_SAMPLES_OR_SECONDS.values(), ids=IN_SAMPLES_OR_SECONDS)
def test_every_spelling_gives_the_same_labels(saved, stamped, content):
    for recording in (AT_100_HZ, stamped):
        assert read_labels(saved(content), recording, name="walk.csv").labels == STEPS


@pytest.mark.parametrize("content", ON_THE_CLOCK.values(), ids=ON_THE_CLOCK)
def test_labels_on_the_recordings_clock(saved, stamped, content):
    assert read_labels(saved(content), stamped).labels == STEPS


def test_trainset_is_both_a_recording_and_a_label_file(saved, read, stamped):
    for recording in (stamped, WITHOUT_TIME):
        assert read_labels(saved(TRAINSET), recording).labels == STEPS
    assert (read(TRAINSET).channels, read(TRAINSET).weak_labels) == (["a", "b"], STEPS)


def test_times_count_on_a_clock_that_starts_late_but_audacity_counts_from_the_start(read, saved):
    recording = read("time,x\n" + "".join(f"{1 + n / 100:.2f},{n % 7}\n" for n in range(1000)))
    assert read_labels(saved("start_time,end_time\n2.5,3\n"), recording).labels[0].start == 150
    assert read_labels(saved("2.5\t3.0\ta\n"), recording).labels[0].start == 250


def test_statuses_marks_and_counts(saved):
    content = "start,end,status,count\n1,9,Accepted,\n20,90,,3\n95,95,,\n97,,,\n5,8,rejected,\n"
    assert read_labels(saved(content), WITHOUT_TIME).labels == [
        Label("event", 1, 9, "accepted"),
        Label("event", 20, 90, count=3),
        Label("event", 95, 95),
        Label("event", 97, 97),
        Label("event", 5, 8, "rejected"),
    ]
    as_examples = read_labels(saved(content), WITHOUT_TIME, status="accepted").labels
    assert [label.status for label in as_examples[1:3]] == ["accepted", "weak"]
    marks = read_labels(saved("time (s),label\n1.5,a\n3,b\n"), AT_100_HZ).labels
    assert marks == [Label("a", 150, 150), Label("b", 300, 300)]


@pytest.mark.parametrize(
    ("content", "first", "warning"),
    [
        ("onset,offset\n2,7\n", (200, 700), "read as seconds"),
        ("start,end\n2,4\n", (200, 400), "read as seconds"),
        ("start,end,label\n1,9,step\n20,30,Step.\n", (1, 9), "almost alike"),
        ("start,end\n900,1200\n", (900, 1000), "Cut 1 label"),
        ("start,end,start_time,end_time\n100,200,1.0,2.5\n", (100, 200), "disagree"),
        ("recording,start,end\nother.csv,100,200\n", (100, 200), "made for other.csv"),
    ],
)
def test_what_is_assumed_is_said(saved, content, first, warning):
    imported = read_labels(saved(content), AT_100_HZ, name="walk.csv")
    assert (imported.labels[0].start, imported.labels[0].end) == first
    assert warning in imported.warnings[0]


def test_the_unit_can_be_given(saved):
    imported = read_labels(saved("onset,offset\n2,7\n"), AT_100_HZ, unit="samples")
    assert (imported.labels, imported.warnings) == ([Label("event", 2, 7)], [])


def test_rows_are_matched_to_their_recording(saved):
    path = saved("recording,start,end\nwalk,1,9\nC:\\data\\run.csv,2,9\na/x.csv,3,9\nb/x.csv,4,9\n")
    for name, start in (("walk.csv", 1), ("run.csv", 2), ("b/x.csv", 4)):
        assert [own.start for own in read_labels(path, AT_100_HZ, name=name).labels] == [start]
    with pytest.raises(InputError, match="but not swim"):
        read_labels(path, AT_100_HZ, name="swim.csv")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("start,end\n1,9\n30,20\n", r"Line 3 \(30 to 20\) ends before"),
        ("start,end\n1,9\nsoon,20\n", "Line 3 .* cannot be read"),
        ("start,end\n1,9\n,20\n", "Line 3 has no start"),
        ("start,end\n2000,2100\n", "outside the recording's 1,000 samples"),
        ("start,end\n1.5,2.5\n", "neither times nor a rate"),
        ("start,end,status\n1,9,maybe\n", "status 'maybe'"),
        ("start,end,status\n9,9,reviewed\n", "no length"),
        ("start,end,confidence\n1,9,80\n", "confidence '80'"),
        ("start,end,count\n1,9,0\n", "count '0'"),
        ("a,b\n1,9\n", "holds no labels"),
        ('[{"data": 3}]', "neither Label Studio"),
        ("[1,\n2", "line 2"),
    ],
)
def test_bad_labels_name_their_line_and_cause(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_labels(saved(content), WITHOUT_TIME)


@pytest.mark.parametrize(
    ("name", "cells", "labels"),
    [
        ("label", ",,a,a,a,a,,b,,", [Label("a", 2, 6), Label("b", 7, 7)]),
        ("label", "0,2,2,2,2,3,3,3,3,0", [Label("2", 1, 5), Label("3", 5, 9)]),
        ("marker", "0,1,1,1,1,1" + ",0" * 30, [Label("event", 3, 3)]),
    ],
)
def test_a_label_column_gives_spans_and_marks(read, name, cells, labels):
    rows = (f"{n % 3},{cell}" for n, cell in enumerate(cells.split(",")))
    content = "\n".join([f"x,{name}", *rows])
    assert (read(content).channels, read(content).weak_labels) == (["x"], labels)
    assert read(content, label_column="none").channels == ["x", name]


def test_label_files_are_told_from_recordings(saved):
    for name in ("ours", "audacity", "bids", "raven", "label studio", "german"):
        assert is_label_file(saved(IN_SAMPLES_OR_SECONDS[name])), name
    for content in (TRAINSET, "time,offset\n0,1\n", "0.0\t1.5\t2.5\n0.1\t1.2\t2.0\n", "time\n1\n"):
        assert not is_label_file(saved(content)), content[:30]
