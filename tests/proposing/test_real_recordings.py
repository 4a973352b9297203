"""Accuracy on public recordings must stay at the project's targets."""

import csv
from pathlib import Path

import numpy as np
import pytest

from benchmarks import hard_cases, whole_job
from benchmarks.annotator import weak_hints
from benchmarks.methods import method_named
from benchmarks.suites import CORE, load_suite, score_suite
from extract_engine import extract, read_recording
from tests.planted import f1


@pytest.fixture
def folder(shared):
    return shared / "recordings"


def floors():
    """A cell is `least F1/most work`, .03 from the measured figure. CI has no time for the rest."""
    with Path(__file__).with_name("floors.csv").open() as table:
        for row in csv.DictReader(table):
            suite = row.pop("suite")
            for setting, cell in row.items():
                if cell:
                    yield pytest.param(suite, setting, cell, id=f"{suite}-{setting}")


@pytest.mark.parametrize(("suite", "setting", "cell"), list(floors()))
def test_each_suite_keeps_its_floor(folder, suite, setting, cell):
    figures = whole_job.figures(whole_job.run_suite(setting, load_suite(folder / suite)))
    least_f1, _, most_work = cell.rpartition("/")
    assert figures["work"] <= float(most_work)
    assert not least_f1 or figures["F1"] >= float(least_f1)


def test_the_papers_method_keeps_its_floor(folder):
    paper = method_named("paper")
    scores = [score_suite(paper, "length", load_suite(folder / name)) for name in CORE]
    assert np.mean([own.f1(0.5) for own in scores]) >= 0.79
    assert np.mean([own.work_left() for own in scores]) <= 0.74


@pytest.mark.parametrize(("method", "target"), [("paper", 0.93), ("auto", 0.95)])
def test_gestures_by_count(folder, method, target):
    assert (
        score_suite(method_named(method), "length", load_suite(folder / "msrc12")).f1_by_count()
        >= target
    )


def test_sure_proposals_are_right(folder):
    own = whole_job.run_suite("example", load_suite(folder / "field_robot"))
    assert whole_job.figures(own)["right when sure"] >= 0.9


def test_marks_wherever_they_fall_keep_a_call_from_taking_in_the_pause_after_it(folder):
    case, rng = load_suite(folder / "field_calls")[1], np.random.default_rng(0)
    tries = [hints for _ in range(10) for hints in weak_hints("marks", case, rng)]
    assert np.mean([f1(extract(case.values, **own).regions, case.truth) for own in tries]) >= 0.7


def test_marks_wherever_they_fall_keep_a_heartbeat_from_splitting_into_its_sounds(folder):
    suite = load_suite(folder / "field_heart_sounds")
    cases = [own.resampled(rate, delay) for rate, delay in whole_job.COPIES for own in suite]
    assert whole_job.figures(whole_job.run_suite("marks", cases))["F1"] >= 0.85


def test_any_beat_finds_the_others(folder):
    assert min(share for _, share in hard_cases.from_any_beat(folder)) >= 0.97


def test_another_class_is_seldom_sure(folder):
    digits, _, gestures, _ = (own for _, own in hard_cases.where_the_event_is_absent(folder))
    assert max(digits, gestures) <= 0.1


def test_labels_compete(folder):
    *mixed, long_gestures = (figure for _, figure in hard_cases.competing_labels(folder))
    assert np.mean(mixed) >= 0.9
    assert long_gestures >= 0.85


@pytest.mark.parametrize("check", [hard_cases.from_another_recording, hard_cases.audio])
def test_patterns_and_audio(folder, check):
    assert next(check(folder))[1] >= 0.9


def test_marks_on_one_landmark_do_not_shrink_the_beats(folder):
    for case in load_suite(folder / "ecg_qt")[:4]:
        marks = [start + 2 * (end - start) // 5 for start, end in case.truth]
        assert f1(extract(case.values, marks=marks), case.truth, 0.5) > 0.9


@pytest.mark.parametrize("length", [(175, 337), (200, 300), None])
def test_beats_are_whole_and_cut_round_their_peak(folder, length):
    (case,) = load_suite(folder / "long_ecg")
    assert f1(extract(case.values, length=length), case.truth, 0.5) > 0.95


def test_two_beats_beside_noise_in_another_channel_find_the_rest(shared):
    recording = read_recording(shared / "faults/other/icu.csv")
    odd, usual = (
        extract(recording, examples=examples)
        for examples in ([(1965, 2113), (2113, 2256)], [(6900, 7045), (7045, 7190)])
    )
    assert len(usual.regions) > 130
    assert len(odd.regions) > 0.85 * len(usual.regions)


def test_rejecting_two_true_beats_removes_hardly_any_other(folder):
    (case,) = load_suite(folder / "long_ecg")
    before = extract(case.values, examples=case.truth[1:2]).regions
    for first in (10, 400, 800):
        rejected = case.truth[first : first + 2]
        found = extract(case.values, examples=case.truth[1:2], rejected=rejected)
        assert len(found.regions) >= len(before) - 2 - 6
