"""What is stored of points, parts, states, attributes and excluded time."""

import pytest

from extract_engine import InputError
from extract_engine.storage.errors import ConflictError
from extract_engine.storage.labels import read_roles
from extract_engine.storage.regions import NO_LABEL, StoredRegion, new_id
from extract_engine.storage.roles import Role
from extract_engine.workspace.edits.overlaps import make_room
from extract_engine.workspace.progress import count_verdicts, unseen_gaps
from extract_engine.workspace.views.comparison import compare
from tests.stocked import first_label, import_labels, outline, plant, region, stored

STATES = dict.fromkeys((1, 2), Role(kind="state"))


def new_label(edit, entry, name, **role):
    return edit(entry, choice={"what": "new label", "name": name, "role": role})["label"]


def set_role(edit, entry, label, **role):
    return edit(entry, choice={"what": "role", "label": label, "role": role})


def drawn(label, start, end, **fields):
    return None, StoredRegion(new_id(), label, start, end, source="drawn", **fields)


def roles(workspace, entry):
    with workspace.reading() as db:
        return read_roles(db, entry.study)


def test_only_a_label_of_points_has_instances_with_no_length(workspace, edit):
    entry = plant(workspace)
    point, interval = new_label(edit, entry, "top", kind="point"), new_label(edit, entry, "lift")
    edit(entry, drawn(point, 40, 40))
    for refused in (drawn(interval, 60, 60), drawn(point, 60, 70), drawn(point, 40, 40)):
        with pytest.raises(InputError):
            edit(entry, refused)
    with pytest.raises(ConflictError, match="already has points"):
        set_role(edit, entry, point, kind="interval")
    assert outline(workspace, entry) == [(40, 40, "accepted")]


def test_a_first_example_within_an_instance_makes_a_part_until_it_is_undone(workspace, edit):
    entry = plant(workspace, [(100, 300, "accepted")])
    whole, part = first_label(workspace, entry).id, new_label(edit, entry, "rise")
    edit(entry, drawn(part, 120, 160))
    assert roles(workspace, entry)[part].parent == whole
    edit(entry, action="undo")
    edit(entry, drawn(part, 500, 540))
    edit(entry, drawn(part, 120, 160))
    assert roles(workspace, entry)[part].parent is None


def test_a_part_stands_alone_while_its_parent_is_deleted(workspace, edit):
    entry = plant(workspace, [(100, 300, "accepted")])
    whole = first_label(workspace, entry).id
    part = new_label(edit, entry, "rise", parent=whole)
    edit(entry, choice={"what": "delete label", "label": whole})
    assert roles(workspace, entry) == {part: Role()}
    edit(entry, action="undo")
    assert roles(workspace, entry)[part].parent == whole


def test_a_proposed_part_goes_with_its_instance_and_an_accepted_one_stays():
    parts = [region(2, 10, 10, "proposed"), region(2, 110, 110, "proposed"), region(2, 210, 210)]
    wholes = [region(1, 0, 50, "proposed"), region(1, 100, 150, "rejected")]
    settled = make_room(parts + wholes, {2: Role(kind="point", parent=1)})
    assert [own.start for own in settled if own.label == 2] == [10, 210]


def test_an_instance_counts_once_and_waits_while_a_part_of_it_does():
    wholes = [region(1, 0, 50), region(1, 100, 150)]
    parts = [region(2, 10, 10, "proposed"), region(2, 110, 110), region(2, 120, 120, "rejected")]
    counted = count_verdicts(wholes + parts, {2: Role(kind="point", parent=1)})
    assert counted == {"proposed": 1, "accepted": 1}


def test_states_hold_one_at_a_time_and_any_rest_of_a_proposed_bout_stays():
    settled = make_room([region(1, 0, 90), region(2, 0, 100, "proposed")], STATES)
    assert [(own.start, own.end) for own in settled] == [(0, 90), (90, 100)]
    with pytest.raises(ConflictError, match="States may touch"):
        make_room([region(1, 0, 90), region(2, 80, 100)], STATES)


def test_a_label_that_overlaps_a_state_cannot_become_one(workspace, edit):
    entry = plant(workspace, [(100, 300, "accepted")])
    edit(entry, drawn(new_label(edit, entry, "rest", kind="state"), 200, 400))
    with pytest.raises(ConflictError, match="overlaps a state at sample 200"):
        set_role(edit, entry, first_label(workspace, entry).id, kind="state")


def test_all_states_share_their_epoch(workspace, edit):
    entry = plant(workspace)
    first = new_label(edit, entry, "wake", kind="state", epoch=30)
    second = new_label(edit, entry, "sleep", kind="state")
    assert roles(workspace, entry)[second].epoch == 30
    set_role(edit, entry, second, gaps=False)
    assert roles(workspace, entry)[first] == Role(kind="state", epoch=30, gaps=False)


def test_two_windows_may_set_different_fields_but_not_the_same_one(workspace, edit):
    entry = plant(workspace, [(100, 300, "accepted")])
    (shown,) = stored(workspace, entry)
    edit(entry, (shown, shown._replace(attributes={"side": "left"})), window="a")
    edit(entry, (shown, shown._replace(attributes={"quality": "good"})), window="b")
    with pytest.raises(ConflictError):
        edit(entry, (shown, shown._replace(attributes={"side": "right"})), window="b")
    assert stored(workspace, entry)[0].attributes == {"side": "left", "quality": "good"}


def test_nothing_is_proposed_in_excluded_time(bench, workspace, edit):
    entry = plant(workspace, [(55, 161, "accepted")], auto_update=True)
    edit(entry, drawn(NO_LABEL, 1000, 2000, kind="excluded"))
    bench.jobs.wait()
    proposals = [own for own in stored(workspace, entry) if own.verdict == "proposed"]
    assert len(proposals) >= 5
    assert all(own.end <= 1000 or own.start >= 2000 for own in proposals)


def test_a_label_that_is_only_drawn_is_not_searched_for(bench, workspace, edit):
    entry = plant(workspace, auto_update=True)
    edit(entry, drawn(new_label(edit, entry, "remark", searched=False), 55, 161))
    bench.jobs.wait()
    assert outline(workspace, entry) == [(55, 161, "accepted")]


def test_a_files_proposals_keep_their_label_in_a_later_search(bench, workspace):
    entry = plant(workspace)
    import_labels(bench, entry, b"label,start,end,status\nlift,55,161,proposed\n")
    (imported,) = stored(workspace, entry)
    bench.propose(entry.id)
    bench.jobs.wait()
    assert {own.label for own in stored(workspace, entry)} == {imported.label}


def test_guesses_give_way_to_points(bench, workspace, edit):
    entry = plant(workspace, [(1000, 1100, "proposed")], auto_update=True)
    point = new_label(edit, entry, "top", kind="point")
    edit(entry, drawn(point, 80, 80))
    bench.jobs.wait()
    assert {own.label for own in stored(workspace, entry)} == {point}


def test_an_event_may_hide_on_a_state_but_not_in_excluded_time():
    bouts = [region(1, 0, 500), region(2, 500, 1000)]
    assert unseen_gaps(bouts, 1000, STATES) == ()
    others = [region(3, 100, 200), region(NO_LABEL, 600, 1000, "excluded")]
    assert unseen_gaps(bouts + others, 1000, STATES) == ((0, 100), (200, 600))


def test_points_are_compared_by_how_far_apart_they_are():
    mine = [region(1, at, at) for at in (100, 600, 1100, 1600)]
    theirs = [region(1, at, at, "second") for at in (102, 612, 1100)]
    found = compare(mine + theirs, 2000, None)
    assert found["disagreements"] == [(mine[1].id, theirs[1].id), (mine[3].id, None)]
    assert found["figures"] == "F1 0.86 · points differ by 2 samples (median)"
