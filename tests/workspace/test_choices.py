"""Previews, the roles of columns, choices that are offered again, and files that go together."""

import io

import numpy as np
import pytest

from extract_engine import InputError
from extract_engine.formats import limits
from extract_engine.formats.recordings.binary import edf as edf_reader
from extract_engine.storage.files import original_path
from extract_engine.workspace.exports import export
from extract_engine.workspace.intake import choices, uploads
from extract_engine.workspace.intake.bundles import bundles_among
from extract_engine.workspace.views import previews
from tests.formats.instruments import edf
from tests.stocked import import_labels, outline, plant

WAVE = np.sin(np.arange(300) / 9).round(3)
LOG = "index,time,marker,a,b\n" + "".join(
    f"{n},{n / 50},{int(40 < n < 90)},{value},{value**2:.3f}\n" for n, value in enumerate(WAVE)
)


def interleaved(shift=0):
    """Two boards by turns, with no clock that would give them away."""
    rows = (f"1,{value + shift:.3f}\n2,{9 - value:.3f}\n" for value in WAVE)
    return ("board,force\n" + "".join(rows)).encode()


def wfdb_files():
    header = b"beat 1 250 300\nlead.dat 16 200 16 0 0 0 0 ECG\n"
    return {"lead.dat": (200 * WAVE).astype("<i2").tobytes(), "beat.hea": header}


def sensor_files(first=1_700_000_000):
    def log(rate):
        rows = (f"{first + n / rate:.3f},{value}\n" for n, value in enumerate(WAVE[: 3 * rate]))
        return ("time,x\n" + "".join(rows)).encode()

    return {"Accelerometer.csv": log(100), "Gyroscope.csv": log(50)}


def streams(files):
    return [(name, io.BytesIO(content)) for name, content in files.items()]


def described(bench, entry, options):
    stored = bench.recording(entry.id) if entry.signal else None
    path = original_path(bench.workspace, entry.id)
    return previews.describe_reading(path, entry, stored, options)


@pytest.mark.parametrize(
    ("column", "role"),
    [
        *[(column, "channel") for column in ("index", "time", "marker")],
        *[(column, "unused") for column in ("time", "marker", "a")],
        ("index", "time"),
        ("marker", "split"),
    ],
)
def test_a_column_gets_the_role_that_it_is_given(bench, workspace, column, role):
    entry = plant(workspace, content=LOG.encode())
    options = choices.with_role(original_path(workspace, entry.id), {}, column, role)
    shown = described(bench, entry, options)
    roles = {own["name"]: own["role"] for own in shown["columns"]}
    assert (shown["problem"], roles[column], roles["b"]) == ("", role, "channel")
    assert bench.entry(entry.id) == entry


def test_a_role_that_is_taken_back_leaves_no_option(workspace):
    path, options = original_path(workspace, plant(workspace, content=LOG.encode()).id), {}
    for role in ("time", "fraction", "label", "split", "unused", "channel"):
        options = choices.with_role(path, options, "a", role)
    assert options == {}


@pytest.mark.parametrize("options", [{"rate": -1}, {"colour": "red"}, {"time_column": "absent"}])
def test_a_bad_option_is_told_beside_the_lines(bench, workspace, options):
    shown = described(bench, plant(workspace, content=LOG.encode()), options)
    assert shown["problem"]
    assert (shown["lines"][0], shown["plot"]) == ("index,time,marker,a,b", None)


def test_a_file_that_is_refused_by_name_still_shows_its_lines(bench, workspace):
    lines = ["** CONVERTED FROM a.edf by EYELINK", "** TYPE: EDF_FILE BINARY EVENT SAMPLE"]
    shown = described(bench, plant(workspace, content="\n".join(lines).encode()), {})
    assert "EyeLink" in shown["problem"]
    assert shown["lines"] == lines


def test_a_label_column_past_a_limit_is_left_out_at_one_answer(bench, workspace):
    content = LOG.replace(",1,", f",{'x' * 300},").encode()
    shown = described(bench, plant(workspace, content=content), {})
    assert shown["question"] == ("label_column", ["none"])


def test_an_unknown_option_is_refused(bench, workspace):
    with pytest.raises(InputError, match="no option 'colour'"):
        bench.read_again(plant(workspace).id, {"colour": "red"})


def test_choices_are_offered_for_the_same_header_and_never_applied_unasked(workspace):
    first, other = (plant(workspace, content=own) for own in (interleaved(), LOG.encode()))
    uploads.read_again(workspace, first.id, {"split_column": "board"})
    second = plant(workspace, content=interleaved(1))
    offered = {"name": first.name, "options": {"split_column": "board"}}
    assert (choices.offer(workspace, second), second.samples) == (offered, 600)
    assert choices.offer(workspace, other) is None


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["walk.csv", "run.csv", "acc_1.csv", "acc_2.csv"], {}),
        (["accuracy.csv", "magic.csv", "three.csv"], {}),
        (["Gravity.csv", "Gyroscope.csv", "Annotation.csv", "a.csv"], {"sensors.zip": 3}),
        (["s1_acc.csv", "s2_acc.csv", "s1_gyro.csv", "s2_gyro.csv"], {"s1.zip": 2, "s2.zip": 2}),
        (["beat.hea", "lead.dat", "beat.atr", "beat.csv", "other.dat"], {"beat.zip": 3}),
    ],
)
def test_only_files_that_plainly_belong_together_are_bundled(names, expected):
    found = bundles_among(names, {"beat.hea": wfdb_files()["beat.hea"].decode()})
    assert {name: len(members) for name, members in found.items()} == expected


def test_sensors_that_never_ran_together_stay_apart(bench):
    files = sensor_files() | {"Gyroscope.csv": sensor_files(1_800_000_000)["Gyroscope.csv"]}
    assert bench.take_together(streams(files), "sensors.zip") is None


def test_a_header_is_opened_with_its_data_and_only_once(bench, tmp_path):
    for name, content in wfdb_files().items():
        (tmp_path / name).write_bytes(content)
    opened = bench.open_file(tmp_path / "beat.hea")
    assert bench.recording(opened).values[:, 0] == pytest.approx(WAVE, abs=0.01)
    assert bench.open_file(tmp_path / "beat.hea") == opened


def test_two_channels_are_chosen_of_an_edf_that_is_too_large_for_all(bench, workspace, monkeypatch):
    monkeypatch.setattr(limits, "MAX_VALUES", 30_000)
    monkeypatch.setattr(edf_reader, "BLOCK_BYTES", 10_000)
    content = edf(np.random.default_rng(0).normal(size=(20, 3000)), 100)
    entry, options = bench.entry(bench.take_file(io.BytesIO(content), "night.edf")), {}
    assert "Choose fewer channels" in described(bench, entry, options)["problem"]
    for column, role in (("EEG 7", "only"), ("EEG 3", "channel")):
        options = choices.with_role(original_path(workspace, entry.id), options, column, role)
    recording = bench.recording(bench.read_again(entry.id, options))
    assert (recording.channels, len(recording.values)) == (["EEG 3", "EEG 7"], 3000)


def test_a_records_annotators_go_with_it_whatever_their_suffix(bench):
    files = wfdb_files() | {"beat.ii": b"\x05\x04\0\0", "beat.v5": b"\x09\x04\0\0"}
    headers = {"beat.hea": files["beat.hea"].decode()}
    assert sorted(bundles_among([*files, "beat.csv"], headers)["beat.zip"]) == sorted(files)
    entry = bench.entry(bench.take_together(streams(files), "beat.zip"))
    shown = described(bench, entry, {"annotator": "v5"})
    assert (shown["report"]["annotators"], shown["warnings"]) == (["ii", "v5"], [])
    bench.read_again(entry.id, {"annotator": "v5"})
    assert [own[:2] for own in outline(bench.workspace, entry) if own[2] == "weak"] == [(9, 9)]


def test_a_line_break_in_a_labels_name_becomes_a_space(bench, workspace):
    entry = plant(workspace)
    import_labels(bench, entry, b'start,end,label,status\n5,90,"heel\r\nstrike",accepted\n')
    assert b",heel strike,5,90," in export(workspace, entry.id, "csv", "accepted").data


def test_a_file_that_could_be_either_opens_if_it_is_named_as_a_recording(bench, tmp_path):
    rows = "".join(f"{n * n},{n * n + 1},{n % 7}.5\n" for n in range(40))
    (path := tmp_path / "meter.csv").write_text(f"start,end,litres\n{rows}")
    assert bench.take_file(io.BytesIO(path.read_bytes()), path.name) is None
    assert bench.entry(bench.open_file(path)).samples == 40
