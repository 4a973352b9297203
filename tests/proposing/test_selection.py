"""The one selection, and what it says where the engine cannot tell."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from extract_engine import extract
from extract_engine.core.hints import Hints, check_hints
from extract_engine.core.inputs import as_recording
from extract_engine.core.stretches import part_means, running_sums
from extract_engine.proposing import proposer
from extract_engine.proposing.finder import Finder
from extract_engine.proposing.selection import Rated, best_set, select
from tests.planted import f1, intervals, plant, wave, waves


@pytest.mark.parametrize("seed", range(5))
def test_the_best_set_is_the_best_of_all_that_do_not_overlap(seed):
    rng = np.random.default_rng(seed)
    starts = np.sort(rng.integers(0, 30, 10))
    ends, worth = starts + rng.integers(1, 9, 10), rng.random(10)
    sets = [
        list(own)
        for count in range(11)
        for own in combinations(range(10), count)
        if all(ends[a] <= starts[b] for a, b in pairwise(own))
    ]
    chosen = best_set(np.searchsorted(starts, ends), worth)
    assert np.flatnonzero(chosen).tolist() == max(sets, key=lambda own: worth[own].sum())


def test_part_means_are_those_of_the_parts():
    track, edges = np.random.default_rng(0).random(100), np.array([[10.0, 30], [88, 100]])
    means = part_means(running_sums(track), edges, np.array([-0.5, 0, 1, 1.5]))[0]
    expected = [[(0, 10), (82, 88)], [(10, 30), (88, 100)], [(30, 40), (99, 100)]]
    assert np.allclose(means, [[track[a:b].mean() for a, b in own] for own in expected])


def test_what_saves_no_work_is_a_near_miss_and_many_such_ask_for_an_example():
    edges = np.array([(start, start + 20.0) for start in range(100, 900, 100)])
    hints = Hints(1000, examples=((0, 20),))
    for likely, needs_example in ((7, False), (1, True)):
        is_likely = np.arange(8) < likely
        rated = Rated(edges, np.where(is_likely, 1.8, -0.2), np.where(is_likely, 0.95, 0.35))
        (found,) = select([(hints, rated)])
        assert intervals(found)[1:] == [tuple(own) for own in edges[:likely]]
        assert len(found.near_misses) == 8 - likely
        assert found.needs_example == needs_example


@pytest.mark.parametrize("place", [0.1, 0.5, 0.9])
def test_marks_cut_a_cycle_where_the_annotator_says_that_they_lie(place):
    values, truth = waves([80] * 20, gaps=(0, 0))
    wanted = [(start + 30, end + 30) for start, end in truth[:-1]]
    slips = np.random.default_rng(0).uniform(-0.08, 0.08, len(wanted))
    marks = np.rint(np.array(wanted)[:, 0] + 80 * (place + slips)).astype(int)
    assert f1(extract(values, marks=marks, marks_at=place), wanted) > 0.9
    assert f1(extract(values, marks=marks, examples=wanted[3:4]), wanted) > 0.9


def test_presses_at_the_start_do_not_move_an_event_with_clear_edges():
    values, truth = waves([80] * 16)
    lags = np.random.default_rng(0).integers(0, 24, len(truth))
    assert f1(extract(values, marks=np.array(truth)[:, 0] + lags), truth) == 1


def test_a_correction_learns_again_only_a_few_of_many_labels(monkeypatch):
    values, truth = plant([wave(40 + 4 * kind, cycles=1 + kind / 2) for kind in range(16)] * 3)
    hints = {str(kind): check_hints(len(values), examples=[truth[kind]]) for kind in range(16)}
    finder, learned, learn = Finder(as_recording(values)), [], proposer.learn
    finder.propose_labels(hints)
    hints["7"] = check_hints(len(values), examples=[truth[7], truth[23]])
    afresh = Finder(as_recording(values)).propose_labels(hints)
    monkeypatch.setattr(proposer, "learn", lambda *own: learned.append(own) or learn(*own))
    assert finder.propose_labels(hints) == afresh
    assert 1 <= len(learned) <= 8
