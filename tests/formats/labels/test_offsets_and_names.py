"""Other tools' labels come in at the right place and under the right name."""

import json
from datetime import datetime

import numpy as np
import pytest
import wfdb

from extract_engine import InputError, Label, Recording, read_labels, read_recording
from extract_engine.formats.labels.kinds import file_kind
from tests.formats.instruments import edf
from tests.stocked import import_labels, outline, plant

WALK = Recording(np.zeros((1000, 1)), ["x"], 100.0)
SPANS = [Label("step", 100, 150), Label("hop", 500, 600)]
BORIS = (
    "Observation id,Source,Time offset (s),Media duration (s),class,Subject,Behavior,Behavior type"
)
RAVEN = "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)"


def boris(*observations, is_aggregated=True):
    """Each is its id, its media files, the file of its events, its offset, and where they start."""
    lines = [
        f"{BORIS},{'Start (s),Stop (s),Duration (s)' if is_aggregated else 'Time'},Media file name"
    ]
    for name, files, file, offset, zero in observations:
        for own in SPANS:
            start, end = zero + own.start / 100, zero + own.end / 100
            turns = [f"START,{start}", f"STOP,{end}"]
            about = f"{name},player #1:{';'.join(files)},{offset},{'60;' * len(files)},3,ann"
            lines += [
                f"{about},{own.label},{times},{file}"
                for times in ([f"STATE,{start},{end},{end - start}"] if is_aggregated else turns)
            ]
    return "\n".join(lines)


def elan(*origins):
    links = "".join(
        f'<MEDIA_DESCRIPTOR MEDIA_URL="file:///d/{u}" TIME_ORIGIN="{at}"/>' for u, at in origins
    )
    times = enumerate((250, 750, 4250, 5250))
    slots = "".join(f'<TIME_SLOT TIME_SLOT_ID="t{n}" TIME_VALUE="{at}"/>' for n, at in times)
    tiers = "".join(
        f'<TIER TIER_ID="{own.label}"><ANNOTATION><ALIGNABLE_ANNOTATION TIME_SLOT_REF1="t{2 * n}" '
        f'TIME_SLOT_REF2="t{2 * n + 1}"/></ANNOTATION></TIER>'
        for n, own in enumerate(SPANS)
    )
    return f"<ANNOTATION_DOCUMENT><HEADER>{links}</HEADER>{slots}{tiers}</ANNOTATION_DOCUMENT>"


OURS, OTHER = ("A", ["my walk.mp4"], "my walk.mp4"), ("B", ["run.mp4"], "run.mp4", 0, 2)
FILES = {
    "BORIS": boris((*OURS, 0.0, 0)),
    "BORIS with an offset": boris((*OURS, 1.25, 1.25)),
    "BORIS by turns": boris(OTHER, (*OURS, -0.5, -0.5), is_aggregated=False),
    "BORIS of two observations": boris(OTHER, (*OURS, 0, 0)),
    "BORIS over two files": boris(("A", ["a.mp4", "my walk.mp4"], "my walk.mp4", 2, 62)),
    "BORIS live, by its id": boris(("B", ["NA"], "NA", 0, 2), ("my walk", ["NA"], "NA", 0, 0)),
    "BORIS live": boris(("A", ["NA"], "NA", 0, 0)),
    "BORIS with the offset above": "Time offset (s),2.0\n\nTime,Subject,Behavior,Status\n"
    "3,a,step,START\n3.5,a,step,STOP\n7,a,hop,START\n8,a,hop,STOP\n",
    "ELAN with an offset": elan(("film.mp4", 750)),
    "ELAN with an offset for each file": elan(("film.mp4", 0), ("my%20walk.csv", 750)),
    "ELAN with a film of the same name": elan(("my walk.mp4", 0), ("my walk.csv", 750)),
    "ELAN with two films": elan(("side.mp4", 0), ("my walk.mp4", 750)),
    "ELAN with a phone's film": elan(("side.3gp", 0), ("my walk.mp4", 750)),
    "Praat": "line\ttmin\ttier\ttext\ttmax\n1\t1\tt\tstep\t1.5\n2\t1.5\tt\t?\t5\n3\t5\tt\thop\t6\n",
    "Praat in whole seconds and without tiers": "tmin,text,tmax\n1,step,1.5\n5,hop,6\n",
    "Raven with measurements": f"{RAVEN}\t"
    "Inband Power (dB FS)\tSNR\tRank\tAnnotation\tCall Type\n"
    "1\tW\t1\t1\t1.5\t-21.10\t-3.5\t2\t\tstep\n2\tW\t1\t5\t6\t-Inf\t1e-3\t1\t\thop\n",
    "Raven with notes": f"{RAVEN}\tMax Amp (U)\tNotes\n"
    "1\tW\t1\t1\t1.5\t7\tstep\n2\tW\t1\t5\t6\t9\thop\n",
}


@pytest.mark.parametrize("tool", FILES)
def test_each_tool_gives_the_same_labels(saved, tool):
    labels = read_labels(saved(FILES[tool]), WALK, name="my walk.csv").labels
    assert [Label(own.label, own.start, own.end) for own in labels] == SPANS
    assert file_kind(saved(FILES[tool])) == "labels"


@pytest.mark.parametrize(("more", "lone"), [("", "oui !"), (",confidence", "oui\u00a0!")])
def test_a_no_break_space_makes_no_second_label(saved, more, lone):
    path = saved(f"start,end,label{more}\n1,9,sit down\n20,29,sit\u00a0down\n30,39,oui\u00a0!\n")
    assert [own.label for own in read_labels(path, WALK).labels] == ["sit down", "sit down", lone]


def test_a_raven_table_of_measurements_alone_has_no_names(saved):
    path = saved(
        f"{RAVEN}\tInband Power (dB FS)\tSample Length (samples)\n1\tW\t1\t1\t2\t-2.1\t100\n"
    )
    assert read_labels(path, WALK).labels == [Label("event", 100, 200)]


def test_an_observation_is_chosen_where_no_name_settles_it(saved):
    path = saved(boris(OTHER, (*OURS, 0, 0)))
    with pytest.raises(InputError, match="Set the observation to 'B' or 'A'"):
        read_labels(path, WALK, name="imu.csv")
    assert read_labels(path, WALK, name="imu.csv", observation="A").labels == SPANS


def test_two_observers_of_one_recording_are_not_merged(saved):
    regions = [{"start": 100, "end": 149, "timeserieslabels": ["step"]}]
    studio = [
        {"annotation_id": n, "annotator": n, "csv": "a.csv", "label": regions} for n in (1, 2)
    ]
    for content, count in (
        (boris((*OURS, 0, 0), ("B", *OURS[1:], 0, 1)), 2),
        (json.dumps(studio), 1),
    ):
        imported = read_labels(saved(content), WALK)
        assert imported.labels == SPANS[:count]
        assert f"not {imported.observations[1]}" in imported.warnings[0]


START = datetime(2021, 3, 4, 23, 59, 57)
SCORINGS = {
    "annotations alone": edf([], 1, START, [(1, 0.5, "step"), (5, 1, "hop"), (10, 900, "?")]),
    "a scoring that starts later": edf(
        [], 1, START.replace(second=58), [(0, 0.5, "step"), (4, 1, "hop")]
    ),
    "a scoring with no date": edf([], 1, None, [(1, 0.5, "step"), (5, 1, "hop")]),
    "dates": "onset,duration,description\n"
    "2021-03-04 23:59:58,0.5,step\n2021-03-05 00:00:02,1,hop\n",
    "times of day": "start,end,label\n23:59:58,23:59:58.5,step\n00:00:02,00:00:03,hop\n",
    "JavaScript's dates": "start,duration,label\nThu Mar 04 2021 23:59:58 GMT+0100 (CET),0.5,step\n"
    "Fri Mar 05 2021 00:00:02 GMT+0100 (CET),1,hop\n",
    "a scorer's table": "Date,Time,Duration,Event\n"
    "04.03.2021,23:59:58,0.5,step\n05.03.2021,00:00:02,1,hop\n",
    "seconds": "start (s),end (s),label\n1,1.5,step\n5,6,hop\n",
}


@pytest.mark.parametrize("kind", SCORINGS)
def test_labels_of_an_edf_file(read, saved, kind):
    recording = read(edf(np.arange(1000.0)[None] % 7, 100, START))
    imported = read_labels(saved(SCORINGS[kind]), recording)
    assert (imported.labels, "no unit" in str(imported.warnings)) == (SPANS, False)
    assert file_kind(saved(SCORINGS[kind])) == "labels"


def test_times_that_fit_an_edf_file_in_two_ways_are_told(read, saved):
    recording = read(edf(np.arange(1000.0)[None] % 7, 100, START))
    imported = read_labels(saved("start,end,label\n00:00:05,00:00:06,hop\n"), recording)
    assert (imported.labels, "two ways" in imported.warnings[0]) == (SPANS[1:], True)


@pytest.mark.parametrize(("rate", "samples"), [(None, [100, 9000]), (1000, [1000, 90_000])])
def test_a_wfdb_annotation_file_is_a_label_file(tmp_path, rate, samples):
    wfdb.wrann("r", "ii", np.array(samples), ["N", "V"], fs=rate, write_dir=str(tmp_path))
    path, recording = tmp_path / "r.ii", Recording(np.zeros((9900, 1)), ["x"], 100.0)
    assert read_labels(path, recording).labels == [Label("N", 100, 100), Label("V", 9000, 9000)]
    assert file_kind(path) == "labels"
    with pytest.raises(InputError, match="only annotations"):
        read_recording(path)


@pytest.mark.parametrize(
    "content",
    [
        "1.0\n2.5\n7.25\n",
        "time\n1.0\n2.5\n7.25\n",
        "R peaks (ms)\r\n1000\r\n2500\r\n7250\r\n",
        "\nbeat\n100\n250\n725",
        "t_s\n1,0\n2,5\n7,25\n",
        "time,\n1.0,\n2.5,\n7.25,\n",
        "time\n1,000000\n2,500000\n7,250000\n",
        "0:01.0\n0:02.5\n0:07.25\n",
    ],
)
def test_one_column_of_times_gives_marks(saved, content):
    assert read_labels(saved(content), WALK).labels == [
        Label("event", n, n) for n in (100, 250, 725)
    ]
    assert file_kind(saved(content)) == "either"


def rows(header, row, count=200):
    return "\n".join([*filter(None, [header]), *map(row, range(count))]) + "\n"


def stamp(minutes):
    return f"2024-01-01T{minutes // 60:02d}:{minutes % 60:02d}:00Z"


KINDS = {
    "recording": [
        rows("", lambda n: f"{n / 100:.2f}\t{514.3 + n % 7}"),
        rows("", lambda n: f"{n / 100:.2f}\t{n % 7 + 5.5}\t{n % 3}"),
        rows("time,T0,T1,T2", lambda n: f"{n},{20 + n % 9 / 50},{21 + n % 7 / 50},22"),
        rows(
            "time,start,stop,current",
            lambda n: f"{n / 100},{n % 50 == 0:d},{n % 50 == 9:d},{n % 7}",
        ),
        rows("kWh, Start, End", lambda n: f"{n % 7}.5, {stamp(5 * n)}, {stamp(5 * n + 5)}"),
        rows(
            ",_start,_stop,_time,_value,_field",
            lambda n: f",{stamp(0)},{stamp(999)},{stamp(n)},{n % 7},a",
        ),
        rows("x", lambda n: str(n % 7)),
        rows("", lambda n: f"{n * 0.37 % 1:.3f},{n % 7},walk"),
    ],
    "labels": [
        rows("", lambda n: f"{n}.0\t{n}.5\tstep"),
        rows("", lambda n: f"{n * n}.0\t{n * n}.5\t{n % 3}"),
        rows("start,end,stage", lambda n: f"{30 * n + n % 2},{30 * n + 30},N2"),
        rows("start,end,label", lambda n: f"{30 * n},{30 * n + 30},N2"),
        rows("start,end,label,peak", lambda n: f"{n * n},{n * n + 1},step,{n % 7}.5"),
        rows("file,start,end", lambda n: f"walk{n}.csv,0,900"),
    ],
    "either": [
        rows("time", lambda n: f"{n}.5"),
        rows("start,end,label,power", lambda n: f"{30 * n},{30 * n + 30},N2,{n % 7}.5"),
        rows("start,end,litres", lambda n: f"{n * n},{n * n + 1},{n % 7}.5"),
        rows("", lambda n: f"{n * n},{n * n + 1},step"),
    ],
}


@pytest.mark.parametrize(("kind", "number"), [(k, n) for k in KINDS for n in range(len(KINDS[k]))])
def test_a_recording_is_not_taken_for_labels(saved, kind, number):
    assert file_kind(saved(KINDS[kind][number])) == kind


@pytest.mark.parametrize("tool", ["BORIS of two observations", "ELAN with a film of the same name"])
def test_the_app_gives_a_films_rows_to_its_recording_once(bench, workspace, tool):
    entry, other = (plant(workspace, name=name) for name in ("my walk.csv", "other.csv"))
    import_labels(bench, other, FILES[tool].encode())
    weak = [own[:2] for own in outline(workspace, entry) if own[2] == "weak"]
    assert weak == [(50, 75), (250, 300)]
