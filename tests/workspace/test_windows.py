"""Two windows on one recording: each edit says what was meant, and each has its own history."""

from itertools import permutations

import pytest

from extract_engine.core.hints import Hints
from extract_engine.core.proposal import Proposal
from extract_engine.core.result import Region
from extract_engine.storage.errors import ConflictError
from extract_engine.storage.settings import LabelSettings
from extract_engine.storage.values import set_value
from extract_engine.workspace.edits.naming import rename_here
from extract_engine.workspace.exports import export
from extract_engine.workspace.jobs.replacements import replacements
from tests.stocked import first_label, import_labels, outline, plant, region, stored

THREE = [(start, start + 100, "proposed") for start in (100, 300, 500)]


def accepting(proposal, **change):
    return proposal, proposal._replace(verdict="accepted", **change)


def exported(workspace, entry, status):
    rows = export(workspace, entry.id, "csv", "everything").data.decode().splitlines()[1:]
    return [tuple(map(int, row.split(",")[2:4])) for row in rows if f",{status}" in row]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_accepts_whose_reviewed_time_meets_are_taken_in_any_order(workspace, edit, order):
    entry = plant(workspace, THREE)
    shown = stored(workspace, entry)
    for place in order:
        own = shown[place]
        seen = region(own.label, own.start - 100, own.end + 50, "reviewed")
        edit(entry, accepting(own), (None, seen), window=f"w{place}", seen=entry.revision)
    assert exported(workspace, entry, "accepted") == [row[:2] for row in THREE]
    assert exported(workspace, entry, "reviewed") == [(0, 650)]
    edit(entry, action="undo", window="w1")
    assert exported(workspace, entry, "reviewed") == [(0, 250), (400, 650)]


def test_of_many_verdicts_only_those_that_clash_are_refused(workspace, edit):
    entry = plant(workspace, [*THREE, (700, 800, "proposed")])
    shown = stored(workspace, entry)
    edit(entry, (shown[0], shown[0]._replace(verdict="rejected")), window="other", author="Ann")
    edit(entry, (None, region(shown[0].label, 280, 420)), window="other")
    reply = edit(entry, *map(accepting, shown), each=True)
    assert ["100 to 200 was changed by Ann" in text for text in reply["refusals"]] == [True, False]
    assert exported(workspace, entry, "accepted") == [(280, 420), (500, 600), (700, 800)]


def test_a_note_and_a_moved_edge_from_two_windows_are_both_kept(workspace, edit):
    entry = plant(workspace, [(100, 200, "accepted")])
    (shown,) = stored(workspace, entry)
    edit(entry, (shown, shown._replace(end=210)), window="other")
    edit(entry, (shown, shown._replace(note="limps")), author="Ann")
    (now,) = stored(workspace, entry)
    assert (now.end, now.note, now.author, now.time > 0) == (210, "limps", "Ann", True)


@pytest.mark.parametrize("verdicts", [("accepted", "rejected"), ("rejected", "accepted")])
def test_a_verdict_does_not_undo_an_unseen_one_on_the_same_event(workspace, edit, verdicts):
    entry = plant(workspace)
    first, second = (region(first_label(workspace, entry).id, 100, 200, own) for own in verdicts)
    edit(entry, (None, first), window="other")
    with pytest.raises(ConflictError, match="another window"):
        edit(entry, (None, second), seen=entry.revision)
    assert outline(workspace, entry) == [(100, 200, verdicts[0])]


def test_undo_and_redo_keep_to_the_windows_own_steps(workspace, edit):
    entry = plant(workspace, THREE[:1])
    (shown,) = stored(workspace, entry)
    edit(entry, accepting(shown))
    edit(entry, (None, region(shown.label, 700, 800)), window="other")
    for _ in range(2):
        reply = edit(entry, action="undo")
    assert outline(workspace, entry) == [THREE[0], (700, 800, "accepted")]
    assert reply["steps"] == {"undo": None, "redo": "edit"}
    edit(entry, (None, region(shown.label, 900, 950)), window="other")
    edit(entry, action="redo")
    assert len(exported(workspace, entry, "accepted")) == 3


@pytest.mark.parametrize("change", [{"end": 410}, {}], ids=["moved", "agreed"])
def test_a_step_that_another_has_built_on_is_passed_over(workspace, edit, change):
    entry = plant(workspace, THREE[:2])
    first, second = stored(workspace, entry)
    for own in (first, second):
        edit(entry, accepting(own), name="accept")
    now = stored(workspace, entry)[1]
    edit(entry, (now, now._replace(**change)) if change else accepting(second), window="other")
    assert "“accept” cannot be undone" in edit(entry, action="undo")["refusals"][0]
    edit(entry, action="undo")
    assert [status for *_, status in outline(workspace, entry)] == ["proposed", "accepted"]


def test_undoing_an_update_brings_back_nothing_that_was_rejected_since(bench, workspace, edit):
    entry = plant(workspace, [(1900, 2000, "proposed")], auto_update=True)
    label = first_label(workspace, entry).id
    edit(entry, (None, region(label, 55, 165)), id="drawn")
    bench.jobs.wait()
    edit(entry, choice={"what": "switches", "auto_update": False})
    edit(entry, (None, region(label, 1905, 2000, "rejected")), window="other")
    edit(entry, action="undo", back_to="drawn")
    assert outline(workspace, entry) == [(1905, 2000, "rejected")]


def test_accepting_a_proposal_that_an_update_has_moved_starts_no_other(workspace, edit):
    entry = plant(workspace, THREE[:1], auto_update=True)
    (now,) = stored(workspace, entry)
    assert not edit(entry, accepting(now._replace(start=90)))["searching"]
    assert outline(workspace, entry) == [(90, 200, "accepted")]


def test_no_correction_starts_an_update_under_a_second_opinion(bench, workspace, edit):
    entry = plant(workspace, THREE, auto_update=True)
    import_labels(bench, entry, b"start,end\n100,230\n300,400\n", "second")
    assert not edit(entry, accepting(stored(workspace, entry)[0], end=230))["searching"]
    assert exported(workspace, entry, "proposed") == [(300, 400), (500, 600)]


def test_nothing_here_also_answers_a_proposal_that_came_while_it_waited(workspace, edit):
    entry = plant(workspace, THREE)
    nothing = region(first_label(workspace, entry).id, 250, 510, "reviewed")
    edit(entry, (None, nothing), seen=entry.revision - 1)
    assert exported(workspace, entry, "proposed") == [(100, 200), (500, 600)]
    edit(entry, action="undo")
    assert outline(workspace, entry) == THREE


def test_an_edit_reaches_a_recording_in_the_bin(bench, workspace, edit):
    entry = plant(workspace, THREE[:1], auto_update=True)
    (shown,) = stored(workspace, entry)
    bench.delete(entry.id)
    edit(entry, accepting(shown, end=210), seen=entry.revision)
    bench.restore(entry.id)
    assert exported(workspace, entry, "accepted") == [(100, 210)]


def test_an_edit_for_samples_that_are_gone_is_refused(bench, workspace, edit):
    entry = plant(workspace)
    drawn = region(first_label(workspace, entry).id, 100, 200)
    bench.read_again(entry.id, {"first_line": 30})
    with pytest.raises(ConflictError, match="read again"):
        edit(entry, (None, drawn), seen=entry.revision)


def test_a_length_and_a_deleted_label_are_steps_too(bench, workspace, edit):
    entry = plant(workspace, [(55, 165, "accepted")])
    label = first_label(workspace, entry).id
    typed = {"what": "search", "label": label, "shortest": "2", "unit": "seconds", "count": "14"}
    edit(entry, choice=typed, id="typed")
    own = bench.entry(entry.id).settings.of(label)
    assert (own.length, own.count) == ((70, 135), 14)
    bench.jobs.wait()
    edit(entry, choice={"what": "new label", "name": "other"})
    edit(entry, choice={"what": "delete label", "label": label})
    assert outline(workspace, entry) == []
    edit(entry, action="undo", back_to="typed")
    assert outline(workspace, entry) == [(55, 165, "accepted")]
    assert bench.entry(entry.id).settings.of(label).length is None


def test_an_edit_that_comes_again_is_told_the_same_refusals(workspace, edit):
    entry = plant(workspace, THREE)
    shown = stored(workspace, entry)
    edit(entry, (shown[0], shown[0]._replace(verdict="rejected")), window="other")
    first, again = (edit(entry, *map(accepting, shown), each=True, id="one") for _ in range(2))
    assert len(first["refusals"]) == 1
    assert again["refusals"] == first["refusals"]


def test_marked_and_cleared_time_is_undone_though_another_has_cut_it(workspace, edit):
    entry = plant(workspace)
    edit(entry, (None, region(first_label(workspace, entry).id, 0, 900, "reviewed")))
    edit(entry, unseen=(400, 500))
    edit(entry, unseen=(100, 200), window="other")
    edit(entry, action="undo")
    assert exported(workspace, entry, "reviewed") == [(0, 100), (200, 900)]
    edit(entry, action="undo")
    assert exported(workspace, entry, "reviewed") == []


def test_two_rejections_agree_whatever_the_confidence_but_a_pin_does_not(workspace, edit):
    entry = plant(workspace, [THREE[0], (300, 400, "accepted")])
    proposed, accepted = stored(workspace, entry)
    for own in (proposed, accepted):
        edit(entry, (own, own._replace(verdict="rejected")), window="other")
    earlier = proposed._replace(confidence=0.4)
    edit(entry, (earlier, earlier._replace(verdict="rejected")))
    with pytest.raises(ConflictError, match="300 to 400"):
        edit(entry, (accepted, accepted._replace(pinned=True)))


def test_an_accept_outlasts_the_deletion_of_another_label_whose_time_it_marks(workspace, edit):
    entry = plant(workspace, THREE[:1])
    (shown,) = stored(workspace, entry)
    other = edit(entry, choice={"what": "new label", "name": "other"})["label"]
    edit(entry, choice={"what": "delete label", "label": other}, window="other")
    edit(entry, accepting(shown), (None, region(other, 0, 200, "reviewed")))
    assert outline(workspace, entry) == [(100, 200, "accepted")]


def test_a_waiting_accept_takes_the_name_that_the_event_has_got(workspace, edit):
    entry = plant(workspace, THREE[:1])
    (shown,) = stored(workspace, entry)
    with workspace.writing() as db:
        named = rename_here(db, entry, shown.label, "lift", "other")
    edit(entry, accepting(shown))
    assert [(own.label, own.verdict) for own in stored(workspace, entry)] == [
        (named.id, "accepted")
    ]


def test_two_accepted_regions_that_cover_a_rejection_withdraw_it(workspace, edit):
    entry = plant(workspace, [(100, 200, "rejected"), (170, 300, "accepted")])
    edit(entry, (None, region(first_label(workspace, entry).id, 50, 130)))
    assert exported(workspace, entry, "rejected") == []


def test_undoing_a_name_takes_back_its_search_and_its_length(bench, workspace, edit):
    entry = plant(workspace, [(55, 165, "accepted")])
    label = first_label(workspace, entry).id
    with workspace.writing() as db:
        set_value(db, entry.id, "length", label, (70, 135))
        named = rename_here(db, entry, label, "lift", "page").id
    assert bench.entry(entry.id).settings.of(named).length == (70, 135)
    edit(entry, action="undo")
    settings = bench.entry(entry.id).settings
    assert (settings.of(label).length, settings.of(named)) == ((70, 135), LabelSettings())


def test_a_search_proposes_nothing_in_time_that_was_reviewed_while_it_ran():
    reviewed = region(1, 250, 450, "reviewed")
    found = Proposal([Region(start, end, 0.9) for start, end, _ in THREE])
    changes = replacements({reviewed.id: reviewed}, {1: found}, {1: Hints(1000)})
    assert [after.verdict for _, after in changes] == ["proposed", "spare", "proposed"]
