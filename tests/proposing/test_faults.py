"""Recordings with a sensor's faults, and events that a search could lump together."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from extract_engine import extract
from extract_engine.core.mending import mend
from tests.planted import f1, plant, wave, waves


def with_fault(kind):
    values, truth = waves([100] * 20, channels=1, noise=0.05)
    half = (truth[9][1] + truth[10][0]) // 2
    if kind == "gain":
        values[half:] *= 6
    elif kind == "fill":
        values[half - 10 : half + 10] = -32768
    elif kind == "hum":
        values[half:, 0] += 3 * np.sin(1.3 * np.arange(len(values) - half))
    elif kind == "wander":
        values[:, 0] += 8 * np.sin(np.arange(len(values)) / 130)
    elif kind == "jumps":
        for at, height in zip((700, 1900, 2800), (25, -25, 25), strict=True):
            values[at:, 0] += height * np.exp(-np.arange(len(values) - at) / 300)
    elif kind == "turned":
        values, truth = waves([100] * 20, channels=3, noise=0.05)
        values[:, 2] += 3
        values[half:] = Rotation.from_rotvec([2, 1, 0]).apply(values[half:])
    elif kind == "wrap":
        values = (20 * values + np.linspace(260, 440, len(values))[:, None]) % 360
    else:
        noise = 20 * np.random.default_rng(1).standard_normal((1500, 1))
        values, truth = np.vstack((noise, values)), [(a + 1500, b + 1500) for a, b in truth]
    return values, truth


@pytest.mark.parametrize("kind", ["gain", "fill", "wrap", "noise first"])
def test_a_fault_hides_no_instance_and_adds_none(kind):
    values, truth = with_fault(kind)
    for hints in ({"length": (80, 125)}, {"examples": truth[1:2]}):
        assert f1(extract(values, **hints), truth, 0.5) == 1


@pytest.mark.parametrize("fill", [1e8, 9999, -9999, 65535])
def test_a_fill_value_is_missing(fill):
    values = np.r_[np.arange(20.0), fill, fill]
    mend(values)
    assert np.array_equal(values, np.r_[np.arange(20), np.nan, np.nan], equal_nan=True)


def test_flipped_polarity_needs_an_example_on_each_side():
    values, truth = plant([wave(100, 1)] * 10 + [-wave(100, 1)] * 10)
    assert f1(extract(values, examples=[truth[1], truth[15]]), truth) == 1


@pytest.mark.parametrize(
    "values",
    [np.tile([0.0, 1, 0, 355, 356, 355], 20), np.arange(0, 3600, 7.0) % 360, np.tile([0.0, 1], 20)],
    ids=["a load of about one turn", "a wheel", "a switch"],
)
def test_mending_leaves_true_events_alone(values):
    mended = values.copy()
    mend(mended)
    assert np.array_equal(mended, values)


def test_a_saturating_switch_stays_on_top():
    values = np.tile([0.0, 1, 2, 1023], 10)
    mend(values)
    assert values[:4].tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(("count", "seed"), [(14, 0), (14, 1), (14, 2), (200, 0)])
def test_with_no_hint_plain_events_are_not_lumped(count, seed):
    event = np.zeros((120, 12))
    event[:, :4] = 2 * np.sin(np.linspace(0, 2 * np.pi, 120))[:, None]
    values, truth = plant([event] * count, gaps=(500, 660), noise=0.3, seed=seed)
    assert f1(extract(values), truth, 0.5) == 1


@pytest.mark.parametrize(("seed", "jitter"), [(28, 50), (33, 200), (37, 50), (42, 200)])
def test_a_plain_event_does_not_take_in_the_stillness_after_it(seed, jitter):
    rng = np.random.default_rng(seed)
    values, truth, start = 0.3 * rng.standard_normal((10_000, 12)), [], 100
    cycles = [np.ones(4), np.arange(1, 5), np.full(4, 2)][seed % 4]
    while start + 120 < len(values):
        values[start : start + 120, :4] += 2 * np.sin(np.linspace(0, 2 * np.pi * cycles, 120))
        truth.append((start, start + 120))
        start += rng.integers(700 - jitter, 700 + jitter)
    assert f1(extract(values), truth, 0.5) == 1


def test_a_length_finds_a_common_event_among_random_walks_and_artefacts():
    values, truth = waves([80] * 500, gaps=(100, 200))
    rng = np.random.default_rng(0)
    for start, _ in truth[7::60]:
        values[start - 90 : start - 10] += 8 * wave(80, cycles=1)
    walks = rng.standard_normal((len(values), 10)).cumsum(axis=0)
    assert f1(extract(np.hstack((values, walks)), length=(56, 108)), truth, 0.5) > 0.97


def test_a_quaternion_may_change_its_sign():
    values, truth = waves([100] * 12, channels=3, noise=0.02)
    values = np.column_stack((0.2 * values, np.ones(len(values))))
    values /= np.linalg.norm(values, axis=1, keepdims=True)
    values[truth[4][0] + 30 : truth[9][1]] *= -1
    assert f1(extract(values, examples=truth[1:2]), truth) == 1


@pytest.mark.parametrize("kind", ["hum", "wander", "jumps", "turned"])
def test_one_example_sees_through_a_fault_that_changes_the_shape(kind):
    values, truth = with_fault(kind)
    assert f1(extract(values, examples=truth[1:2]), truth, 0.5) >= 0.95


@pytest.mark.parametrize("spike", [[3, 3, 3], [2, 4, 2], [4, -3, 2]])
def test_a_spike_of_three_samples_is_found_to_the_sample(spike):
    values = 0.1 * np.random.default_rng(0).standard_normal(100_000)
    truth = [(start, start + 3) for start in range(90, 99_900, 200)]
    for start, end in truth:
        values[start:end] += spike
    assert f1(extract(values, examples=truth[5:6]), truth, 0.99) > 0.98
