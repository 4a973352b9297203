"""Other tools' label files, and our exports in other people's readers."""

import json
from xml.etree import ElementTree

import crowsetta
import numpy as np
import pympi
import pytest
import soundfile

from extract_engine import InputError, Label, Recording, read_labels, write_labels
from extract_engine.formats.labels.importing import is_label_file
from tests.formats.writing import written

WALK = Recording(np.zeros((1000, 1)), ["x"], 100.0)
LABELS = [Label("step", 100, 150, "accepted"), Label('say "ü"', 500, 600, "accepted")]
SPANS = [("step", 100, 150), ("hop", 500, 600)]
REGIONS = [{"start": a, "end": b - 1, "timeserieslabels": [name]} for name, a, b in SPANS]
FILES = {
    "ELAN text": "arm\t\t00:00:01.000\t00:00:01.500\tstep\n"
    "arm\t\t00:00:05.000\t00:00:06.000\thop\n",
    "ELAN in ms": "arm\tAnn\t1000\t1500\t500\tstep\narm\tAnn\t5000\t6000\t1000\thop\n",
    "ELAN by tier": "Begin Time - msec\tEnd Time - msec\tarm\tleg\n"
    "1000\t1500\tstep\t\n5000\t6000\t\thop\n",
    "short TextGrid": 'File type = "ooTextFile"\nObject class = "TextGrid"\n0 10 <exists> 1\n'
    '"IntervalTier" "t 1" 0 10 3\n1 1.5 "step"\n1.5 5 ""\n5 6 "hop"\n',
    "BORIS": "Observation id,1\n\nTime,FPS,Subject,Behavior,Status\n1.0,25,a,step,START\n"
    "1.5,25,a,step,STOP\n5.0,25,a,hop,START\n6.0,25,a,hop,STOP\n",
    "BORIS aggregated": "Subject,Behavior,Behavior type,Start (s),Stop (s),Duration (s)\n"
    "a,step,STATE,1.0,1.5,0.5\na,hop,STATE,5.0,6.0,1.0\n",
    "MNE text": "# MNE-Annotations\n# onset, duration, description\n1.0,0.5,step\n5.0,1.0,hop\n",
    "MNE CSV": "onset,duration,description\n"
    "1970-01-01 00:00:01,0.5,step\n1970-01-01 00:00:05,1,hop\n",
    "BirdNET": "1.0\t1.5\tAvis una_step\t0.5\n5.0\t6.0\tAvis duo_hop\t0.9\n",
    "Raven over files": "Selection\tBegin Time (s)\tEnd Time (s)\tBegin Path\t"
    "File Offset (s)\tCall\n1\t2\t3\t/a.csv\t2\tx\n"
    "2\t61\t61.5\t/my walk.csv\t1\tstep\n3\t65\t66\t/my walk.csv\t5\thop\n",
    "BIDS": "onset\tduration\ttrial_type\tstatus\t0\n-3\t1\tx\tok\t1\nn/a\t1\tx\tok\t1\n"
    "1\t0.5\tstep\tok\t1\n5\t1\thop\tbad\t1\n",
    "JSON-MIN": json.dumps(
        [
            {"annotation_id": 1, "csv": "/data/upload/3/0a1b2c3d-my_walk.csv", "label": REGIONS},
            {"annotation_id": 2, "csv": "/data/local-files/?d=run.csv", "label": REGIONS[:1]},
        ]
    ),
}


def outline(path, recording=WALK):
    labels = read_labels(path, recording, name="my walk.csv").labels
    return [(label.label, label.start, label.end) for label in labels]


@pytest.mark.parametrize("tool", FILES)
def test_each_tool_gives_the_same_labels(saved, tool):
    assert is_label_file(saved(FILES[tool]))
    assert outline(saved(FILES[tool])) == SPANS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Begin of bout\tFinal\tlabel\n1.0\t1.5\tstep\n5.0\t6.0\tstep\n", "not understood"),
        (FILES["short TextGrid"][:-9], "cut off"),
        ("<ANNOTATION_DOCUMENT><TIER>", "damaged"),
        (FILES["BORIS"].replace("step,START", "step,POINT"), "never started"),
    ],
)
def test_a_file_that_is_not_understood_is_an_error(saved, text, message):
    with pytest.raises(InputError, match=message):
        outline(saved(text))


def test_samples_after_a_sensors_name_are_no_elan_export(saved):
    assert not is_label_file(saved("acc\t0.1\t0.5\t0.9\twalk\nacc\t0.7\t0.2\t0.3\twalk\n"))


def test_pympi_reads_our_elan_file_and_we_read_its_own(tmp_path):
    path, overlapping = tmp_path / "walk.eaf", Label("step", 120, 180, "proposed")
    write_labels(path, [*LABELS, overlapping], WALK, format="elan")
    theirs = pympi.Eaf(path)
    assert [theirs.get_annotation_data_for_tier(name) for name in theirs.get_tier_names()] == [
        [(1000, 1500, "step")],
        [(1200, 1800, "step")],
        [(5000, 6000, 'say "ü"')],
    ]
    theirs.to_file(tmp_path / "again.eaf")
    assert outline(tmp_path / "again.eaf") == [
        ("step", 100, 150),
        ("step", 120, 180),
        ('say "ü"', 500, 600),
    ]


@pytest.fixture
def song(read):
    return read(written(lambda o: soundfile.write(o, np.ones(7 * 22_050), 22_050, format="WAV")))


def test_crowsetta_reads_our_exports(song, tmp_path):
    def exported(key, suffix):
        write_labels(path := tmp_path / f"{key}{suffix}", LABELS[:1], song, format=key)
        return path

    formats = crowsetta.formats
    sequences = [
        formats.seq.AudSeq.from_file(exported("audacity", ".txt")).to_seq(),
        formats.seq.TextGrid.from_file(exported("textgrid", ".TextGrid")).to_seq(tier=0),
    ]
    for own in sequences:
        assert [*own.labels, *own.onsets_s, *own.offsets_s] == ["step", 1.0, 1.5]
    [box] = formats.bbox.Raven.from_file(exported("raven", ".txt")).to_bbox()
    assert (box.label, box.onset, box.offset, box.high_freq) == ("step", 1.0, 1.5, 11_025)


def test_a_label_may_be_called_background(tmp_path):
    write_labels(
        tmp_path / "file", [Label("background", 5, 9, "accepted")], WALK, format="edge-impulse"
    )
    assert outline(tmp_path / "file") == [("background", 5, 9)]


def test_exports_of_a_sound_are_in_its_own_terms(song, tmp_path):
    texts = {}
    for key in ("label-studio-config", "raven", "label-studio", "edge-impulse"):
        write_labels(tmp_path / key, LABELS[:1], song, name="song.wav", format=key)
        texts[key] = (tmp_path / key).read_text()
        assert key.endswith("config") or outline(tmp_path / key, song) == SPANS[:1]
    assert (
        ElementTree.fromstring(texts["label-studio-config"]).find("Audio").get("value") == "$audio"
    )
    assert "\t11025.0\t" in texts["raven"]
    [result] = json.loads(texts["label-studio"])[0]["predictions"][0]["result"]
    assert result["value"] == {"start": 1.0, "end": 1.5, "labels": ["step"]}
    stretch = json.loads(texts["edge-impulse"])["structuredLabels"]["song.wav"][1]
    assert (stretch["startIndex"], stretch["endIndex"]) == (22_050, 33_074)


def test_the_label_studio_interface_states_the_files_separator_and_columns(read, tmp_path):
    write_labels(tmp_path / "xml", [], read("1\t5\n7\t2\n3\t3\n"), format="label-studio-config")
    series = ElementTree.parse(tmp_path / "xml").find("TimeSeries")
    assert (series.get("sep"), [own.get("column") for own in series]) == ("\\t", ["0", "1"])
