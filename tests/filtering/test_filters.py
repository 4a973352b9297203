"""Filters and derived channels, on generated signals whose right answer is known."""

import numpy as np
import pytest

from extract_engine import InputError, Recording
from extract_engine.core.recording import Clock
from extract_engine.core.steps import Derived, Filter, Steps
from extract_engine.filtering.applying import apply_steps, steps_for
from extract_engine.filtering.editing import in_own_unit

RATE = 500
TIME = np.arange(20 * RATE) / RATE
INNER = slice(3 * RATE, -3 * RATE)


def tone(hertz, time=TIME):
    return np.sin(2 * np.pi * hertz * time)


def recording_of(*columns, seconds=None, rate=RATE):
    clock = None
    if seconds is not None:
        seconds = np.append(seconds, seconds[-1] + 1 / RATE)
        clock = Clock("time", seconds.astype("S"), seconds)
    return Recording(np.column_stack(columns), list("abc")[: len(columns)], rate, _clock=clock)


def filtered(values, seconds=None, rate=RATE, **frequencies):
    recording = recording_of(values, seconds=seconds, rate=rate)
    return apply_steps(recording, Steps((Filter("a", **frequencies),))).values[:, 0]


def derived(kind, *columns, window=None, seconds=None):
    recording = recording_of(*columns, seconds=seconds)
    steps = Steps(derived=(Derived("new", kind, tuple(recording.channels), window),))
    return apply_steps(recording, steps).values[:, -1]


@pytest.mark.parametrize(
    ("unwanted", "frequencies"),
    [
        (7 + 5 * tone(0.05), {"high_pass": 0.5}),
        (tone(120), {"low_pass": 40}),
        (tone(50) + tone(150), {"notch": 50}),
        (5 * tone(0.05) + tone(120), {"high_pass": 0.5, "low_pass": 40}),
        (0, {"low_pass": 400, "notch": 300}),
    ],
)
def test_a_filter_leaves_the_wanted_tone_where_it_was(unwanted, frequencies):
    result = filtered(tone(8) + unwanted, **frequencies)
    np.testing.assert_allclose(result[INNER], tone(8)[INNER], atol=0.01)


def test_drift_and_hum_are_removed_up_to_both_ends():
    result = filtered(tone(8) + 20 * TIME + 3 * tone(50, TIME + 0.002), high_pass=0.5, notch=50)
    np.testing.assert_allclose(result, tone(8), atol=0.15)


def test_the_recording_is_left_as_it_is():
    recording = recording_of(tone(1), tone(2))
    result = apply_steps(recording, Steps((Filter("b", high_pass=20),)))
    np.testing.assert_array_equal(recording.values[:, 1], tone(2))
    np.testing.assert_array_equal(result.values[:, 0], tone(1))


@pytest.mark.parametrize("size", [1, 2, 7, 3000])
def test_a_flat_channel_stays_exactly_flat(size):
    assert set(filtered(np.full(size, 9.81), high_pass=0.5, notch=50)) == {0}
    assert set(filtered(np.full(size, 9.81), low_pass=5)) == {9.81}


def test_nothing_crosses_a_long_gap_or_a_pause():
    jump = np.where(TIME < 10, 0.0, 100.0)
    assert np.abs(filtered(jump, TIME + jump, high_pass=1)).max() == 0
    assert np.abs(derived("derivative", jump, seconds=TIME + jump)).max() == 0
    jump[4980:5020] = np.nan
    np.testing.assert_array_equal(filtered(jump, low_pass=5), jump)


@pytest.mark.parametrize("is_missing", [TIME * RATE % 97 < 3, np.arange(len(TIME)) % 40 > 0])
def test_short_gaps_are_bridged_and_stay_missing(is_missing):
    result = filtered(np.where(is_missing, np.nan, tone(2) + 3), high_pass=0.3)
    np.testing.assert_array_equal(np.isnan(result), is_missing)
    assert np.nanmax(np.abs(result - tone(2))[INNER]) < 0.02


def test_a_channel_with_no_values_stays_missing():
    assert np.isnan(filtered(np.full(50, np.inf), low_pass=5)).all()


@pytest.mark.parametrize("rate", [RATE, None])
def test_dropped_samples_do_not_detune_a_notch(rate):
    time = TIME[np.random.default_rng(0).random(len(TIME)) > 0.05]
    result = filtered(tone(3, time) + tone(50, time), time, rate, notch=50)
    assert np.std((result - tone(3, time))[INNER]) < 0.04


def test_each_derived_channel_is_what_its_name_says():
    np.testing.assert_allclose(derived("magnitude", -3 * TIME, 4 * TIME), 5 * TIME)
    np.testing.assert_allclose(derived("difference", 3 * TIME, TIME), 2 * TIME)
    np.testing.assert_allclose(derived("derivative", 3 * TIME), 3)
    envelope = derived("envelope", 40 + TIME * tone(50), window=0.2)
    np.testing.assert_allclose(envelope[INNER], TIME[INNER] / np.sqrt(2), rtol=0.02)
    noise = np.random.default_rng(0).normal(size=200)
    means = [noise[place - 5 : place + 6].mean() for place in range(5, 195)]
    np.testing.assert_allclose(derived("smoothing", noise, window=0.02)[5:-5], means, atol=1e-12)


def test_steps_build_on_one_another_and_skip_absent_channels():
    steps = Steps(
        (Filter("a", notch=50), Filter("b", low_pass=1), Filter("absent", notch=50)),
        (
            Derived("speed", "derivative", ("a",)),
            Derived("force", "derivative", ("speed",)),
            Derived("lost", "difference", ("a", "absent")),
        ),
    )
    result = apply_steps(recording_of(TIME**2 + tone(50), TIME), steps)
    assert result.channels == ["a", "b", "speed", "force"]
    np.testing.assert_allclose(result.values[4000:6000, 3], 2, atol=0.01)
    assert steps_for(steps, ["force"]) == Steps(steps.filters[:1], steps.derived[:2])


def test_steps_in_samples_are_given_in_seconds_once_there_is_a_rate():
    steps = Steps((Filter("a", 0.001),), (Derived("d", "envelope", ("a",), 50),), "samples")
    assert in_own_unit(steps, recording_of(TIME, rate=None)) == steps
    timed = Steps((Filter("a", 0.5),), (Derived("d", "envelope", ("a",), 0.1),))
    assert in_own_unit(steps, recording_of(TIME)) == timed


@pytest.mark.parametrize(
    ("steps", "rate", "cause"),
    [
        (Steps((Filter("a", 40, 5),)), RATE, "below the low-pass"),
        (Steps((Filter("a", 250),)), RATE, "half the rate"),
        (Steps((Filter("a", notch=-1),)), RATE, "above 0"),
        (Steps((Filter("a", low_pass=1e-9),)), RATE, "no filter can go below"),
        (Steps((Filter("a", 1),)), None, "rate is not known"),
        (Steps(derived=(Derived("d", "difference", ("a",)),)), RATE, "two channels"),
        (Steps(derived=(Derived("d", "envelope", ("a",)),)), RATE, "window"),
    ],
)
def test_a_step_that_cannot_be_done_says_why(steps, rate, cause):
    with pytest.raises(InputError, match=cause):
        apply_steps(recording_of(TIME, rate=rate), steps)
