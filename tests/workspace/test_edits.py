from contextlib import closing, suppress
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from extract_engine import InputError
from extract_engine.storage.errors import ConflictError
from extract_engine.storage.regions import StoredRegion, new_id
from extract_engine.workspace.edits.edit import Edit, parse_edit
from extract_engine.workspace.edits.overlaps import make_room
from extract_engine.workspace.workbench import Workbench
from tests.stocked import first_label, outline, plant, stored


def accepted(region, **change):
    return region._replace(verdict="accepted", **change)


def test_proposals_give_way_to_an_accepted_region(workspace, edit):
    entry = plant(workspace, [(start, start + 100, "proposed") for start in (0, 100, 200)])
    middle = stored(workspace, entry)[1]
    edit(entry, (middle, accepted(middle, start=80, end=270)))
    assert outline(workspace, entry) == [(0, 80, "proposed"), (80, 270, "accepted")]


def test_accepted_regions_may_touch_but_not_overlap(workspace, edit):
    entry = plant(workspace, [(0, 100, "accepted"), (150, 200, "accepted")])
    second = stored(workspace, entry)[1]
    with pytest.raises(ConflictError, match="overlap"):
        edit(entry, (second, second._replace(start=99)))
    edit(entry, (second, second._replace(start=100)))
    assert outline(workspace, entry) == [(0, 100, "accepted"), (100, 200, "accepted")]


def test_drawing_over_a_rejected_region_withdraws_the_rejection(workspace, edit):
    entry = plant(workspace, [(100, 200, "rejected")])
    (rejected,) = stored(workspace, entry)
    edit(entry, (None, accepted(rejected, id="drawn", start=110)))
    assert outline(workspace, entry) == [(110, 200, "accepted")]


def test_an_edit_that_arrives_twice_is_made_once(workspace, edit):
    entry = plant(workspace, [(0, 100, "accepted")])
    (region,) = stored(workspace, entry)
    edit(entry, (region, region._replace(end=110)))
    edit(entry, (region._replace(end=110), region._replace(end=120)))
    for _ in range(2):
        edit(entry, action="undo", id="same")
    assert outline(workspace, entry) == [(0, 110, "accepted")]


def test_a_stale_edit_wins_over_the_engine_but_not_over_another_window(workspace, edit):
    entry = plant(workspace, [(0, 100, "proposed")])
    (shown,) = stored(workspace, entry)
    edit(entry, (shown, shown._replace(end=90)))
    edit(entry, (shown, accepted(shown, end=105)))
    with pytest.raises(ConflictError, match="another window"):
        edit(entry, (shown, accepted(shown, end=120)))
    assert outline(workspace, entry) == [(0, 105, "accepted")]


def test_the_history_survives_a_restart(bench, workspace, edit):
    entry = plant(workspace, [(0, 100, "proposed")])
    (region,) = stored(workspace, entry)
    seen = edit(entry, (region, None), name="delete")["revision"]
    bench.close()
    with closing(Workbench(workspace.folder)) as restarted:
        reply = restarted.edit(entry.id, Edit(id="later", action="undo", seen=seen))
    assert reply["steps"] == {"undo": None, "redo": "delete"}
    assert stored(workspace, entry) == [region]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"start": -1}, "not a region"),
        ({"end": 0}, "not a region"),
        ({"end": 10**30}, "not a region"),
        ({"confidence": float("nan")}, "confidence"),
        ({"label": 10**6}, "label"),
        ({"id": "another"}, "exactly one region"),
        ({"expected": 0}, "count"),
    ],
)
def test_an_impossible_edit_is_refused_with_its_cause(workspace, edit, change, cause):
    entry = plant(workspace, [(0, 100, "accepted")])
    (region,) = stored(workspace, entry)
    with pytest.raises(InputError, match=cause):
        edit(entry, (region, region._replace(**change)))
    assert stored(workspace, entry) == [region]


@pytest.mark.parametrize("text", [b"", b"[]", b'{"id": "a", "changes": [[null, {"id": "a"}]]}'])
def test_a_malformed_edit_is_refused(text):
    with pytest.raises(InputError, match="malformed"):
        parse_edit(text)


intervals = st.tuples(st.integers(0, 300), st.integers(1, 60)).map(lambda p: (p[0], p[0] + p[1]))
moves = st.tuples(
    st.sampled_from(["draw", "draw", "move", "delete", "undo", "undo", "redo"]),
    intervals,
    st.integers(0, 9),
)


class Model:
    """Every state there has been, as {id: bounds}, and a place among them."""

    def __init__(self):
        self.states, self.place = [{}], 0

    @property
    def now(self):
        return self.states[self.place]

    def put(self, key, bounds):
        state = {other: own for other, own in self.now.items() if other != key}
        if bounds and any(bounds[0] < end and start < bounds[1] for start, end in state.values()):
            return
        state |= {key: bounds} if bounds else {}
        if state != self.now:
            self.states[self.place + 1 :] = [state]
            self.place += 1

    def retrace(self, steps):
        self.place = min(max(self.place + steps, 0), len(self.states) - 1)


@given(st.lists(moves, min_size=5, max_size=25))
def test_random_edits_undos_and_redos_agree_with_a_simple_model(workspace, edit, moves):
    entry, model = plant(workspace, content=b"x\n" + b"1.5\n2.5\n" * 180), Model()
    label = first_label(workspace, entry).id
    for action, bounds, pick in moves:
        regions = stored(workspace, entry)
        if action in ("undo", "redo"):
            edit(entry, action=action)
            model.retrace(1 if action == "redo" else -1)
        elif action == "draw" or regions:
            before = None if action == "draw" else regions[pick % len(regions)]
            key = before.id if before else new_id()
            after = None if action == "delete" else StoredRegion(key, label, *bounds)
            with suppress(ConflictError):
                edit(entry, (before, after))
            model.put(key, after and bounds)
        assert {r.id: (r.start, r.end) for r in stored(workspace, entry)} == model.now


@given(st.lists(intervals, max_size=12), st.sets(st.integers(0, 9)))
def test_making_room_keeps_what_was_accepted_and_leaves_no_overlap(proposed, places):
    own = [StoredRegion(f"a{n}", 1, 35 * n, 35 * n + 25) for n in places]
    proposals = [
        StoredRegion(f"p{n}", 1, *each, verdict="proposed") for n, each in enumerate(proposed)
    ]
    settled = sorted(make_room(own + proposals), key=lambda region: region.start)
    assert all(region in settled for region in own)
    assert all(first.end <= second.start for first, second in pairwise(settled))
