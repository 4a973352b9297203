"""Points, parts, states, attributes and excluded time, on the way in and out."""

import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import crowsetta
import numpy as np
import pympi
import pytest
import wfdb

from extract_engine import (
    InputError,
    Label,
    Recording,
    labels_from_frame,
    labels_to_frame,
    read_labels,
    write_labels,
)
from extract_engine.formats.labels.exporting import LabelledRecording, export_labels
from extract_engine.formats.labels.extras import offers
from extract_engine.formats.labels.importing import read_as_written
from extract_engine.formats.labels.table_writers import joined_csv

WALK = Recording(np.zeros((1000, 1)), ["x"], 100.0)
STRIDE = Label("stride", 100, 200, "accepted", attributes={"side": "left", "quality": "n/a"})
TOE_OFF = Label("toe-off", 160, 160, "accepted")
WALKING = Label("walking", 50, 400, "accepted", state=True)
EXCLUDED = Label("", 800, 900, "excluded")
LABELS = [
    WALKING,
    STRIDE,
    TOE_OFF,
    Label("stride", 200, 300, "accepted", attributes={"side": "=right"}),
    Label("toe-off", 200, 200, "accepted"),
    Label("sitting", 400, 800, "accepted", state=True),
    EXCLUDED,
    Label("toe-off", 999, 999, "accepted"),
]
STRIDES = "start,end,label,side,toe_off,speed\n100,200,stride,L,160,1.25\n200,300,stride,R,,1.5\n"


def exported(key, labels=LABELS):
    return export_labels(key, [LabelledRecording("walk.csv", WALK, labels)])


def outline(labels):
    return sorted(
        (own.start, own.end, own.label, own.status, own.state, sorted(own.attributes.items()))
        for own in labels
    )


@pytest.mark.parametrize("key", ["csv", "raven", "bids", "elan", "label-studio"])
def test_every_kind_comes_back(saved, key):
    file = exported(key)
    back = read_labels(saved(file.data), WALK, status="accepted")
    assert (outline(back.labels), back.warnings, file.losses) == (outline(LABELS), [], [])


@pytest.mark.parametrize(("key", "has_states"), [("textgrid", True), ("audacity", False)])
def test_what_a_format_drops_is_told(saved, key, has_states):
    file = exported(key)
    rest = [replace(own, attributes={}, state=own.state and has_states) for own in LABELS]
    assert outline(read_labels(saved(file.data), WALK, status="accepted").labels) == outline(rest)
    [loss] = file.losses
    assert ("side, quality" in loss, "states" in loss) == (True, not has_states)


@pytest.mark.parametrize(
    ("key", "label", "loss"),
    [
        ("instances", TOE_OFF, "Left out 1 point"),
        ("instances-background", TOE_OFF, "Left out 1 point"),
        ("label-column", TOE_OFF, "1 point took one sample"),
        ("edge-impulse", WALKING, "which labels are states"),
        ("bids", replace(STRIDE, note="limps"), "the notes"),
    ],
)
def test_the_library_warns_of_what_is_dropped(tmp_path, key, label, loss):
    with pytest.warns(UserWarning, match=loss):
        write_labels(tmp_path / "file", [label], WALK, format=key)


def test_other_tools_see_points_states_and_attributes_as_their_own(saved):
    grid = crowsetta.formats.seq.TextGrid.from_file(saved(exported("textgrid").data, "a.TextGrid"))
    assert [point.number for point in grid["toe-off"].points] == [1.6, 2.0, 9.99]
    assert [own.text for own in grid["states"].intervals] == ["walking", "sitting"]
    eaf = pympi.Eaf(saved(exported("elan").data))
    sides = [own[:3] for own in eaf.get_annotation_data_for_tier("stride side")]
    assert sides == [(1000, 2000, "left"), (2000, 3000, "=right")]
    results = json.loads(exported("label-studio").data)[0]["predictions"][0]["result"]
    view = ElementTree.fromstring(exported("label-studio-config").data)
    assert {own["from_name"] for own in results} == {own.get("name") for own in view} - {"ts"}
    assert [own["value"]["start"] for own in results if own["value"]["instant"]] == [160, 200, 999]


def test_new_columns_are_written_only_when_used_and_joined_files_keep_them(saved):
    plain = exported("csv", [TOE_OFF, EXCLUDED]).data
    assert plain.partition(b"\n")[0].endswith(b",status,confidence")
    joined = joined_csv([plain, exported("csv", [STRIDE]).data])
    assert read_labels(saved(joined), WALK).labels == [TOE_OFF, EXCLUDED, STRIDE]


@pytest.mark.parametrize("library", ["polars", "pandas"])
def test_a_frame_keeps_every_kind(library):
    frame = labels_to_frame(LABELS, WALK, library=library)
    assert list(frame.columns)[-3:] == ["is_state", "attribute_side", "attribute_quality"]
    assert outline(labels_from_frame(frame, WALK)) == outline(LABELS)


def test_attributes_survive_a_program_that_respells_headers_and_empty_cells(saved):
    path = saved("start,end,Attribute Side\n1,9,left\n20,29,NA\n30,39,'NA\n")
    values = [own.attributes for own in read_labels(path, WALK).labels]
    assert values == [{"Side": "left"}, {}, {"Side": "NA"}]


def test_a_t_wave_is_no_time_of_its_row(saved):
    path = saved("start,end,T_onset,T_end\n100,200,160,190\n300,400,355,390\n")
    uses = {own.name: own.suggested for own in offers(read_as_written(path))}
    back = read_labels(path, WALK, status="accepted", columns=uses)
    assert (back.labels[1], back.warnings) == (Label("T", 160, 190, "accepted"), [])


def test_a_code_that_happens_to_lie_within_its_rows_is_not_suggested_as_a_part(saved):
    [offer] = offers(read_as_written(saved("start,end,grade\n0,900,3\n0,500,4\n")))
    assert (offer.suggested, offer.can_be_part) == ("attribute", True)


def test_excluded_time_is_never_background():
    labels = [STRIDE, Label("stride", 0, 1000, "reviewed"), Label("", 0, 850, "excluded")]
    arrays = np.load(io.BytesIO(exported("instances-background", labels).data))
    assert arrays["starts"].tolist() == [100, 850]
    stretches = json.loads(exported("edge-impulse", [EXCLUDED]).data)["structuredLabels"]
    assert stretches["walk.csv"][1] == {"startIndex": 800, "endIndex": 899, "label": "BAD_excluded"}


def test_a_mark_stays_one_unless_it_is_exact_and_its_label_has_no_intervals(saved):
    path = saved("start,end,label,status\n5,5,a,\n9,9,a,weak\n20,20,b,\n30,60,b,\n")
    assert [own.is_point for own in read_labels(path, WALK).labels] == [False] * 4
    exact = read_labels(path, WALK, status="accepted").labels
    assert [own.is_point for own in exact] == [True, False, False, False]


def test_further_columns_are_named_or_taken(saved):
    path = saved(STRIDES)
    [warning] = read_labels(path, WALK).warnings
    assert "'side', 'toe_off', 'speed'" in warning
    assert [own.suggested for own in offers(read_as_written(path))] == [
        "attribute",
        "part",
        "ignore",
    ]
    uses = {"side": "attribute", "toe_off": "part", "speed": "ignore"}
    taken = read_labels(path, WALK, status="accepted", columns=uses)
    assert (taken.warnings, taken.labels) == (
        [],
        [
            Label("stride", 100, 200, "accepted", attributes={"side": "L"}),
            Label("toe_off", 160, 160, "accepted"),
            Label("stride", 200, 300, "accepted", attributes={"side": "R"}),
        ],
    )
    assert "only with exact instances" in read_labels(path, WALK, columns=uses).warnings[0]


@pytest.mark.parametrize(
    ("content", "end"),
    [
        ("start (s);end (s);QRS (s)\n1,0;2,0;1,6\n", 160),
        ("start_s,end_s,QRS_ms\n1,2,1600\n", 160),
        ("onset\tduration\tQRS\n1\t1\t0.6\n", 160),
        ("start,end,start_time,end_time,QRS time\n100,200,1.0,2.0,1.6\n", 160),
        ("start,end,QRS onset,QRS offset\n100,200,160,175\n", 175),
        ("start_s,duration_s,QRS_start_s,QRS_end_s\n1,1,1.6,1.75\n", 175),
    ],
)
def test_a_part_may_be_written_in_many_ways(saved, content, end):
    path = saved(content)
    uses = {own.name: "part" for own in offers(read_as_written(path)) if own.can_be_part}
    labels = read_labels(path, WALK, status="accepted", columns=uses).labels
    assert labels == [Label("event", 100, 200, "accepted"), Label("QRS", 160, end, "accepted")]


@pytest.mark.parametrize(
    ("uses", "message"),
    [
        ({"side": "part"}, "'side' cannot be a part"),
        ({"foot": "attribute"}, "no further column 'foot'.* side, toe_off, speed"),
        ({"side": "tier"}, "cannot be 'tier'"),
    ],
)
def test_a_wrong_choice_is_refused_with_its_cause(saved, uses, message):
    with pytest.raises(InputError, match=message):
        read_labels(saved(STRIDES), WALK, columns=uses)


def test_bad_annotations_are_excluded_if_wanted(saved):
    path = saved("# onset, duration, description\n1,2,BAD_blink\n4,1,badminton\n6,0,BAD boundary\n")
    assert {own.status for own in read_labels(path, WALK).labels} == {"weak"}
    first, *others = read_labels(path, WALK, exclude_bad=True).labels
    assert first == Label("BAD_blink", 100, 300, "excluded")
    assert [own.status for own in others] == ["weak", "weak"]


def test_wfdb_waves_come_with_their_peaks(tmp_path):
    samples, symbols = np.array([10, 15, 22, 40, 55, 70]), list("(N)(t)")
    wfdb.wrann("beat", "atr", samples, symbols, fs=100, write_dir=str(tmp_path))
    labels = read_labels(tmp_path / "beat.atr", WALK, status="accepted").labels
    assert [(own.label, own.start, own.end, own.is_point) for own in labels] == [
        ("N", 10, 22, False),
        ("N peak", 15, 15, True),
        ("t", 40, 70, False),
        ("t peak", 55, 55, True),
    ]
