"""What the engine learns from examples, reviewed stretches, weak labels and the seed."""

import numpy as np
import pytest

from extract_engine import InputError, extract
from extract_engine.core.hints import check_hints
from extract_engine.core.inputs import as_recording
from extract_engine.proposing.finder import Finder
from tests.planted import f1, intervals, plant, saccades, small_steps, spindles, wave, waves

SHAPELESS = pytest.mark.parametrize("make", [spindles, saccades, small_steps])


def reviewed_to(truth, count, missed=()):
    examples = [own for index, own in enumerate(truth[:count]) if index not in missed]
    return {"examples": examples, "reviewed": [(0, truth[count - 1][1])]}


def proposals(found, hints):
    return [
        region for region in found.regions if (region.start, region.end) not in hints["examples"]
    ]


@SHAPELESS
def test_an_event_with_no_fixed_shape_is_learned_from_a_reviewed_stretch(make):
    values, truth = make()
    hints = reviewed_to(truth, 6)
    assert f1(proposals(extract(values, **hints), hints), truth[6:], 0.5) > 0.9


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("make", [spindles, saccades])
def test_each_mark_and_each_span_gets_its_instance(make, seed):
    (values, truth), rng = make(seed=seed), np.random.default_rng(seed)
    marks = [round(a + (b - a) * rng.uniform(0.2, 0.8)) for a, b in truth]
    spans = np.clip(
        truth + np.diff(truth) * rng.uniform(0.1, 1, (len(truth), 2)) * [-1, 1], 0, None
    )
    for hints in ({"marks": marks}, {"spans": spans.astype(int)}):
        found = extract(values, **hints)
        assert len(found.regions) == len(truth)
        assert f1(found, truth, 0.5) >= 0.85


@pytest.mark.parametrize("hints", [{}, {"examples": [saccades()[1][3]]}])
def test_bursts_are_found_from_little_or_nothing(hints):
    values, truth = saccades()
    assert f1(extract(values, **hints), truth, 0.5) > 0.85


def test_spans_that_hold_several_instances_are_not_taken_for_one():
    values, truth = waves([80] * 20, gaps=(20, 60))
    spans = [(truth[first][0] - 10, truth[first + 3][1] + 10) for first in range(0, 20, 5)]
    assert f1(extract(values, spans=spans), [own for i, own in enumerate(truth) if i % 5 < 4]) == 1


def test_nothing_is_proposed_in_a_reviewed_stretch_but_a_miss_there_is_pointed_out():
    values, truth = waves([80] * 16)
    hints = reviewed_to(truth, 10, missed=(2, 6))
    found = Finder(as_recording(values)).propose(check_hints(len(values), **hints))
    assert f1(proposals(found, hints), truth[10:]) == 1
    assert f1(sorted(found.overlooked), [truth[2], truth[6]]) == 1
    assert found.disputed == []


@SHAPELESS
def test_a_few_missed_instances_do_not_ruin_the_rest(make):
    values, truth = make(24)
    hints = reviewed_to(truth, 12, missed=(3, 8))
    assert f1(proposals(extract(values, **hints), hints), truth[12:], 0.5) > (
        0.7 if make is small_steps else 0.85
    )


def test_a_wrong_example_is_disputed():
    values, truth = waves([80] * 10, gaps=(150, 200))
    wrong = (truth[3][1] + 30, truth[3][1] + 110)
    hints = check_hints(len(values), examples=[*truth, wrong], reviewed=[(0, len(values))])
    assert intervals(Finder(as_recording(values)).propose(hints).disputed) == [wrong]


def test_a_reviewed_look_alike_is_background():
    other = wave(90, 3)
    other[45:] *= -1
    values, truth = plant([wave(90, 3), other] * 10, noise=0.15)
    assert f1(extract(values, **reviewed_to(truth[::2], 4)), truth[::2]) == 1


@pytest.mark.parametrize("reviewed", [False, True])
def test_one_label_may_have_two_forms_and_lengths(reviewed):
    values, truth = plant([wave(60), -wave(150, cycles=4)] * 8)
    hints = reviewed_to(truth, 4) if reviewed else {"examples": truth[:2]}
    assert f1(extract(values, **hints), truth) == 1


@pytest.mark.parametrize("make", [lambda: waves([80] * 14), spindles, saccades])
def test_one_more_right_example_loses_no_instance(make):
    values, truth = make()
    scores = [f1(extract(values, **reviewed_to(truth, count)), truth, 0.5) for count in range(3, 9)]
    assert np.diff(scores).min() > -0.04  # one doubtful instance may come and go


@SHAPELESS
def test_a_small_change_of_an_edge_leaves_the_rest_almost_as_it_was(make):
    values, truth = make()
    hints = reviewed_to(truth, 6)
    before = proposals(extract(values, **hints), hints)
    hints["examples"][2] = (truth[2][0] + 1, truth[2][1] + 2)
    assert f1(proposals(extract(values, **hints), hints), intervals(before)) > (
        0.85 if make is small_steps else 0.9
    )


def test_the_seeds_edges_win_over_those_of_the_other_examples():
    values, truth = waves([80] * 10)
    late = [(start + 25, end) for start, end in truth]
    for seed, others, expected in ((truth[0], late[1:4], truth), (late[0], truth[1:4], late)):
        for reviewed in (None, [(0, truth[3][1])]):
            found = intervals(extract(values, seed=seed, examples=others, reviewed=reviewed))
            assert found[:4] == [seed, *others]
            assert np.abs(np.subtract(found[4:], expected[4:])).max() <= 5


def test_the_seed_is_the_papers_lone_seed():
    values, truth = waves([80] * 8)
    late = [(start + 30, end) for start, end in truth]
    found = extract(values, seed=late[0], examples=truth[1:3], method="paper")
    assert f1(found.regions[3:], late[3:], 0.9) == 1


@pytest.mark.parametrize("hints", [{"seed": (5, 10**6)}, {"seed": 5}, {"reviewed": [(9, 3)]}])
def test_a_bad_seed_or_stretch_is_named(hints):
    with pytest.raises(InputError, match=next(iter(hints))):
        extract(waves()[0], **hints)


def finished(values, truth, pattern=None):
    return extract(values, examples=truth, reviewed=[(0, len(values))], pattern=pattern).pattern


def test_a_pattern_carries_its_background_across_gains():
    values, truth = spindles(seed=1, gain=20)
    assert f1(extract(values + 100, pattern=finished(*spindles())), truth, 0.5) > 0.9


def test_a_pattern_accumulates_and_stays_bounded():
    forms = wave(80), -wave(80, cycles=5)
    pattern = finished(*plant([forms[1]] * 8, seed=1), finished(*plant([forms[0]] * 8)))
    values, truth = plant(forms * 5, seed=2)
    assert f1(extract(values, pattern=pattern), truth) == 1
    for seed in range(10):
        pattern = finished(*waves([80] * 20, gaps=(3000, 4000), seed=seed), pattern)
    assert sum(clip.recording.values.size for clip in pattern._clips) < 8 * 110_000
    values, truth = waves(gaps=(3000, 4000), seed=99)
    assert f1(extract(values, pattern=pattern), truth) == 1
