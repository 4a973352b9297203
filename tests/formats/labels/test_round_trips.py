"""Any recording, clock and names come back to the sample and the letter, or the loss is told."""

import csv
import io
import json
import tracemalloc
import unicodedata
import zipfile
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pympi
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from extract_engine import InputError, Label, Recording, read_labels, read_recording, write_labels
from extract_engine.formats.labels import sample_writers
from extract_engine.formats.labels.exporting import export_labels
from extract_engine.formats.labels.labelled import LabelledRecording, LinkedVideo
from tests.sounds import opened

SAMPLES = 400
ROWS = np.arange(SAMPLES)
JITTER = np.random.default_rng(0).uniform(0, 0.004, SAMPLES)
WALK = Recording(np.c_[ROWS % 7, ROWS % 5] * 1.0, ["x", "y"], 100.0)
KEYS = "csv audacity raven bids elan textgrid label-studio edge-impulse label-column"
CLOCKS = {
    "whole seconds": ("timestamp", [f"2024-03-05T23:59:{50 + n // 50}" for n in ROWS]),
    "packets": ("time_ms", ROWS // 8 * 80),
    "starts again": ("time_ms", ROWS % 150 * 10),
    "overflows": ("micros", (2**32 - 10**6 + ROWS * 10**4) % 2**32),
    "newest first": ("time", ROWS[::-1] / 100),
    "pauses": ("time", 1.7e9 + ROWS / 100 + JITTER + 60 * (ROWS // 100)),
    "bursts": ("time", np.cumsum(np.where(ROWS % 4, 2e-4, 3))),
    "past midnight": (
        "time",
        [
            f"{(23 + (n + 3400) // 3600) % 24:02d}:{(n + 3400) // 60 % 60:02d}:{(n + 40) % 60:02d}"
            for n in ROWS
        ],
    ),
    "fast": ("time (s)", ROWS / 3e6),
}
ODD = [
    'tap "hard"',
    '"',
    "=1+1",
    "'=1",
    "-3",
    "#1",
    "a\u00a0b",
    "a  b",
    'a, "b"',
    "0",
    "NA",
    "n/a",
    "1.0",
]
BREAKS = [
    "a\nb",
    "a\tb",
    "a\n1\n2",
    "a\r\nb",
    "a\u2028b",
    "a\x0cb",
    "a\0b",
    " a",
    "e\u0301",
    "background",
]
names = st.sampled_from(ODD + BREAKS) | st.text(
    st.characters(exclude_categories=["Cs"]), min_size=1, max_size=6
)


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clocks")
    found = [WALK, replace(WALK, channels=["label", "start"])]
    found.append(
        Recording(
            np.where(ROWS % 3, ROWS % 2, np.nan)[:, None],
            ["state"],
            1 / 60,
            categories={0: ["#a", "b"]},
        )
    )
    for name, stamps in CLOCKS.values():
        lines = (f"{stamp},{n % 7}\n" for n, stamp in enumerate(stamps))
        (folder / "file").write_text(f"{name},x\n" + "".join(lines))
        found.append(read_recording(folder / "file"))
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, 88_277)
    return [
        *found,
        opened(folder, noise[:SAMPLES], 44_100),
        opened(folder, noise, 22_050, audio="mfcc"),
    ]


@st.composite
def instances(draw):
    edges = st.integers(0, SAMPLES) | st.sampled_from([0, 1, 100, 150, SAMPLES - 1, SAMPLES])
    bounds = list(pairwise(sorted(draw(st.sets(edges, min_size=2, max_size=6)))))
    bounds += [(bounds[0][0], bounds[-1][1])] * (draw(st.integers(0, 3)) == 0)
    return [Label(draw(names), *own, "accepted") for own in bounds]


def can_hold(key, labels):
    pairs = combinations(sorted(labels, key=lambda own: own.start), 2)
    if key in ("edge-impulse", "label-column") and any(a.end > b.start for a, b in pairs):
        return False
    breaks = "" if key in ("audacity", "raven", "bids") else "\t\n"
    return all(
        own.label == unicodedata.normalize("NFC", own.label.strip())
        and all((letter >= " " and letter < "\ufffe") or letter in breaks for letter in own.label)
        for own in labels
    )


def outline(labels):
    return sorted((own.start, own.end, own.label) for own in labels)


@pytest.mark.parametrize("key", KEYS.split())
@settings(max_examples=20, phases=[Phase.generate])
@given(labels=instances())
def test_labels_come_back_or_the_loss_is_told(saved, request, key, labels):
    for recording in request.getfixturevalue("recordings"):
        file = export_labels(key, [LabelledRecording("walk.csv", recording, labels)])
        losses = [own for own in file.losses if "Label Studio project" not in own]
        assert not (losses and can_hold(key, labels))
        back = read_labels(saved(file.data), recording, name="walk.csv").labels
        assert losses or outline(back) == outline(labels)
        if not any("one label for a sample" in own for own in losses):
            assert [own[:2] for own in outline(back)] == [own[:2] for own in outline(labels)]


def test_the_labelled_recording_opens_with_its_names_and_samples(read, recordings):
    labels = [Label(name, 20 * n + 7, 20 * n + 8 + n, "accepted") for n, name in enumerate(ODD)]
    for recording in (WALK, *recordings[3:6]):
        again = read(export_labels("label-column", [LabelledRecording("", recording, labels)]).data)
        assert outline(again.weak_labels) == outline(labels)


def test_a_label_column_from_another_tool_keeps_its_rows_where_stamps_repeat(read, saved):
    lines = (f"{n // 50},{n % 7},{'a b' * (77 <= n < 176)}\n" for n in range(SAMPLES))
    content = "time,x,label\n" + "".join(lines)
    assert read_labels(saved(content), read(content)).labels == [Label("a b", 77, 176)]


def test_the_library_warns_of_a_loss(tmp_path):
    with pytest.warns(UserWarning, match=r"'a\\nb' as 'a b'"):
        write_labels(tmp_path / "x", [Label("a\nb", 1, 9, "accepted")], WALK, format="audacity")


@pytest.mark.parametrize(
    ("header", "row", "order"),
    [
        ("time,a,b", "{0},{1},1", -1),
        ("a", "{1}", 1),
        ("Device: X\nRate: 100 Hz\ntime,a,b", "{0},{1},1", 1),
        ('"time";"a, ""x""";"A  x";"1"', "{0};{1};1;2", 1),
    ],
)
def test_a_label_studio_project_has_the_rows_and_names_that_its_tasks_count(
    read, saved, header, row, order
):
    recording = read(
        "\n".join([header, *(row.format(n / 100, n * n % 101) for n in ROWS[::order])])
    )
    items = [LabelledRecording("walk.txt", recording, [Label("step", 150, 200, "accepted")])]
    assert "project" in export_labels("label-studio", items).losses[0]
    archive = zipfile.ZipFile(io.BytesIO(export_labels("label-studio-project", items).data))
    [task] = json.loads(archive.read("tasks.json"))
    top, *lines = archive.read(task["data"]["csv"]).decode().splitlines()
    series = ElementTree.fromstring(archive.read("interface.xml")).find("TimeSeries")
    columns = [top.lower().split(",").index(own.get("column").lower()) for own in series]
    assert (series.get("sep"), '"' in top) == (None, False)
    assert_array_equal(np.array(list(csv.reader(lines)), float)[:, columns], recording.values)
    back = read_labels(saved(archive.read("tasks.json")), recording, name="walk.txt")
    assert (back.labels, back.warnings) == ([Label("step", 150, 200)], [])


@pytest.mark.parametrize("end", [300, SAMPLES])
def test_edge_impulse_labels_cover_the_samples_after_the_last_frame(recordings, end):
    item = LabelledRecording("a.wav", recordings[-1], [Label("call", 100, end, "accepted")])
    stretches = json.loads(export_labels("edge-impulse", [item]).data)["structuredLabels"]["a.wav"]
    assert [own["label"] for own in stretches] == ["background", "call", "background"]
    assert [own["startIndex"] for own in stretches] == [
        0,
        *(own["endIndex"] + 1 for own in stretches[:-1]),
    ]
    assert stretches[-1]["endIndex"] == 88_276


def test_an_elan_file_links_its_media_and_no_tier_overlaps(saved, recordings):
    labels = [Label("click", n, n + 10, "accepted") for n in range(0, 100, 10)]
    item = LabelledRecording("bat 1.wav", recordings[-2], labels, LinkedVideo("bat.mp4", -2.5))
    theirs = pympi.Eaf(path := saved(export_labels("elan", [item]).data))
    links = [
        (own["RELATIVE_MEDIA_URL"], own.get("TIME_ORIGIN")) for own in theirs.media_descriptors
    ]
    assert links == [("./bat.mp4", "2500"), ("./bat 1.wav", None)]
    for tier in theirs.get_tier_names():
        assert all(a[1] <= b[0] for a, b in pairwise(theirs.get_annotation_data_for_tier(tier)))
    assert outline(read_labels(path, item.recording).labels) == outline(labels)


def test_names_in_an_archive_fit_every_file_system():
    given = [
        "Walk.csv",
        "walk.csv",
        "CON.csv",
        "nul.1.csv",
        "é.csv",
        "e\u0301.csv",
        "歩" * 200,
        "歩" * 201,
    ]
    data = export_labels("raven", [LabelledRecording(name, WALK, []) for name in given]).data
    names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    stems = [name.removesuffix(".selections.txt") for name in names]
    assert stems[:6] == ["Walk", "walk (2)", "_CON", "_nul.1", "é", "é (2)"]
    assert (len(set(names)), max(len(name.encode()) for name in names) <= 255) == (8, True)


@pytest.mark.parametrize("key", ["label-column", "instances-background", "label-studio-project"])
def test_samples_are_written_a_block_at_a_time(tmp_path, monkeypatch, key):
    recording = Recording(np.broadcast_to(np.float32(0.5), (400_000, 1)), ["x"], 1000.0)
    labels = [Label("a", 0, 300_000, "accepted"), Label("b", 350_000, 350_010, "accepted")]
    labels.append(Label("a", 0, 400_000, "reviewed"))
    whole = export_labels(key, [LabelledRecording("", recording, labels)]).data
    monkeypatch.setattr(sample_writers, "BLOCK_VALUES", 2**14)
    tracemalloc.start()
    write_labels(tmp_path / "file", labels, recording, format=key)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20

    def content(data):
        if key == "label-column":
            return data
        archive = zipfile.ZipFile(io.BytesIO(data))
        return [archive.read(name) for name in archive.namelist()]

    assert content((tmp_path / "file").read_bytes()) == content(whole)


def test_one_long_instance_among_many_short_ones_is_refused_with_the_cause():
    recording = Recording(np.broadcast_to(0.0, (10**7, 1)), ["x"], 1000.0)
    labels = [Label("click", 100 * n, 100 * n + 10, "accepted") for n in range(500)]
    labels.append(Label("rain", 10**6, 9 * 10**6, "accepted"))
    with pytest.raises(InputError, match=r"'rain' from sample 1,000,000 .* 29.8 GB"):
        export_labels("instances", [LabelledRecording("", recording, labels)])
