"""What the auto method does beyond the paper's."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from extract_engine import InputError, extract
from extract_engine.core.hints import check_hints
from extract_engine.core.inputs import as_recording
from extract_engine.proposing.finder import Finder
from tests.planted import f1, intervals, plant, wave, waves, worst_edge


def propose(values, **hints):
    return Finder(as_recording(values)).propose(check_hints(len(values), **hints))


def two_events(seed=0):
    values, truth = plant([wave(80, cycles=cycles) for cycles in (2, 5) * 6], seed=seed)
    return values, truth[::2], truth[1::2]


def look_alikes():
    """Two events that differ only in the last third of one channel."""
    other = wave(90, 3)
    other[60:, 0] *= -1
    values, truth = plant([wave(90, 3), other] * 6, noise=0.15)
    return values, truth[::2], truth[1::2]


@pytest.mark.parametrize("length", [None, (5, 700), (60, 115)])
def test_no_length_or_any_range_will_do(length):
    values, truth = waves()
    assert f1(extract(values, length=length), truth) == 1


def test_each_instance_gets_its_own_edges():
    values, truth = waves([80, 55, 120, 70, 100, 64])
    assert worst_edge(extract(values, examples=truth[:1]), truth) <= 4


def test_edges_are_found_to_the_sample_though_frames_are_coarse():
    event = np.repeat([[3.0], [1], [4], [2]], 160, axis=0)
    values, truth = plant([event] * 5, gaps=(300, 900), noise=0.02)
    assert worst_edge(extract(values, examples=truth[:1]), truth) <= 1


@pytest.mark.parametrize("length", [50, 400])
def test_with_no_hint_a_pulse_starts_and_ends_at_its_steps(length):
    values, truth = plant([np.ones((length, 1))] * 6, gaps=(2 * length, 4 * length), noise=0.02)
    assert worst_edge(extract(values), truth) <= 0.02 * length


def test_instances_may_touch_and_lie_at_the_ends():
    values, truth = waves(gaps=(0, 0))
    found = extract(values, examples=[truth[2]])
    assert worst_edge(found, truth) <= 4
    assert all(before[1] == after[0] for before, after in pairwise(intervals(found)))


@pytest.mark.parametrize("others", [0, 1])
def test_an_example_may_have_one_other_instance_or_none(others):
    values, truth = waves([80] * (1 + others), gaps=(400, 600))
    assert f1(extract(values, examples=truth[:1]), truth) == 1


def test_noise_and_random_walks_hold_nothing():
    rngs = [np.random.default_rng(seed) for seed in range(10)]
    noises = [rng.standard_normal((1200, 1 + seed % 3)) for seed, rng in enumerate(rngs)]
    found = [
        extract(values).regions for noise in noises for values in (noise, noise.cumsum(axis=0))
    ]
    assert sum(map(bool, found)) <= 2


def test_a_nearly_flat_copy_of_the_event_does_not_match():
    values, truth = plant([wave(80), 1e-4 * wave(80)] * 4, noise=0)
    assert f1(extract(values, examples=truth[:1]), truth[::2]) == 1


def test_a_rare_event_in_a_long_recording():
    values, truth = waves(gaps=(20_000, 40_000))
    assert f1(extract(values, length=(58, 110)), truth) == 1
    assert f1(extract(values, examples=truth[:1]), truth) == 1


def test_a_channel_may_be_missing_for_half_of_the_time_or_sampled_slowly():
    values, truth = waves(channels=3)
    values[len(values) // 2 :, 1] = np.nan
    values[np.arange(len(values)) % 10 > 0, 0] = np.nan
    assert f1(extract(values, examples=truth[:1]), truth) == 1


def test_rejecting_one_look_alike_removes_the_others():
    values, wanted, others = look_alikes()
    assert len(extract(values, length=(65, 120)).regions) == 12
    assert f1(extract(values, length=(65, 120), rejected=others[:1]), wanted) == 1


def test_rejecting_an_event_leads_to_the_other_one():
    values, *events = two_events()
    for wanted, unwanted in (events, events[::-1]):
        assert f1(extract(values, length=(58, 110), rejected=unwanted[:5]), wanted) == 1


def test_marks_and_spans_pick_one_event_of_two():
    values, *events = two_events()
    for wanted in events:
        assert f1(extract(values, marks=[start + 30 for start, _ in wanted]), wanted) == 1
        assert (
            f1(extract(values, spans=[(start - 40, end + 30) for start, end in wanted]), wanted)
            == 1
        )


def test_a_few_marks_find_the_unmarked_instances_too():
    values, truth = waves()
    assert f1(extract(values, marks=[truth[1][0] + 20, truth[4][0] + 50]), truth) == 1


def test_one_weak_label_is_enough():
    values, truth = waves(gaps=(20, 40))
    span, mark = (truth[1][0] - 15, truth[1][1] + 15), truth[4][0] + 30
    assert f1(extract(values, marks=[mark]), truth) == 1
    assert f1(extract(values, spans=[span]), truth[1:2]) == 1
    assert f1(extract(values, spans=[span], marks=[mark]), [truth[1], truth[4]]) == 1


def test_a_weak_label_on_nothing_gets_no_sure_instance_and_harms_no_other():
    values, truth = waves(gaps=(200, 260))
    for hints in (
        {"marks": [90, *(start + 40 for start, _ in truth)]},
        {"spans": [(10, 170), *((a - 20, b + 20) for a, b in truth)]},
    ):
        found = extract(values, **hints).regions
        assert len(found) <= len(truth) + 1
        assert f1([region for region in found if region.confidence > 0.9], truth) == 1


def test_a_rough_count_limits_the_instances():
    values, truth = waves([80] * 10)
    assert len(extract(values, length=(58, 110), count=5).regions) in (4, 5, 6)
    assert f1(extract(values, count=12), truth) == 1


def test_touching_cycles_are_not_taken_two_at_a_time():
    values, _ = waves([80] * 24, gaps=(0, 0))
    for hints in ({}, {"count": 19}, {"marks": [1000]}):
        lengths = np.diff(intervals(extract(values, **hints)))
        assert len(lengths) > 20
        assert np.median(lengths) == pytest.approx(80, abs=8)


def test_each_span_may_have_its_own_count():
    values, truth = waves([80] * 8)
    middle = truth[4][0] - 30
    hints = check_hints(len(values), length=(58, 110), spans=[(0, middle), (middle, len(values))])
    found = Finder(as_recording(values)).propose(replace(hints, span_counts=(2, None))).regions
    assert [region.start < middle for region in found] == [True] * 2 + [False] * 4


def test_a_damaged_instance_is_the_first_near_miss_and_less_sure():
    damaged = wave(80)
    damaged[45:] = 0
    values, truth = plant([wave(80)] * 5 + [damaged])
    found = propose(values, examples=truth[:1])
    assert f1(found, truth[:5]) == 1
    assert f1(found.near_misses[:1], truth[5:], 0.5) == 1
    assert found.near_misses[0].confidence < min(region.confidence for region in found.regions)


def test_nothing_more_is_proposed_once_every_instance_is_an_example():
    damaged = wave(80)
    damaged[45:] = 0
    values, truth = plant([wave(80)] * 8 + [damaged] * 2)
    assert intervals(extract(values, examples=truth[:8])) == truth[:8]


def test_another_reading_can_be_had_by_its_length():
    pulse = np.vstack((wave(24, cycles=1), np.zeros((6, 2))))
    values, _ = plant([np.tile(pulse, (4, 1))] * 6, gaps=(150, 250))
    found = propose(values)
    counts = {len(found.regions)}
    for reading in found.other_lengths:
        counts.add(len(propose(values, length=reading.length).regions))
    assert {6, 24} <= counts


def test_labels_compete_for_each_stretch():
    values, *events = look_alikes()
    hints = {
        str(index): check_hints(len(values), examples=own[:1]) for index, own in enumerate(events)
    }
    found = Finder(as_recording(values)).propose_labels(hints)
    assert [f1(found[str(index)], own) for index, own in enumerate(events)] == [1, 1]


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_progress_rises_and_can_cancel(method):
    values, _ = waves()
    finder, hints, reports = Finder(as_recording(values)), check_hints(len(values)), []
    expected = intervals(finder.propose(hints, method, reports.append))
    assert len(reports) > 3
    assert reports == sorted(reports)
    assert 0 <= reports[0] < reports[-1] <= 1

    def cancel(done):
        if done > reports[1]:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        finder.propose(hints, method, cancel)
    assert intervals(finder.propose(hints, method)) == expected


@pytest.mark.parametrize("place", [-0.1, 1.5, "start", True, float("nan")])
def test_a_bad_place_of_the_marks_is_named(place):
    with pytest.raises(InputError, match="marks_at"):
        extract(waves()[0], marks=[100], marks_at=place)


def test_an_example_is_asked_for_only_when_nothing_is_clear():
    assert extract(np.random.default_rng(0).standard_normal(1200)).needs_example
    assert not extract(waves()[0]).needs_example
