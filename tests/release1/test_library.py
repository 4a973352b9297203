"""The library, used as a program written against release 1 uses it. Never change this file."""

import json
from pathlib import Path

import numpy as np
import pytest

from extract_engine import (
    InputError,
    Label,
    Pattern,
    Recording,
    Region,
    Result,
    extract,
    read_labels,
    read_pattern,
    read_recording,
    write_labels,
    write_pattern,
)

STEPS = [(start, start + 60) for start in (100, 330, 520, 790, 1010, 1230)]
TABLE = np.stack([np.arange(40) * 7 % 11 / 4, np.arange(40) * 5 % 13 / 2], axis=1)
TABLES = ["csv.gz", "csv.bz2", "csv.xz", "zip", "parquet", "xlsx", "npy", "npz", "mat", "edf"]
READ_BACK = ["csv", "audacity", "raven", "bids", "label-studio", "edge-impulse", "label-column"]


@pytest.fixture
def walk():
    return read_recording("recordings/walk.csv")


def bounds(regions):
    return [(region.start, region.end) for region in regions]


def finds_steps(result):
    """Loosely: how well the engine does is not part of the interface."""
    found = bounds(result.regions)
    return sum(any(a < end and start < b for a, b in found) for start, end in STEPS) >= 2


def holds(new, old):
    """Whether a JSON value has all that the old one has. It may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_the_classes_are_built_by_position_and_by_keyword():
    assert Region(1, 5, 0.5) == Region(start=1, end=5, confidence=0.5) < Region(2, 3)
    assert Region(1, 5).confidence == 1
    span = Label(label="a", start=1, end=5, status="weak", confidence=None, count=2)
    assert span == Label("a", 1, 5, "weak", None, 2)
    assert (span.is_instance, span.is_mark, Label("a", 3, 3).is_mark) == (False, False, True)
    assert Label("a", 1, 5, "accepted").is_instance
    for own in (
        Recording(TABLE, ["x", "y"], 10.0, ["note"], {1: ["a"]}, weak_labels=[span]),
        Recording(
            values=TABLE,
            channels=["x", "y"],
            rate=10.0,
            warnings=["note"],
            categories={1: ["a"]},
            weak_labels=[span],
        ),
    ):
        assert (own.channels, own.rate, own.warnings) == (["x", "y"], 10, ["note"])
        assert (own.categories, own.weak_labels) == ({1: ["a"]}, [span])
    assert Recording(TABLE, ["x", "y"]).rate is None
    assert Pattern(weights=np.ones((1, 3)), channels=["x"], shapes=[np.ones(2)]).channels == ["x"]


@pytest.mark.parametrize("suffix", TABLES)
def test_each_format_of_table_is_read(suffix):
    recording = read_recording(Path(f"recordings/table.{suffix}"))
    np.testing.assert_allclose(recording.values, TABLE, atol=1e-3)
    assert recording.rate == (10 if suffix in ("npz", "mat", "edf") else None)


@pytest.mark.parametrize("name", ["calls.wav", "call.flac", "call.ogg", "call.aiff"])
def test_a_sound_is_read_as_mfccs(name):
    recording = read_recording(f"recordings/{name}")
    assert (recording.rate, len(recording.channels)) == (100, 13)
    assert recording.values.shape == (225 if name == "calls.wav" else 50, 13)


def test_each_reading_option():
    options = {"table": "odd.csv", "separator": "semicolon", "decimal": "comma"}
    options |= {"encoding": "cp1252", "skip_lines": 1, "channels": ["y", "température"]}
    daily = read_recording(
        path="recordings/odd.zip",
        time_column="day",
        date_order="dmy",
        label_column="phase",
        **options,
    )
    assert (daily.channels, daily.values[2].tolist()) == (["y", "température"], [2.25, 4.5])
    assert daily.rate == pytest.approx(1 / 86400)
    assert daily.weak_labels == [Label("é", 3, 9)]
    assert read_recording("recordings/walk.csv", time_unit="ms").rate == pytest.approx(100_000)
    assert read_recording("recordings/odd.zip", time_column="none", rate=5, **options).rate == 5


@pytest.mark.parametrize(
    "hints",
    [
        {},
        {"length": (45, 80)},
        {"length": (45, 80), "count": 6, "random_state": 3},
        {"length": (45, 80), "method": "paper"},
        {"examples": [Region(100, 160)], "method": "auto"},
        {"spans": [(50, 650), (750, 1350)]},
        {"marks": [130, 360, 550, 820]},
        {"pattern": "results/pattern"},
    ],
    ids=lambda hints: "-".join(hints),
)
def test_each_hint_gives_sorted_regions(walk, hints):
    result = extract(walk, **hints)
    assert isinstance(result, Result)
    assert finds_steps(result)
    assert result.regions == sorted(result.regions) == extract(data=walk, **hints).regions
    for region in result.regions:
        assert isinstance(region, Region)
        assert 0 <= region.start < region.end <= 1400
        assert 0 <= region.confidence <= 1


def test_examples_come_back_and_rejected_regions_do_not(walk):
    regions = extract(walk, examples=STEPS[:2], rejected=[STEPS[3]]).regions
    assert {Region(*STEPS[0], 1.0), Region(*STEPS[1], 1.0)} <= set(regions)
    assert not any(region.start <= 820 < region.end for region in regions)


def test_arrays_lists_and_own_features_are_searched(walk):
    for data in (np.array(walk.values), walk.values[:, 0].tolist()):
        assert finds_steps(extract(data, examples=STEPS[:1]))
    features = np.hstack([walk.values > 0.4, walk.values < -0.4]).astype(float)
    assert finds_steps(extract(walk, features=features, length=(45, 80)))
    assert extract(np.zeros(500)).regions == []


def test_a_pattern_is_saved_and_used_on_another_recording(walk):
    learned = extract(walk, examples=STEPS[:2]).pattern
    write_pattern(pattern=learned, path="new.json")
    assert json.loads(Path("new.json").read_bytes())["format"] == "extract-labeler pattern"
    for pattern in (learned, read_pattern(path="new.json"), read_pattern(Path("results/pattern"))):
        assert isinstance(pattern, Pattern)
        assert pattern.weights.ndim == 2
        assert len(pattern.weights) == len(pattern.channels) == len(pattern.shapes) > 0
        assert finds_steps(extract(read_recording("recordings/run.csv"), pattern=pattern))


@pytest.mark.parametrize("key", READ_BACK)
def test_each_label_file_is_read(walk, key):
    found = read_labels(f"results/{key}", walk, name="walk.csv", status="accepted")
    assert {(label.label, label.status) for label in found.labels} == {("step", "accepted")}
    assert (bounds(found.labels), found.warnings) == (STEPS, [])
    assert found.format == ("table" if key == "csv" else key)


def test_a_table_without_status_or_unit_is_read(walk):
    Path("own.csv").write_text("from,to\n1,2\n")
    for unit, label in (("samples", Label("event", 1, 2)), ("seconds", Label("event", 100, 200))):
        assert read_labels(path="own.csv", recording=walk, unit=unit).labels == [label]


@pytest.mark.parametrize("key", [*READ_BACK, "label-studio-config", "instances"])
def test_each_label_file_is_written_as_before(walk, key):
    steps = [Label("step", *step, "accepted", 1.0) for step in STEPS]
    write_labels(path="new", labels=steps, recording=walk, name="walk.csv", format=key)
    new, old = Path("new"), Path("results", key)
    if key == "instances":
        with np.load(new) as arrays, np.load(old) as old_arrays:
            for name in old_arrays:
                np.testing.assert_array_equal(arrays[name], old_arrays[name])
    elif key in ("label-studio", "edge-impulse"):
        assert holds(json.loads(new.read_bytes()), json.loads(old.read_bytes()))
    else:
        assert new.read_bytes() == old.read_bytes()


def test_bad_input_raises_an_input_error(walk):
    assert issubclass(InputError, ValueError)
    for call in (
        lambda: read_recording("absent.csv"),
        lambda: read_recording("recordings/odd.zip"),
        lambda: read_labels("absent.csv", walk),
        lambda: read_pattern("recordings/walk.csv"),
        lambda: extract(walk, examples=[(90, 10)]),
        lambda: write_labels("new", [Label("a", 0, 9999)], walk),
    ):
        with pytest.raises(InputError):
            call()
