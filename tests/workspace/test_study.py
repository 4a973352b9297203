"""A study's table, "Next", what is done to many rows, a sample's check and the report."""

import csv
import io
import json

import numpy as np
import pytest

from app import create_app
from extract_engine import InputError
from extract_engine.storage import catalog, labels, searches
from extract_engine.storage.regions import read_regions
from extract_engine.workspace import digests
from extract_engine.workspace.exports import export
from extract_engine.workspace.studies import actions
from tests.stocked import first_label, import_labels, outline, plant, region, stored

TEN = [(start, start + 100, "proposed") for start in range(100, 3000, 300)]


class Study:
    def __init__(self, bench, *contents):
        self.bench, self.client, self.entries = bench, create_app(bench).server.test_client(), []
        for number, regions in enumerate(contents):
            beside = self.entries[0] if self.entries else None
            name = f"s{number}/lifts.csv"
            self.entries.append(plant(bench.workspace, regions, name=name, beside=beside))
        self.url = f"/_editor/studies/{self.entries[0].study}"

    def get(self, name, **query):
        return self.client.get(f"{self.url}/{name}", query_string=query)

    def post(self, name, **content):
        return self.client.post(f"{self.url}/{name}", json=content).json

    def act(self, what, places, text=""):
        ids = [self.entries[place].id for place in places]
        return self.post("actions", what=what, recordings=ids, text=text)

    def column(self, name):
        return [row[name] for row in self.get("table").json["rows"]]

    def following(self, **asking):
        return self.post("next", **asking).get("name")


def test_next_is_first_a_label_with_no_example_and_then_a_count_that_is_off(bench, workspace):
    study = Study(bench, [(0, 90, "accepted"), *TEN], TEN, TEN[:4], [])
    rows = b"start,end,label,status,count\n0,3163,%s,weak,10\n100,200,%s,proposed,\n"
    import_labels(bench, study.entries[2], rows % (b"event", b"event"))
    import_labels(bench, study.entries[3], rows % (b"squat", b"squat"))
    assert study.column("expected") == [None, None, 10, 10]
    visited, order = [], []
    for _ in range(5):
        found = study.post("next", visited=visited)
        visited.append(found["id"])
        order.append(found["name"][:2])
    assert (order[:2], order[4]) == (["s3", "s2"], "s3")
    study.act("done", [3])
    assert study.following() == "s2/lifts.csv"


def test_recordings_are_split_evenly_and_next_keeps_to_ones_own(bench):
    study = Study(bench, TEN, TEN[:9], TEN[:2], TEN[:1], TEN)
    study.act("assign", range(4), "Ann, Bo")
    assert study.column("assignee") == ["Ann", "Bo", "Bo", "Ann", ""]
    assert [study.following(author=name)[:2] for name in ("ann", "Bo", "Cy")] == ["s0", "s1", "s4"]
    bench.presence.note("other", study.entries[0].id, "Bo")
    assert (study.column("openBy")[0], study.following(author="Ann")) == (["Bo"], "s3/lifts.csv")


def test_an_action_reaches_all_of_its_rows_or_none(bench, workspace):
    study, stranger = Study(bench, TEN, TEN), plant(workspace)
    ids = [study.entries[0].id, stranger.id]
    assert "no longer in" in study.post("actions", what="delete", recordings=ids)["message"]
    assert len(study.column("id")) == 2
    study.act("delete", [0])
    assert study.column("name") == ["s1/lifts.csv"]
    study.act("restore", [0])
    study.act("search for", [0], "lift")
    bench.jobs.wait()
    assert study.column("labels") == ["lift", "event"]


def test_a_recording_that_is_moved_keeps_its_regions_under_the_same_names(bench, workspace):
    mover, host = plant(workspace, [(55, 165, "accepted")]), plant(workspace)
    with workspace.writing() as db:
        labels.change_label(db, mover.study, first_label(workspace, mover)._replace(name="lift"))
        lift = labels.label_named(db, host.study, "lift").id
        actions.move(db, bench.searching, catalog.find_entry(db, mover.id), host.study)
    assert [(own.label, own.start) for own in stored(workspace, mover)] == [(lift, 55)]
    assert bench.entry(mover.id).name == "lifts (2).csv"


def test_an_edit_makes_only_its_own_recordings_digest_anew(bench, workspace, edit, monkeypatch):
    study, read = Study(bench, TEN, TEN, TEN), []
    study.get("table")
    monkeypatch.setattr(
        digests, "read_regions", lambda db, key: read.append(key) or read_regions(db, key)
    )
    edit(study.entries[1], choice={"what": "new label", "name": "other"})
    edit(study.entries[1], (None, region(first_label(workspace, study.entries[1]).id, 0, 90)))
    assert (study.column("found"), read) == ([10, 11, 10], [study.entries[1].id])


def check(study, edit, most=99):
    """Finishes the stretches that are left, and rejects the proposals at 100. Returns how many."""
    workspace, count = study.bench.workspace, 0
    for entry in study.entries:
        for start, end in study.get("sample", recording=entry.id).json["stretches"][:most]:
            inside = [
                own for own in stored(workspace, entry) if own.is_open and start <= own.start < end
            ]
            verdicts = [
                (own, own._replace(verdict="rejected" if own.start == 100 else "accepted"))
                for own in inside
            ]
            seen = region(first_label(workspace, entry).id, start, end, "reviewed")
            assert not edit(entry, *verdicts, (None, seen))["searching"]
            count += len(inside)
    return count


@pytest.fixture
def sampled(bench, workspace):
    study = Study(bench, *[TEN] * 6)
    with workspace.writing() as db:
        for entry in study.entries:
            with catalog.changing_settings(db, entry.id) as settings:
                settings.auto_update = True
    assert study.post("sample", proposals=20) == {}
    return study


def test_the_proposals_hold_still_and_the_estimate_is_outdated_once_they_change(
    bench, workspace, edit, sampled
):
    assert "already" in sampled.post("sample", proposals=20)["message"]
    checked = check(sampled, edit)
    bench.jobs.wait()
    assert sampled.get("sample").json["left"] == 0
    assert (
        sum(sampled.column("found"))
        + sum(
            own[2] == "rejected" for entry in sampled.entries for own in outline(workspace, entry)
        )
        == 60
    )
    sampled.post("sample/end")
    bench.jobs.wait()
    results = sampled.get("estimates").json["results"]
    assert not results["isOutdated"]
    assert f"Of the {60 - checked} other proposals" in results["estimates"][0]["sentences"][1]
    assert results["estimates"][0]["sentences"][1] in sampled.get("report").text

    entry = next(own for own in sampled.entries if any(r.is_open for r in stored(workspace, own)))
    proposal = next(own for own in stored(workspace, entry) if own.is_open)
    edit(entry, (proposal, proposal._replace(verdict="accepted")))
    assert sampled.get("estimates").json["results"]["isOutdated"]
    assert "outdated" in sampled.get("report").text
    assert "new one" in sampled.post("sample", proposals=5, extends=True)["message"]


def test_an_undo_opens_a_stretch_again_and_a_sample_can_end_early_and_go_on(edit, sampled):
    total = sampled.get("sample").json["left"]
    check(sampled, edit, most=1)
    finished = sampled.get("sample").json["finished"]
    for entry in sampled.entries[:2]:
        edit(entry, action="undo")
    assert 0 < sampled.get("sample").json["finished"] < finished
    sampled.post("sample/end")
    assert sampled.get("sample").json == {"isOpen": False}
    sampled.post("sample", proposals=10, extends=True)
    again = sampled.get("sample").json
    assert again["finished"] + again["left"] > total


def test_nothing_is_searched_or_taken_away_under_a_sample(bench, workspace, edit, sampled):
    first = sampled.entries[0]
    assert sampled.get("table").json["isSampling"]
    reply = edit(first, choice={"what": "search", "label": first_label(workspace, first).id})
    assert "No search runs" in reply["refusals"][0]
    assert "End the sample first" in sampled.act("search for", [1], "lift")["message"]
    edit(first, choice={"what": "new label", "name": "other"})
    with pytest.raises(InputError, match="End the sample first"):
        edit(first, choice={"what": "delete label", "label": first_label(workspace, first).id})
    check(sampled, edit)
    sampled.post("sample/end")
    bench.jobs.wait()
    assert not sampled.get("estimates").json["results"]["isOutdated"]


@pytest.mark.parametrize(("gone", "is_outdated"), [(1, False), (8, True)])
def test_an_estimate_is_outdated_if_many_of_the_others_went_meanwhile(
    workspace, edit, sampled, gone, is_outdated
):
    check(sampled, edit)
    others = [(e, own) for e in sampled.entries for own in stored(workspace, e) if own.is_open]
    for entry, own in others[:gone]:
        edit(entry, (own, own._replace(verdict="rejected")))
    sampled.post("sample/end")
    assert sampled.get("estimates").json["results"]["isOutdated"] == is_outdated


def test_a_colleagues_open_recording_does_not_hold_up_a_sample(bench, workspace):
    bench.jobs.close()
    study = Study(bench, [(0, 90, "accepted"), *TEN], TEN)
    bench.presence.note("other", study.entries[0].id, "Bo")
    label = first_label(workspace, study.entries[0]).id
    with workspace.writing() as db:
        searches.record(db, study.entries[0].id, {label: 0})
        searches.teach(db, study.entries[1].id, [label])
    assert study.get("table").json["waiting"] == 0
    assert study.post("sample", proposals=5) == {}
    study.post("sample/end")
    with workspace.reading() as db:
        assert not searches.waiting(db, study.entries[0].study)


def test_a_sample_needs_proposals_and_one_that_nobody_checked_says_nothing(bench, sampled):
    sampled.post("sample/end")
    assert sampled.get("estimates").json["results"] is None
    empty = Study(bench, [])
    assert "nothing to check" in empty.post("sample", proposals=20)["message"]
    assert empty.get("sample").json == {"isOpen": False}


def test_the_report_has_a_line_for_each_of_several_labels(bench, workspace, edit):
    study = Study(bench, TEN, TEN)
    rows = b"start,end,label,status\n3000,3100,squat,proposed\n"
    import_labels(bench, study.entries[1], rows)
    study.post("sample", proposals=99)
    check(study, edit, most=1)
    study.post("sample/end")
    assert "<td>squat</td><td>0 of 0</td><td>1</td><td>0 to 1</td>" in study.get("report").text


def test_names_stay_text_in_the_report(bench, workspace, edit):
    study = Study(bench, TEN)
    label = edit(study.entries[0], choice={"what": "new label", "name": "<b>lift"})["label"]
    edit(study.entries[0], (None, region(label, 0, 90)), author="<i>Ann")
    page = study.get("report").text
    assert ["&lt;b&gt;lift" in page, "&lt;i&gt;Ann (1)" in page, "<b>" in page] == [
        True,
        True,
        False,
    ]


def test_the_pattern_can_cover_the_study(bench, workspace):
    study = Study(bench, [(55, 165, "accepted")], [(308, 418, "accepted"), (544, 654, "proposed")])
    url = f"/_editor/recordings/{study.entries[0].id}"
    query = {"label": first_label(workspace, study.entries[0]).id, "scope": "all"}
    for _ in range(2):
        bench.jobs.wait()
        picture = study.client.get(f"{url}/explanation", query_string=query).json
    assert (picture["instances"], picture["recordings"]) == (3, 2)
    typical = study.client.get(f"{url}/waveform/{picture['key']}?channel=3").json["typical"]
    assert np.max(typical) > 0.5 > -0.5 > np.min(typical)


def test_a_studys_export_has_its_own_rows_with_their_attributes_and_reads_back(
    bench, workspace, edit
):
    study, _ = Study(bench, TEN[:1], TEN[:2]), plant(workspace, TEN)
    attributes = {
        "subject": "=s0",
        "duration": "long",
        "behavior": "calm",
        "count": "x",
        "author": "lab",
    }
    with workspace.writing() as db:
        catalog.update_entry(db, study.entries[0].id, attributes=json.dumps(attributes))
    (shown,) = stored(workspace, study.entries[0])
    edit(study.entries[0], (shown, shown._replace(verdict="accepted")), author="Ann")
    file = export(workspace, None, "csv", "kept", study=study.entries[0].study, authors=True).data
    query = {"study": study.entries[0].study, "format": "csv", "selection": "kept"}
    with study.client.get("/_editor/export", query_string=query) as reply:
        assert reply.headers["Content-Disposition"].endswith("=planted.labels.csv")
    first, *others = csv.DictReader(io.StringIO(file.decode("utf-8-sig")))
    assert [row["recording"] for row in others] == ["s1/lifts.csv"] * 2
    assert (first["subject"], first["recording_count"], first["author"]) == ("'=s0", "x", "Ann")
    assert (first["recording_author"], first["decided"][-1], others[0]["decided"]) == (
        "lab",
        "Z",
        "",
    )
    edit(study.entries[0], action="undo")
    import_labels(bench, study.entries[1], file)
    assert (100, 200, "accepted") in outline(workspace, study.entries[0])
