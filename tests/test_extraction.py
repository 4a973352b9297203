"""What `extract` promises with either method."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from extract_engine import InputError, Recording, extract, write_pattern
from tests.planted import f1, intervals, waves

LENGTH = (58, 110)
pytestmark = pytest.mark.parametrize("method", ["auto", "paper"])


def test_finds_planted_instances_and_their_pattern(method):
    values, truth = waves()
    result = extract(Recording(values, ["x", "y"]), length=LENGTH, method=method)
    assert f1(result, truth, 0.5) == 1
    assert all(LENGTH[0] <= end - start <= LENGTH[1] for start, end in intervals(result))
    pattern = result.pattern
    assert len(pattern.weights) == len(pattern.channels) == len(pattern.shapes)
    assert pattern.channels == sorted(pattern.channels)
    assert set(pattern.channels) == {"x", "y"}
    assert pattern.weights.min() == 0 < pattern.weights.max()


def test_an_example_comes_back_unchanged_and_sets_the_edges(method):
    values, truth = waves([80] * 6)
    halves = [(start + 30, end) for start, end in truth]
    result = extract(values, examples=[halves[2]], method=method)
    assert halves[2] in intervals(result)
    assert f1(result, halves) == 1


def test_rejected_regions_and_spans_are_obeyed(method):
    values, truth = waves()
    result = extract(
        values, length=LENGTH, rejected=[truth[1]], spans=[(0, truth[4][1] + 10)], method=method
    )
    assert f1(result, [truth[0], *truth[2:5]], 0.5) == 1


def test_units_and_offset_change_nothing(method):
    values, _ = waves()
    found = [
        intervals(extract(own, length=LENGTH, method=method))
        for own in (values, values * 1e-7, values + 1e8, values * 1e300)
    ]
    assert found[0]
    assert all(each == found[0] for each in found)


def test_the_result_does_not_depend_on_the_callers_array_afterwards(method):
    values, _ = waves()
    first, second = (extract(values, length=LENGTH, method=method) for _ in range(2))
    expected = first.pattern.weights
    values[:] = 0
    assert first.regions == second.regions
    assert np.array_equal(pickle.loads(pickle.dumps(second)).pattern.weights, expected)


def test_flat_channels_integers_and_missing_values(method):
    values, truth = waves()
    assert (
        f1(extract((100 * values).astype(np.int16), length=LENGTH, method=method), truth, 0.5) == 1
    )
    values[np.random.default_rng(0).random(values.shape) < 0.05] = np.nan
    values[7, 0] = np.inf
    useless = np.full((len(values), 2), [3.0, np.nan])
    assert f1(extract(np.hstack((useless, values)), length=LENGTH, method=method), truth, 0.5) == 1


@pytest.mark.parametrize("values", [np.zeros(500), np.full((500, 2), np.nan), np.arange(500)])
def test_nothing_to_find_is_an_empty_result(method, values):
    result = extract(values, length=(30, 50), method=method)
    assert result.regions == []
    assert result.pattern.weights.size == 0


def test_a_categorical_channel_alone_is_enough(method):
    _, truth = waves([60] * 6)
    states = np.full(truth[-1][1] + 80, "idle", object)
    for start, end in truth:
        states[start:end] = np.repeat(["fill", "wash", "drain"], 20)
    assert f1(extract(states, length=(45, 80), method=method), truth, 0.5) == 1


def test_a_callers_features_are_searched_in_place_of_the_values(method):
    values, truth = waves([60] * 6)
    features = np.zeros((len(values), 6))
    for start, _ in truth:
        features[start + np.arange(60), np.arange(60) // 10] = 1
    result = extract(np.zeros(len(values)), features=features, length=(45, 80), method=method)
    assert f1(result, truth, 0.5) == 1
    assert result.pattern.channels[0] == "feature 0"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"data": [1, 2, 3]}, "too few"),
        ({"data": []}, "empty"),
        ({"data": "walk.csv"}, "read_recording"),
        ({"data": np.zeros((9, 9, 9))}, "3 dimensions"),
        ({"data": [[1, 2], [3]]}, "different lengths"),
        ({"data": np.zeros(99, complex)}, "complex"),
        ({"length": (50, 20)}, "Swap"),
        ({"length": (1, 2)}, "too short"),
        ({"length": (150, 180)}, "cannot repeat"),
        ({"length": 30}, "pair"),
        ({"length": (0.5, 1.5)}, "whole number"),
        ({"examples": [(190, 210)]}, "not a region"),
        ({"spans": (0, 100)}, "pair"),
        ({"marks": [200]}, "outside"),
        ({"count": 0}, "1 or more"),
        ({"random_state": -1}, "0 or more"),
        ({"features": np.zeros((3, 200))}, "samples × features"),
        ({"features": np.full(200, 2)}, "0 to 1"),
        ({"pattern": 3}, "`pattern`"),
        ({"method": "best"}, "no method"),
    ],
)
def test_bad_input_names_its_cause(method, arguments, cause):
    with pytest.raises(InputError, match=cause):
        extract(**{"data": np.sin(np.arange(200)), "method": method, **arguments})


@st.composite
def calls(draw):
    size, rng = draw(st.integers(8, 400)), np.random.default_rng(draw(st.integers(0, 99)))
    period = draw(st.integers(3, 60))
    columns = {
        "noise": rng.standard_normal(size),
        "periodic": np.resize(rng.standard_normal(period), size),
        "spikes": np.arange(size) % period == 0,
        "holes": np.where(np.arange(size) // period % 2, np.nan, np.sin(np.arange(size))),
        "flat": np.ones(size),
    }
    names = draw(st.lists(st.sampled_from(sorted(columns)), min_size=1, max_size=3))
    region = st.integers(0, size - 1).flatmap(
        lambda a: st.tuples(st.just(a), st.integers(a + 1, size))
    )
    regions = st.lists(region, max_size=5)
    hints = {
        "length": st.integers(1, size // 2).flatmap(
            lambda a: st.tuples(st.just(a), st.integers(max(a, 4), 2 * size))
        ),
        "examples": regions,
        "rejected": regions,
        "reviewed": regions,
        "seed": region,
        "spans": regions,
        "marks": st.lists(st.integers(0, size - 1), max_size=5),
        "count": st.integers(1, 30),
    }
    return np.column_stack([columns[name] for name in names]), draw(
        st.fixed_dictionaries({}, optional=hints)
    )


@settings(max_examples=150)
@given(calls())
@pytest.mark.filterwarnings("error")
def test_any_hints_give_sound_regions(method, call):
    values, hints = call
    result = extract(values, method=method, **hints)
    found, examples = intervals(result), {*hints.get("examples", ()), hints.get("seed")} - {None}
    assert found == sorted(found)
    assert examples <= set(found)
    assert all(0 <= start < end <= len(values) for start, end in found)
    assert all(0 <= region.confidence <= 1 for region in result.regions)
    assert np.isfinite(result.pattern.weights).all()
    if method == "auto":
        assert all(a[1] <= b[0] or {a, b} <= examples for a, b in pairwise(found))
        for start, end in set(found) - examples:
            assert all(end <= a or b <= start for a, b in hints.get("reviewed", ()))
        shortest, longest = hints.get("length", (1, len(values)))
        assert all(shortest <= end - start <= longest for start, end in set(found) - examples)


@given(calls(), calls())
@pytest.mark.filterwarnings("error")
def test_any_pattern_can_teach_any_recording(method, tmp_path, source, target):
    pattern = extract(source[0], **source[1]).pattern
    assume(pattern._clips)
    write_pattern(pattern, tmp_path / "pattern.json")
    values, hints = target
    result = extract(values, method=method, pattern=tmp_path / "pattern.json", **hints)
    assert set(hints.get("examples", ())) <= set(intervals(result))
    assert all(0 <= own.start < own.end <= len(values) for own in result.regions)
    assert all(0 <= own.confidence <= 1 for own in result.regions)
    assert result.pattern._clips
