"""Reviewed time, the seed, notes, borrowing, the gallery and a second opinion."""

import io

import numpy as np
import pytest

from extract_engine import InputError, Recording, Region
from extract_engine.core.hints import Hints
from extract_engine.core.proposal import Proposal
from extract_engine.proposing.finder import Finder
from extract_engine.storage import labels
from extract_engine.storage.regions import bounds
from extract_engine.workspace.exports import export
from extract_engine.workspace.jobs.hints import gather_hints
from extract_engine.workspace.jobs.recutting import move_to_matches
from extract_engine.workspace.jobs.replacements import replacements
from extract_engine.workspace.jobs.searching import PROPOSING
from extract_engine.workspace.progress import unseen_gaps
from extract_engine.workspace.views import gallery
from tests.stocked import first_label, import_labels, outline, plant, region, status_of, stored

SEED = (55, 165, "accepted", 1.0, True)


def regions(*rows, label=1):
    return [region(label, *row, id=f"{label}-{place}") for place, row in enumerate(rows)]


@pytest.fixture
def engine_finds(monkeypatch):
    """Stands in for the engine. `find` is told whether anything was borrowed."""

    def install(find):
        def propose_labels(_finder, hints, _method, _progress, *, borrowed):
            return {label: find(bool(borrowed.get(label))) for label in hints}

        monkeypatch.setattr(Finder, "propose_labels", propose_labels)

    return install


def test_a_gap_is_unseen_if_it_could_hold_an_instance_of_a_label_in_use():
    steps = regions((0, 100, "accepted"), (140, 240, "accepted"), (300, 900, "reviewed"))
    assert unseen_gaps(steps, 1000) == ((240, 300), (900, 1000))
    slivers = regions(*((start, start + 2, "proposed") for start in (400, 500, 600)))
    assert unseen_gaps(steps + slivers, 1000) == unseen_gaps(steps, 1000)
    later_label = regions((950, 1000, "proposed"), label=2)
    assert unseen_gaps(steps + later_label, 1000) == ((100, 140), (240, 1000))
    assert unseen_gaps([], 1000) == ((0, 1000),)


def test_the_engine_hears_of_reviewed_time_and_the_seed_but_not_of_a_second_opinion(workspace):
    own = [SEED, (300, 400, "accepted"), (0, 500, "reviewed"), (600, 700, "second")]
    entry = plant(workspace, own)
    (hints,) = gather_hints(
        entry, [first_label(workspace, entry).id], stored(workspace, entry)
    ).values()
    assert hints == Hints(
        entry.samples, examples=((55, 165), (300, 400)), reviewed=((0, 500),), seed=(55, 165)
    )


def test_reviewing_starts_no_search_but_clearing_does(workspace, edit):
    entry = plant(workspace, [(55, 165, "accepted"), (0, 500, "reviewed")], auto_update=True)
    label = first_label(workspace, entry).id
    assert not edit(entry, (None, region(label, 400, 900, "reviewed")))["searching"]
    assert edit(entry, unseen=(450, 600))["searching"]
    stretches = [own for own in stored(workspace, entry) if own.kind == "reviewed"]
    assert bounds(stretches) == [(0, 450), (400, 450), (600, 900)]


def test_reviewed_rows_and_notes_survive_import_and_export(bench, workspace):
    entry = plant(workspace, [(100, 200, "accepted"), (0, 300, "reviewed")])
    rows = b"250,600,reviewed,,\n100,200,accepted,limps,true\n700,800,proposed,odd,\n"
    import_labels(bench, entry, b"start,end,status,note,unsure\n" + rows)
    expected = [(0, 600, "reviewed", "", 0), (100, 200, "accepted", "limps", 1)]
    expected.append((700, 800, "proposed", "odd", 0))
    assert b"reviewed" not in export(workspace, entry.id, "csv", "kept").data
    copy = plant(workspace)
    import_labels(bench, copy, export(workspace, entry.id, "csv", "everything").data)
    assert [
        (r.start, r.end, r.status, r.note, r.unsure) for r in stored(workspace, copy)
    ] == expected


def test_background_windows_come_from_reviewed_time_with_any_selection(workspace):
    entry = plant(workspace, [SEED, (0, 300, "reviewed")])
    arrays = np.load(io.BytesIO(export(workspace, entry.id, "instances-background", "kept").data))
    assert arrays["is_instance"].tolist() == [True, False]


def test_a_note_has_a_limit(workspace, edit):
    entry = plant(workspace, [SEED])
    (seed,) = stored(workspace, entry)
    with pytest.raises(InputError, match="limit is 2,000"):
        edit(entry, (seed, seed._replace(note="a" * 2001)))


def test_an_update_leaves_a_proposal_with_a_note():
    (noted,) = regions((100, 200, "proposed"))
    old = {noted.id: noted._replace(note="odd")}
    changes = replacements(old, {1: Proposal([Region(60, 150), Region(300, 400)])}, {1: Hints(999)})
    assert [(before, after.start) for before, after in changes] == [(None, 300)]


def test_an_update_tells_what_it_did_and_keeps_the_engines_doubts(bench, workspace, engine_finds):
    entry = plant(workspace, [SEED, (300, 400, "proposed"), (500, 600, "proposed")])
    found = [Region(55, 165), Region(310, 400), Region(700, 800), Region(900, 999)]
    doubts = {"disputed": [Region(55, 165, 0.1)], "overlooked": [Region(1200, 1300, 0.8)]}
    engine_finds(lambda _: Proposal(found, **doubts))
    bench.propose(entry.id)
    bench.jobs.wait()
    assert bench.searching.outcomes[entry.id].text == "Proposals: 2 added, 1 removed, 1 moved."
    assert outline(workspace, entry)[-1] == (1200, 1300, "spare")
    settings = bench.entry(entry.id).settings.of(first_label(workspace, entry).id)
    assert settings.disputed == [(55, 165, 0.1)]


def test_several_pins_stay_until_the_next_pin(workspace, edit):
    entry = plant(workspace, [SEED, (300, 400, *SEED[2:]), (500, 600, "accepted")])
    last = stored(workspace, entry)[2]
    edit(entry, (last, last := last._replace(end=610)))
    assert [own.pinned for own in stored(workspace, entry)] == [1, 1, 0]
    edit(entry, (last, last._replace(pinned=True)))
    assert [own.pinned for own in stored(workspace, entry)] == [0, 0, 1]
    edit(entry, action="undo")
    assert [own.pinned for own in stored(workspace, entry)] == [1, 1, 0]


def test_recut_regions_stop_at_those_that_stay():
    others = ((*own, "accepted") for own in [(120, 220), (220, 320), (900, 950)])
    accepted = regions((0, 100, *SEED[2:]), *others)
    moved = move_to_matches(accepted, [(90, 200), (200, 300), (600, 700)])
    assert bounds(moved.values()) == [(100, 200), (200, 300)]


def test_recutting_tells_of_regions_without_a_match_and_needs_a_seed(bench, workspace, monkeypatch):
    monkeypatch.setattr(Finder, "propose", lambda *_: Proposal([], [Region(300, 410)]))
    entry = plant(workspace, [SEED, (320, 380, "accepted"), (900, 950, "accepted")])
    unpinned = plant(workspace, [(320, 380, "accepted")])
    for own in (entry, unpinned):
        bench.recut(own.id, first_label(workspace, own).id)
    bench.jobs.wait()
    assert bench.searching.outcomes[entry.id].text.endswith("1 moved, 1 had no match and stayed.")
    assert bounds(stored(workspace, entry)) == [(55, 165), (300, 410), (900, 950)]
    assert "Pin" in bench.jobs.failure((PROPOSING, unpinned.id))


def test_twelve_labels_get_twelve_colours_and_none_is_grey(workspace):
    with workspace.writing() as db:
        named = labels.labels_named(db, "set", map(str, range(12)))
    colours = {bytes.fromhex(label.colour[1:]) for label in named.values()}
    assert len(colours) == 12
    assert all(max(colour) - min(colour) > 60 for colour in colours)


def test_a_second_opinion_replaces_the_last_and_is_never_exported(bench, workspace):
    entry = plant(workspace, [SEED])
    for start in (10, 20):
        import_labels(bench, entry, b"start,end,label\n%d,100,theirs\n" % start, "second")
    theirs, mine = stored(workspace, entry)
    assert (theirs.start, status_of(theirs), theirs.label) == (20, "second", mine.label)
    assert len(export(workspace, entry.id, "csv", "everything").data.splitlines()) == 2
    with pytest.raises(InputError, match="nothing to compare"):
        import_labels(bench, entry, b"start,end,status\n1,9,rejected\n", "second")


def test_likeness_is_to_the_seed(workspace):
    entry = plant(workspace, [SEED, (190, 280, "proposed"), (308, 418, "proposed")])
    with workspace.reading() as db:
        label = first_label(workspace, entry).id
        (own,) = gallery.list_instances(
            workspace, db, entry, label, ["acc_x", "gone"], everywhere=False
        )
    seed, rest, lift = own["likeness"]
    assert seed == 1 > lift > 0.8 > rest


@pytest.mark.parametrize("length", [8, 1000])
def test_a_plot_keeps_the_peak_and_is_blank_beyond_the_recording(length):
    values = np.zeros((length, 1))
    values[length // 2] = 5
    own, absent = gallery.plot(Recording(values, ["a"]), ["a", "b"], (0, length))
    assert np.nanmax(own) == pytest.approx(5, abs=0.5)
    assert np.isnan([own[0], own[-1], *absent]).all()
