import io
import threading

import numpy as np
import pytest

from extract_engine import InputError, Region
from extract_engine.core.hints import Hints
from extract_engine.core.proposal import Proposal
from extract_engine.storage import catalog, history, labels
from extract_engine.storage.regions import StoredRegion, read_regions
from extract_engine.storage.roles import Role
from extract_engine.storage.settings import ChannelSettings
from extract_engine.workspace.jobs.hints import gather_hints, labels_of
from extract_engine.workspace.jobs.queue import Job, JobQueue, Urgency
from extract_engine.workspace.jobs.replacements import replacements, store_replacements
from extract_engine.workspace.jobs.searching import PROPOSING
from extract_engine.workspace.lengths import length_text, typed_length
from extract_engine.workspace.workbench import WARMING
from tests.stocked import LIFTS, first_label, outline, plant, stored


def store(workspace, entry, regions, near_misses=(), label=None):
    first = first_label(workspace, entry).id
    proposal = Proposal([Region(*r) for r in regions], [Region(*r) for r in near_misses], [])
    found, hints = {label or first: proposal}, {label or first: Hints(entry.samples)}
    with workspace.writing() as db:
        changes = replacements(read_regions(db, entry.id), found, hints, guessed=first)
        store_replacements(db, entry.id, "page", changes)


def test_proposing_replaces_only_what_is_unreviewed(workspace):
    own = [(100, 200, "accepted"), (400, 500, "rejected"), (600, 900, "weak")]
    entry = plant(workspace, [*own, (700, 800, "proposed")])
    store(workspace, entry, [(110, 190), (190, 300)], near_misses=[(1000, 1100)])
    assert set(outline(workspace, entry)) == {*own, (200, 300, "proposed"), (1000, 1100, "spare")}


def test_a_proposal_that_only_moved_keeps_its_id_and_the_annotators_more(workspace, edit):
    entry = plant(workspace, [(100, 200, "spare", 0.3)])
    (spare,) = stored(workspace, entry)
    edit(entry, (spare, spare._replace(verdict="proposed", held=True)))
    store(workspace, entry, [], near_misses=[(105, 210, 0.2)])
    assert [(r.id, r.start, r.verdict) for r in stored(workspace, entry)] == [
        (spare.id, 105, "proposed")
    ]


def test_an_update_that_does_not_show_is_no_step_of_its_own(workspace, edit):
    entry = plant(workspace, [(100, 200, "proposed", 0.5), (300, 400, "proposed", 0.5)])
    before = stored(workspace, entry)
    edit(entry, (before[0], before[0]._replace(verdict="accepted")))
    store(workspace, entry, [(300, 400, 0.9)])
    assert stored(workspace, entry)[1].confidence == 0.9
    edit(entry, action="undo")
    assert stored(workspace, entry) == before


def test_the_first_guess_gives_way_to_a_label_with_an_example(workspace):
    entry = plant(workspace, [(100, 200, "proposed"), (500, 600, "proposed")])
    guessed = first_label(workspace, entry).id
    with workspace.writing() as db:
        taught = labels.label_named(db, entry.study, "lift").id
    example = StoredRegion("drawn", taught, 0, 90)
    assert labels_of(entry, dict.fromkeys([guessed, taught], Role()), [example]) == [taught]
    store(workspace, entry, [(120, 230)], label=taught)
    assert [(r.start, r.label) for r in stored(workspace, entry)] == [(120, taught), (500, guessed)]


def test_an_upload_gets_proposals_and_an_explanation(bench, workspace):
    entry = bench.entry(bench.take_file(io.BytesIO(LIFTS), "lifts.csv"))
    bench.jobs.wait()
    label = first_label(workspace, entry).id
    assert len(bench.instances(entry.id, label)) >= 2
    assert bench.explain(entry.id, label) == {"state": "working"}
    bench.jobs.wait()
    picture = bench.pictures.get(bench.explain(entry.id, label)["key"])
    assert len(picture.rows) == len(picture.courses) > 0


def test_a_correction_is_followed_by_one_step_that_can_be_undone(bench, workspace, edit):
    entry = plant(workspace, auto_update=True)
    edit(entry, (None, StoredRegion("own", first_label(workspace, entry).id, 55, 165)))
    bench.jobs.wait()
    assert [status for *_, status in outline(workspace, entry)].count("proposed") >= 5
    edit(entry, action="undo")
    bench.jobs.wait()
    assert outline(workspace, entry) == [(55, 165, "accepted")]


@pytest.mark.parametrize(
    ("auto_update", "change", "searches"),
    [
        (True, {"verdict": "accepted"}, False),
        (True, {"verdict": "accepted", "end": 170}, True),
        (True, {"verdict": "rejected"}, True),
        (False, {"verdict": "accepted", "end": 170}, False),
        (False, {"verdict": "accepted", "pinned": True}, True),
    ],
)
def test_which_edits_start_a_search(workspace, edit, auto_update, change, searches):
    entry = plant(workspace, [(55, 165, "proposed")], auto_update=auto_update)
    (region,) = stored(workspace, entry)
    assert edit(entry, (region, region._replace(**change)))["searching"] is searches


def test_examples_outweigh_a_length_that_none_of_them_has(workspace):
    entry = plant(workspace, [(55, 165, "accepted")])
    label = first_label(workspace, entry).id
    for length, used in [((100, 120), (100, 120)), ((20, 40), None)]:
        entry.settings.of(label).length = length
        assert gather_hints(entry, [label], stored(workspace, entry))[label].length == used


def test_a_flat_recording_says_that_nothing_repeats(bench, workspace):
    entry = plant(workspace, content=b"level\n" + b"3.5\n" * 400)
    label = first_label(workspace, entry).id
    bench.propose(entry.id)
    bench.jobs.wait()
    assert "one example" in bench.entry(entry.id).settings.of(label).remark
    assert bench.explain(entry.id, label) == {"state": "empty"}


def test_a_search_that_cannot_be_done_says_why(bench, workspace):
    entry = plant(workspace)
    label = first_label(workspace, entry).id
    with workspace.writing() as db, catalog.changing_settings(db, entry.id) as settings:
        settings.of(label).length = (entry.samples - 1, entry.samples)
    bench.propose(entry.id)
    bench.jobs.wait()
    assert "cannot repeat" in bench.jobs.failure((PROPOSING, entry.id))


def test_only_the_chosen_channels_are_searched(bench, workspace):
    entry = plant(workspace, [(55, 165, "accepted")])
    label = first_label(workspace, entry).id
    chosen = [ChannelSettings(index=index, searched=index in (1, 3)) for index in range(4)]
    bench.arrange_channels(entry.id, chosen)
    for _ in range(2):
        bench.jobs.wait()
        reply = bench.explain(entry.id, label)
    assert set(bench.pictures.get(reply["key"]).shares) == {1, 3}
    with pytest.raises(InputError, match="at least one"):
        bench.arrange_channels(
            entry.id, [ChannelSettings(index=i, searched=False) for i in range(4)]
        )


def test_a_cancelled_search_leaves_no_trace(bench, workspace):
    entry, gate = plant(workspace, [(55, 165, "accepted")]), threading.Event()
    bench.jobs.submit(Job(("blocking", ""), lambda _: gate.wait(), Urgency.PROPOSAL))
    bench.propose(entry.id)
    bench.cancel(entry.id)
    gate.set()
    bench.jobs.wait()
    assert outline(workspace, entry) == [(55, 165, "accepted")]
    with workspace.reading() as db:
        assert history.step_names(db, entry.id, "page")["undo"] is None


def test_urgent_work_interrupts_other_work_which_then_runs_again():
    jobs, log, started, urgent_waits = JobQueue(), [], threading.Event(), threading.Event()

    def slow(progress):
        started.set()
        urgent_waits.wait()
        progress(0.5)
        log.append("slow")

    jobs.submit(Job(("slow", ""), slow, Urgency.BATCH))
    started.wait()
    jobs.submit(Job(("urgent", ""), lambda _: log.append("urgent"), Urgency.PROPOSAL))
    urgent_waits.set()
    jobs.wait()
    jobs.close()
    assert log == ["urgent", "slow"]


@pytest.mark.parametrize("replaced", [False, True])
def test_work_that_ends_before_it_can_be_interrupted_is_not_done_again(replaced):
    jobs, log, started, urgent_waits = JobQueue(), [], threading.Event(), threading.Event()

    def storing(progress):
        progress(1.0)
        started.set()
        urgent_waits.wait()
        log.append("stored")

    jobs.submit(Job(("slow", ""), storing, Urgency.BATCH))
    started.wait()
    jobs.submit(Job(("urgent", ""), lambda _: log.append("urgent"), Urgency.PROPOSAL))
    if replaced:
        jobs.submit(Job(("slow", ""), lambda _: log.append("newer"), Urgency.BATCH))
    urgent_waits.set()
    jobs.wait()
    jobs.close()
    assert log == ["stored", "urgent", *["newer"] * replaced]


@pytest.mark.parametrize(
    ("shortest", "longest", "per_unit", "length"),
    [
        ("", " ", 50, None),
        ("1,5", "2.5", 50, (75, 125)),
        ("70", "135", 1, (70, 135)),
        ("2", None, 50, (70, 135)),
    ],
)
def test_a_length_is_typed_in_seconds_or_samples(shortest, longest, per_unit, length):
    assert typed_length(shortest, longest, per_unit, 1000) == length


@pytest.mark.parametrize("typed", [("soon", ""), ("-1", "4"), ("nan", ""), ("90", "20")])
def test_a_length_that_is_none_is_refused(typed):
    with pytest.raises(InputError):
        typed_length(*typed, 1, 1000)


def test_a_shown_length_reads_back_as_the_same_samples():
    for samples in np.random.default_rng(0).integers(4, 10**6, 50).tolist():
        text = length_text(samples, 204.8)
        assert typed_length(text, text, 204.8, 10**7) == (samples, samples)


def test_warming_up_runs_the_engine_without_a_failure(bench):
    bench.warm_up()
    bench.jobs.wait()
    assert bench.jobs.failure((WARMING, "")) is None
