from itertools import pairwise

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.kinds import points_f1, time_right
from extract_engine import InputError, Label, extract_all
from extract_engine.study.roles import Roles, roles_of
from tests.planted import f1, waves


def accepted(name, start, end=None, **more):
    return Label(name, start, start if end is None else end, "accepted", **more)


def test_roles_are_told_from_the_labels():
    first = [accepted("beat", 0, 90), accepted("qrs", 30, 50), accepted("r", 40), accepted("t", 90)]
    first += [accepted("night", 0, 900, state=True), accepted("tap", 5), accepted("step", 60, 70)]
    second = [accepted("tap", 5), accepted("beat", 100, 190), accepted("step", 100, 110)]
    roles = roles_of({"a": first, "b": [*second, accepted("step", 120, 130)]})
    parents = {"r": "qrs", "qrs": "beat", "t": "beat"}
    assert roles == Roles(frozenset({"r", "t", "tap"}), parents, ("night",))
    assert sorted(roles.family("r")) == ["beat", "qrs", "r", "t"]


@pytest.mark.parametrize(
    ("more", "gaps"),
    [
        ([accepted("b", 60, 90)], True),
        ([accepted("b", 50, 90)], False),
        ([accepted("b", 50, 90), Label("a", 0, 99, "reviewed")], True),
        (
            [accepted("b", 50, 90), Label("a", 0, 99, "reviewed"), Label("", 90, 99, "excluded")],
            False,
        ),
    ],
)
def test_gaps_are_told_from_the_bouts(more, gaps):
    assert roles_of([accepted("a", 0, 50), *more], states=["a", "b"]).gaps == gaps


@pytest.mark.parametrize(
    ("labels", "options", "message"),
    [
        ([accepted("a", 5), accepted("a", 9, 20)], {}, "both points and intervals"),
        ([accepted("a", 99)], {}, "x: .*(not a region|outside)"),
        ([accepted("a", 5)], {"states": ["a"]}, "has no length"),
        ([accepted("a", 5, 9)], {"states": ["b"]}, "'b' has no accepted bout"),
        ([accepted("a", 5, 9)], {"states": "a"}, "must be a list"),
        ([accepted("a", 5, 9)], {"states": [["a"]]}, "must be a list"),
        ([accepted("a", 5, 9)], {"epoch": 5}, "epoch is for states"),
        ([accepted("a", 5, 9)], {"states": ["a"], "epoch": 0}, "`epoch` is 0"),
        ([accepted("a", 5, 9)], {"states": ["a"], "gaps": "no"}, "`gaps` is 'no'"),
        ([accepted("a", 5, 9), accepted("b", 8, 20)], {"states": ["a", "b"]}, "x: .*overlap at 8"),
    ],
)
def test_bad_input_names_its_cause(labels, options, message):
    with pytest.raises(InputError, match=message):
        extract_all({"x": np.zeros(99)}, {"x": labels}, **options)


def test_excluded_time_gets_no_proposal_and_teaches_nothing():
    values, truth = waves((80, 72, 90, 84, 76, 88, 80, 78))
    start, end = truth[2][0] - 20, truth[3][1] + 20
    inside = accepted("lift", start + 5, start + 30, confidence=1.0, attributes={"side": "left"})
    labels = {"": [accepted("lift", *truth[0]), inside, Label("", start, end, "excluded")]}
    found = extract_all({"": values}, labels)[""]
    assert inside in found
    assert f1([own for own in found if own != inside], truth[:2] + truth[4:]) == 1
    values[start:end] = 1e6
    assert extract_all({"": values}, labels)[""] == found


def test_a_recording_with_only_excluded_time_is_searched_for_what_others_show():
    (first, truth), (second, other) = waves(), waves(seed=1)
    labels = {"a": [accepted("lift", *truth[0])], "b": [Label("", 0, other[0][1], "excluded")]}
    found = extract_all({"a": first, "b": second}, labels)["b"]
    assert ({own.label for own in found}, f1(found, other[1:])) == ({"lift"}, 1)


def odd_recording(kind, size):
    rng = np.random.default_rng(size)
    values = rng.standard_normal((size, 2)).cumsum(axis=0)
    if kind == "uneven":
        return pl.DataFrame({"time": rng.uniform(0.3, 2, size).cumsum(), "0": values[:, 0]})
    if kind == "text":
        return pl.DataFrame({"0": np.where(values[:, 0] > 0, "on", "off")})
    if kind == "holes":
        values[size // 3 : size // 2] = values[::7, 0] = np.nan
    return {"flat": np.ones((size, 2)), "empty": np.full((size, 2), np.nan)}.get(kind, values)


@given(
    kinds=st.lists(
        st.sampled_from(["plain", "uneven", "text", "holes", "flat", "empty"]),
        min_size=2,
        max_size=2,
    ),
    size=st.sampled_from([12, 60, 700]),
    epoch=st.sampled_from([None, 1, 7.5, 5000]),
    gaps=st.booleans(),
    data=st.data(),
)
def test_any_labels_on_any_recording_come_back_with_sound_proposals(kinds, size, epoch, gaps, data):
    def cuts(count):
        return sorted(data.draw(st.sets(st.integers(0, size), min_size=count, max_size=count)))

    a, b, c = cuts(3)
    start, at, end = cuts(3)
    known = [accepted("a", a, b), accepted("b", b, c), accepted("whole", start, end)]
    known += [accepted("part", at), accepted("point", cuts(2)[0])]
    excluded = Label("", *cuts(2), "excluded")
    more = [excluded, Label("a", *cuts(2), "rejected"), Label("b", *cuts(2), "reviewed")]
    recordings = {name: odd_recording(kind, size) for name, kind in zip("xy", kinds, strict=True)}
    found = extract_all(recordings, {"x": known + more}, states=["a", "b"], epoch=epoch, gaps=gaps)
    given = {(own.label, own.start, own.end) for own in found["x"] if own.status == "accepted"}
    assert given == {(own.label, own.start, own.end) for own in known}
    for own in (each for each in found["x"] if each.status == "proposed"):
        assert max(own.end, own.start + 1) <= excluded.start or excluded.end <= own.start
    for labels in found.values():
        assert all(x.end <= y.start for x, y in pairwise(own for own in labels if own.state))
        for own in labels:
            assert 0 <= own.start <= own.end <= size - own.is_point
            assert 0 <= own.confidence <= 1
            assert own.is_point == (own.label in ("part", "point"))


@pytest.mark.parametrize(
    ("suite", "floor"),
    [("calcium", 0.41), ("drums", 0.92), ("ecg", 0.79), ("ejection", 0.66), ("gait", 0.95)],
)
def test_points_keep_their_floors(shared, suite, floor):
    assert points_f1(shared / "recordings", suite) >= floor


@pytest.mark.parametrize(
    ("suite", "floors"),
    [
        ("activities", (0.81, 0.96)),
        ("sleep", (0.56, 0.52)),
        ("storytelling", (0.41, 0.66)),
        ("surgery", (0.67, 0.76)),
    ],
)
def test_states_keep_their_floors(shared, suite, floors):
    for half, floor in zip((False, True), floors, strict=True):
        assert time_right(shared / "recordings", suite, half=half) >= floor
