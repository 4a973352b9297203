import csv
import io
import json
import unicodedata
import zipfile
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from extract_engine import InputError, Recording, read_recording
from extract_engine.core.labels import STATUSES, Label
from extract_engine.formats.labels.exporting import LabelledRecording, export_labels, write_labels
from extract_engine.formats.labels.importing import read_labels

SAMPLES = 300
WALK = Recording(np.arange(2.0 * SAMPLES).reshape(-1, 2) % 17, ["x", "y"], 100.0)
STEP = Label("step", 150, 200, "accepted", 1.0)
OTHERS = [Label("step", 10, 90), Label("step", 210, 250, "rejected")]

any_names = (
    st.text(st.characters(exclude_categories=["Cc", "Cs"], include_characters="\n\t"), min_size=1)
    .map(lambda text: unicodedata.normalize("NFC", text.strip()))
    .filter(bool)
)
odd_names = st.sampled_from(
    [
        "=1+1",
        "'=1",
        "-3",
        "@x",
        "<b>",
        'a,"b";c',
        "#1",
        "Schritt ü",
        "7",
        "0",
        "1",
        "NA",
        "n/a",
        "none",
        "007",
        "1.0",
    ]
)


@st.composite
def any_labels(draw):
    status = draw(st.sampled_from(STATUSES))
    start = draw(st.integers(0, SAMPLES - 1))
    end = draw(st.integers(start + (status in ("reviewed", "excluded")), SAMPLES))
    count = draw(st.none() | st.integers(1, 99)) if status == "weak" else None
    confidence = draw(st.none() | st.floats(0, 1))
    label = Label(draw(any_names | odd_names), start, end, status, confidence, count)
    return replace(
        label,
        note=draw(st.just("") | any_names | odd_names),
        unsure=draw(st.booleans()),
        state=draw(st.booleans()),
        attributes=draw(st.dictionaries(any_names | odd_names, any_names | odd_names, max_size=2)),
    )


@st.composite
def instances(draw):
    """Some of them touch."""
    edges = sorted(draw(st.sets(st.integers(0, SAMPLES // 5), min_size=2, max_size=8)))
    return [
        Label(draw(odd_names), 5 * start, 5 * end, "accepted")
        for number, (start, end) in enumerate(pairwise(edges))
        if number == 0 or draw(st.booleans())
    ]


@pytest.fixture(scope="module")
def uneven(tmp_path_factory):
    """Epoch nanoseconds, with jitter and a pause."""
    steps = np.random.default_rng(0).integers(8_000_000, 12_000_000, SAMPLES)
    steps[100] = 60 * 10**9
    path = tmp_path_factory.mktemp("recordings") / "uneven.csv"
    rows = (f"{1_700_000_000 * 10**9 + time},{time % 7}\n" for time in np.cumsum(steps).tolist())
    path.write_text("time,x\n" + "".join(rows))
    return read_recording(path)


def exported(key, labels=(STEP, *OTHERS), recording=WALK, name="walk.csv"):
    return export_labels(key, [LabelledRecording(name, recording, labels)]).data


@given(labels=st.lists(any_labels(), max_size=6), name=any_names | odd_names)
@example(labels=[Label("brief", 1, 2, "proposed")], name="walk.csv")
def test_our_csv_reads_back_unchanged(tmp_path, uneven, labels, name):
    for recording in (WALK, replace(WALK, rate=None), uneven):
        write_labels(tmp_path / "labels", labels, recording, name=name)
        imported = read_labels(tmp_path / "labels", recording, name=name)
        assert imported.labels == labels
        assert [own.state for own in imported.labels] == [own.state for own in labels]
        assert all("almost alike" in warning for warning in imported.warnings)


@pytest.mark.parametrize(
    "key",
    [
        "audacity",
        "raven",
        "bids",
        "elan",
        "textgrid",
        "label-studio",
        "edge-impulse",
        "label-column",
    ],
)
@given(labels=instances())
def test_other_formats_keep_names_and_bounds(saved, uneven, key, labels):
    for recording in (WALK, uneven):
        path = saved(exported(key, labels, recording))
        assert read_labels(path, recording, status="accepted").labels == labels


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("audacity", "1.500000\t2.000000\tstep\n"),
        ("bids", "onset\tduration\ttrial_type\n1.5\t0.5\tstep\n"),
        (
            "raven",
            "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\t"
            "High Freq (Hz)\tAnnotation\n1\tSpectrogram 1\t1\t1.5\t2.0\t0\t50.0\tstep\n",
        ),
        (
            "csv",
            "recording,label,start,end,start_time,end_time,status,confidence\n"
            "walk.csv,step,150,200,1.5,2.0,accepted,1.0\n"
            "walk.csv,step,10,90,0.1,0.9,weak,\nwalk.csv,step,210,250,2.1,2.5,rejected,\n",
        ),
    ],
)
def test_exact_text(key, text):
    assert exported(key).decode() == text


def test_edge_impulse_labels_every_sample_with_inclusive_ends():
    assert json.loads(exported("edge-impulse"))["structuredLabels"]["walk.csv"] == [
        {"startIndex": 0, "endIndex": 149, "label": "background"},
        {"startIndex": 150, "endIndex": 199, "label": "step"},
        {"startIndex": 200, "endIndex": 299, "label": "background"},
    ]


def test_label_studio_tasks_match_their_interface():
    labels = [replace(STEP, label='<b a="1">')]
    [task] = json.loads(exported("label-studio", labels))
    [result] = task["predictions"][0]["result"]
    view = ElementTree.fromstring(exported("label-studio-config", labels))
    assert (result["value"]["start"], result["value"]["end"]) == (150, 199)
    assert view.find("TimeSeriesLabels").get("name") == result["from_name"]
    assert view.find("TimeSeries").get("name") == result["to_name"]
    assert view.find("TimeSeries").get("value")[1:] in task["data"]
    assert [own.get("value") for own in view.iter("Label")] == result["value"]["timeserieslabels"]


def test_a_control_character_leaves_the_interface_valid():
    recording = replace(WALK, channels=["x\x01", "y"])
    view = ElementTree.fromstring(exported("label-studio-config", recording=recording))
    assert [own.get("legend") for own in view.iter("Channel")] == ["x\ufffd", "y"]


@pytest.mark.parametrize("key", ["audacity", "raven", "label-studio", "label-column"])
def test_a_reviewed_stretch_is_no_instance(key):
    assert exported(key, [STEP, Label("step", 0, 250, "reviewed")]) == exported(key, [STEP])


def test_thousands_of_long_names_read_back_whole(saved):
    labels = [replace(STEP, label=f"{'n' * 300}{number}") for number in range(2000)]
    assert read_labels(saved(exported("csv", labels)), WALK).labels == labels


def test_instances_load_without_pickle():
    arrays = np.load(io.BytesIO(exported("instances", [STEP, Label("hop", 0, 20, "proposed")])))
    assert (arrays["version"], arrays["labels"].tolist()) == (1, ["hop", "step"])
    assert arrays["lengths"].tolist() == [20, 50]
    assert_array_equal(arrays["values"][1], WALK.values[150:200])
    assert np.isnan(arrays["values"][0, 20:]).all()


def test_the_labelled_recording_opens_as_it_was(read):
    original = read("time,x,state\n0.10,1.5,a\n0.20,,b\n0.30,7,a\n0.40,2,\n0.50,3,a\n")
    again = read(exported("label-column", [Label("step", 1, 5, "proposed")], original))
    assert_array_equal(again.values, original.values)
    assert_array_equal(again._clock.stamps, original._clock.stamps)
    assert (again.categories, again.weak_labels) == (original.categories, [Label("step", 1, 5)])


@pytest.mark.parametrize("key", ["csv", "audacity", "bids", "raven", "label-column"])
def test_no_cell_is_a_formula(key):
    recording = replace(WALK, channels=["=x", "y"])
    text = exported(key, [replace(STEP, label="=1+1")], recording, "@walk.csv").decode()
    rows = csv.reader(io.StringIO(text), delimiter="\t" if "\t" in text else ",")
    cells = {cell for row in rows for cell in row}
    assert "'=1+1" in cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_several_recordings_give_an_archive_with_safe_names():
    items = [LabelledRecording(name, WALK, [STEP]) for name in ("../a.csv", "b.csv.gz", "b.wav")]
    archive = zipfile.ZipFile(io.BytesIO(export_labels("bids", items).data))
    assert archive.namelist() == ["_a_events.tsv", "b_events.tsv", "b (2)_events.tsv"]


@pytest.mark.parametrize(
    ("key", "label", "message"),
    [
        ("audacity", STEP, "Set the rate"),
        ("anvil", STEP, "no format 'anvil'"),
        ("csv", replace(STEP, end=301), "not a region"),
        ("csv", (150, 200), "not a Label"),
    ],
)
def test_a_refused_export_leaves_the_file_alone(saved, key, label, message):
    path = saved("earlier work")
    with pytest.raises(InputError, match=message):
        write_labels(path, [label], replace(WALK, rate=None), format=key)
    assert path.read_text() == "earlier work"
