from itertools import pairwise, product

import numpy as np
import pytest

from extract_engine import Label, extract_all
from extract_engine.core.inputs import as_recording
from extract_engine.proposing.finder import Finder
from extract_engine.states.decoding import posteriors
from extract_engine.study.kinds import kinds_of

NAMES = ["rest", "walk", "lie"]
LENGTHS = [300, 600, 400, 210, 900, 330, 500, 260, 700]


def day(order=NAMES * 3, lengths=LENGTHS, seed=0):
    """The first channel tells the posture and the second the movement. The third is noise."""
    edges = np.cumsum([0, *lengths]).tolist()
    values = np.random.default_rng(seed).normal(0, 0.1, (edges[-1], 3))
    truth = [Label(name, *at, "accepted") for name, at in zip(order, pairwise(edges), strict=True)]
    for own in truth:
        time = np.arange(own.end - own.start)
        values[own.start : own.end, 0] += {"lie": 1, "jump": -2}.get(own.label, 0)
        values[own.start : own.end, 1] += np.cos(time / 2) * {"walk": 1, "jump": 4}.get(
            own.label, 0
        )
    return values, truth


def found_in(values, labels, states=NAMES, **options):
    return extract_all({"": values}, {"": labels}, states=states, **options)[""]


def worst(found, truth):
    assert [own.label for own in found] == [own.label for own in truth]
    pairs = zip(found, truth, strict=True)
    return max(max(abs(a.start - b.start), abs(a.end - b.end)) for a, b in pairs)


def test_one_bout_of_each_gives_bouts_of_any_length_that_meet():
    values, truth = day()
    found = found_in(values, truth[:3])
    assert worst(found, truth) <= 3
    assert all(first.end == second.start for first, second in pairwise(found))
    assert [own.status for own in found] == ["accepted"] * 3 + ["proposed"] * 6
    assert all(own.state and own.confidence > 0.6 for own in found)


def test_time_that_is_unlike_every_state_is_a_gap_if_gaps_are_allowed():
    values, truth = day([*NAMES, "jump", "walk", "rest", "jump", "lie", "walk"])
    kept = [own for own in truth if own.label != "jump"]
    assert worst(found_in(values, truth[:3], gaps=True), kept) <= 20
    found = found_in(values, truth[:3], gaps=False)
    assert sum(own.end - own.start for own in found) == len(values)


def test_a_lone_state_keeps_each_bouts_own_length():
    values, truth = day()
    assert worst(found_in(values, truth[1:2], ["walk"]), truth[1::3]) <= 20


def test_reviewed_time_without_a_state_teaches_gaps_here_and_elsewhere():
    (first, truth), (second, other) = day(), day(lengths=LENGTHS[::-1], seed=1)
    known = [*truth[1:3], *(Label(name, 0, truth[3].end, "reviewed") for name in NAMES[1:])]
    found = extract_all({"a": first, "b": second}, {"a": known}, states=NAMES[1:])
    assert worst(found["a"], [own for own in truth if own.label != "rest"]) <= 20
    assert worst(found["b"], [own for own in other if own.label != "rest"]) <= 20


def test_states_shown_in_different_recordings_are_learned_together():
    (first, truth), (second, other) = day(), day(lengths=LENGTHS[::-1], seed=1)
    still, lying = day(["lie"], [1500], seed=2)
    labels = {"a": truth[:2], "b": other[2:3]}
    found = extract_all({"a": first, "b": second, "c": still}, labels, states=NAMES)
    assert max(worst(found["a"], truth), worst(found["b"], other), worst(found["c"], lying)) <= 20


def test_the_order_tells_apart_states_that_look_alike():
    values, truth = day(["rest", "walk", "pause", "lie"] * 4, [300] * 16)
    names = ["rest", "walk", "pause", "lie"]
    assert worst(found_in(values, truth[:5], names), truth) <= 20


def test_boundaries_keep_to_the_epoch():
    values, truth = day()
    found = found_in(values, truth[:3], epoch=62.5)
    grid = {*np.rint(np.arange(0, len(values), 62.5)), truth[2].end, len(values)}
    assert {edge for own in found[3:] for edge in (own.start, own.end)} <= grid
    assert worst(found, truth) <= 40


def test_a_rejected_bout_gets_another_state_and_excluded_time_gets_none():
    values, truth = day()
    rejected, excluded = Label("lie", truth[5].start, truth[5].end, "rejected"), (1700, 1900)
    found = found_in(values, [*truth[:3], rejected, Label("", *excluded, "excluded")])
    assert [own.start > truth[7].start for own in found if own.label == "lie"] == [False, True]
    assert [(a.end, b.start) for a, b in pairwise(found) if a.end != b.start] == [excluded]


def test_a_bout_that_is_drawn_a_little_short_leaves_no_sliver():
    values, truth = day()
    known = [Label(own.label, own.start + 15, own.end - 15, "accepted") for own in truth[1:4]]
    assert worst(found_in(values, known), truth) <= 20


def test_an_event_can_lie_on_top_of_the_states():
    values, truth = day()
    places = list(range(150, len(values), 470))
    values[places, 2] += 3
    found = found_in(values, [*truth[:3], Label("tap", 150, 150, "accepted")])
    assert [own.start for own in found if own.label == "tap"] == places
    assert worst([own for own in found if own.state], truth) <= 20


def test_the_explanation_says_what_tells_the_states_apart():
    values, truth = day()
    bouts = {name: [(own.start, own.end) for own in truth if own.label == name] for name in NAMES}
    told = kinds_of(Finder(as_recording(values))).explain_states(bouts)
    assert told.channel_shares[2] < 0.1
    medians = {name: own[:, 1] for name, own in told.quartiles.items()}
    level = [own.name for own in told.rows].index("level of 0")
    assert medians["lie"][level] > 1 > 0 > max(medians["rest"][level], medians["walk"][level])
    assert len(told.match) == len(told.rows[0].values) == -(-len(values) // told.match_step)


def test_the_posteriors_sum_over_every_path():
    evidence = np.random.default_rng(0).random((5, 2, 2), np.float32)
    leaving, following = np.array([0.3, 0.6]), np.array([[0.1, 0.9], [0.7, 0.3]])
    moves = np.diag(np.repeat(1 - leaving, 2))
    moves[0, 1], moves[2, 3] = leaving
    moves[1::2, ::2] += leaving[:, None] * following
    slow, flat = np.zeros((5, 4)), evidence.reshape(5, 4)
    for path in product(range(4), repeat=5):
        slow[range(5), path] += flat[range(5), path].prod() * moves[path[:-1], path[1:]].prod()
    slow /= slow.sum(axis=1, keepdims=True)
    assert posteriors(evidence, leaving, following).reshape(5, 4) == pytest.approx(slow, abs=1e-5)
