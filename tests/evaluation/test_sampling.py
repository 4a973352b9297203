from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from extract_engine import InputError
from extract_engine.evaluation.sampling import Sample, Unchecked, draw_sample, extend_sample

SAMPLES = 400
regions = st.lists(st.tuples(st.integers(0, SAMPLES - 41), st.integers(0, 40)), max_size=12).map(
    lambda pairs: [(start, start + length) for start, length in pairs]
)


def steps(name, count, samples=None):
    samples = samples or 100 * count
    proposals = [(100 * number + 20, 100 * number + 70) for number in range(count)]
    return Unchecked(name, samples, [(0, samples)], {"step": proposals})


def under(intervals):
    return {sample for start, end in intervals for sample in range(start, max(end, start + 1))}


@given(regions, regions.filter(bool), regions, regions)
def test_the_stretches_share_out_the_open_time_and_cut_no_proposal(gaps, first, second, accepted):
    own = Unchecked("a", SAMPLES, gaps, {"first": first, "second": second}, {"first": accepted})
    stretches = sorted(draw_sample([own], 1000).stretches, key=lambda stretch: stretch.start)
    assert all(a.end <= b.start for a, b in pairwise(stretches))
    open_time = under([(start, end) for start, end in gaps if start < end] + first + second)
    assert under((stretch.start, stretch.end) for stretch in stretches) == open_time
    for stretch in stretches:
        time = under([(stretch.start, stretch.end)])
        assert all(under(held) <= time for held in stretch.proposals.values())
        assert stretch.accepted.get("first", []) == [r for r in accepted if under([r]) & time]
    for label, proposals in own.proposals.items():
        held = [region for stretch in stretches for region in stretch.proposals.get(label, [])]
        assert sorted(held) == sorted(proposals)


def test_a_sample_has_about_its_size_and_is_spread_over_the_recordings():
    sample = draw_sample([steps(str(number), 100) for number in range(20)], 200)
    assert sum(len(own.proposals["step"]) for own in sample.stretches) == pytest.approx(200, abs=10)
    assert set(Counter(own.recording for own in sample.stretches).values()) == {5}


def test_each_stretch_has_the_same_chance_in_recordings_of_any_size():
    study = [steps("long", 60), steps("short", 2), steps("empty", 0, 1600), steps("other", 10)]
    samples = [draw_sample(study, 24, seed=seed) for seed in range(400)]
    drawn = Counter((own.recording, own.start) for sample in samples for own in sample.stretches)
    assert len(drawn) == samples[0].study.stretches
    assert all(count / 400 == pytest.approx(1 / 3, abs=0.09) for count in drawn.values())


def test_empty_time_is_cut_up_and_drawn():
    study = [steps("full", 40), steps("half", 10, 4000), steps("empty", 0, 4000)]
    stretches = draw_sample(study, 1000).stretches
    assert max(own.end - own.start for own in stretches) <= 600  # six steps
    assert {own.recording for own in stretches if not own.proposals} == {"half", "empty"}


def test_long_silence_does_not_swamp_a_bout():
    assert draw_sample([steps("bout", 50, 10**9)], 10).study.stretches <= 50


def test_a_stored_sample_is_extended_and_a_seed_repeats_it():
    study, stored = [steps("a", 100), steps("b", 100)], TypeAdapter(Sample)
    sample = draw_sample(study, 40, seed=3)
    assert sample == draw_sample(study, 40, seed=3) != draw_sample(study, 40, seed=4)
    longer = extend_sample(stored.validate_json(stored.dump_json(sample)), 40)
    assert longer.stretches[: sample.drawn] == sample.stretches
    assert longer == draw_sample(study, 80, seed=3)
    assert len(extend_sample(sample, 10_000).stretches) == sample.study.stretches


@pytest.mark.parametrize(
    ("study", "size", "message"),
    [
        ([], 5, "no unreviewed"),
        ([steps("a", 0, 9)], 5, "no unreviewed"),
        ([steps("a", 9)], 0, "1 or"),
    ],
)
def test_nothing_to_draw_is_an_error(study, size, message):
    with pytest.raises(InputError, match=message):
        draw_sample(study, size)
