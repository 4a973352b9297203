"""An example teaches the study's other recordings, and work that waits outlasts a restart."""

import io
import threading
from contextlib import closing
from unittest import mock

import numpy as np
import pytest

from extract_engine.storage import searches
from extract_engine.storage.housekeeping import describe_strays
from extract_engine.workspace.intake import uploads
from extract_engine.workspace.jobs.queue import Job, Urgency
from extract_engine.workspace.workbench import Workbench
from tests.stocked import LIFTS, first_label, outline, plant, region, stored

HALF = (55, 110)  # of the first lift: no guess is this short


def lengths(workspace, entry):
    return [end - start for start, end, status in outline(workspace, entry) if status == "proposed"]


def is_taught(workspace, entry):
    return len(own := lengths(workspace, entry)) >= 10 and np.median(own) < 75


@pytest.fixture
def pair(bench, workspace):
    """Two recordings of one study, each with its first guess."""
    first = plant(workspace, auto_update=True)
    second = plant(workspace, auto_update=True, beside=first)
    for entry in (first, second):
        bench.propose(entry.id)
    bench.jobs.wait()
    assert not is_taught(workspace, second)
    return first, second


def draw(bench, edit, entry):
    edit(entry, (None, region(first_label(bench.workspace, entry).id, *HALF)))
    bench.jobs.wait()


def test_an_example_teaches_the_other_and_changes_no_decision(bench, workspace, edit, pair):
    last = [own for own in stored(workspace, pair[1]) if own.is_kept][-1]
    edit(pair[1], (last, last._replace(verdict="rejected")))
    draw(bench, edit, pair[0])
    assert is_taught(workspace, pair[1])
    assert (last.start, last.end, "rejected") in outline(workspace, pair[1])


@pytest.mark.parametrize("apart", [0, 1])
def test_a_recording_that_is_kept_out_neither_teaches_nor_learns(
    bench, workspace, edit, pair, apart
):
    edit(pair[apart], choice={"what": "switches", "learning": "apart"})
    draw(bench, edit, pair[0])
    assert not is_taught(workspace, pair[1])
    edit(pair[apart], choice={"what": "switches", "learning": "study"})
    bench.jobs.wait()
    assert is_taught(workspace, pair[1])


def test_proposals_hold_still_while_someone_reviews_them(bench, workspace, edit, pair):
    bench.presence.note("other", pair[1].id)
    last = [own for own in stored(workspace, pair[1]) if own.is_kept][-1]
    edit(pair[1], (last, last._replace(verdict="rejected")), window="other")
    bench.jobs.wait()
    before = outline(workspace, pair[1])
    draw(bench, edit, pair[0])
    assert outline(workspace, pair[1]) == before
    bench.presence.note("other", None)
    bench.searching.attend(None)
    bench.jobs.wait()
    assert is_taught(workspace, pair[1])


def test_a_label_is_not_found_in_a_recording_without_the_event(bench, workspace, edit):
    header, *rows = LIFTS.splitlines()
    noise = np.random.default_rng(0).normal(0, 0.05, (len(rows), 4))
    calm = [b"%.2f,%.3f,%.3f,%.3f,%.3f" % (n / 50, *row) for n, row in enumerate(noise)]
    source = plant(workspace, [(55, 165, "accepted")])
    alike = plant(workspace, content=LIFTS.replace(b"gyro", b"turn"), beside=source)
    without = plant(workspace, content=b"\n".join([header, *calm]), beside=source)
    bench.give_label([alike.id, without.id], first_label(workspace, source).id)
    bench.jobs.wait()
    assert len(lengths(workspace, alike)) >= 10
    assert lengths(workspace, without) == []


def test_searches_that_wait_are_done_after_a_restart(bench, workspace, edit, pair):
    gate = threading.Event()
    bench.jobs.submit(Job(("blocking", ""), lambda _: gate.wait(), Urgency.PROPOSAL))
    edit(pair[0], (None, region(first_label(workspace, pair[0]).id, *HALF)))
    with workspace.reading() as db:
        assert searches.waiting(db, pair[0].study) == {entry.id for entry in pair}
    with mock.patch.object(bench.jobs._thread, "join"):
        bench.close()
    gate.set()
    with closing(Workbench(workspace.folder)) as restarted:
        restarted.jobs.wait()
        assert [is_taught(restarted.workspace, entry) for entry in pair] == [True, True]


def test_an_upload_that_is_killed_before_it_is_entered_is_finished_at_start(bench, workspace):
    with mock.patch.object(uploads, "_enter", side_effect=SystemExit), pytest.raises(SystemExit):
        bench.take_file(io.BytesIO(LIFTS), "lifts.csv")
    bench.close()
    (folder,) = (workspace.folder / "recordings").iterdir()
    with closing(Workbench(workspace.folder)) as restarted:
        assert describe_strays(restarted.workspace) == ""
        assert restarted.entry(folder.name).name == "lifts.csv"
