"""`annotate` from a script: what goes in, what comes back, and who may look."""

import json
import shutil
import socket
import webbrowser
from contextlib import closing
from dataclasses import replace
from http.client import HTTPConnection
from queue import Queue
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import polars as pl
import pytest
import soundfile

from extract_engine import InputError, Label, Recording, annotate, labels_to_frame, read_recording
from extract_engine.storage import catalog, history
from extract_engine.storage.labels import read_labels
from extract_engine.storage.regions import Change, read_regions
from extract_engine.workspace.access import TOKEN_VARIABLE
from extract_engine.workspace.intake.demos import DEMOS
from extract_engine.workspace.jobs.searching import Searching
from extract_engine.workspace.workbench import Workbench

DEMO = replace(DEMOS["arm-lifts"], events=5)
LIFTS, OTHER = DEMO.generate(), replace(DEMO, seed=1).generate()
EXAMPLE = Label("lift", 55, 170, "accepted", 1.0)


@pytest.fixture
def searching():
    """A test that asks for this lets the engine run."""


@pytest.fixture
def opened(tmp_path, monkeypatch, request):
    monkeypatch.delenv(TOKEN_VARIABLE, raising=False)
    if "searching" not in request.fixturenames:
        monkeypatch.setattr(Searching, "resume", lambda _: None)
    editors = []

    def open_editor(*arguments, **options):
        options = {"workspace": tmp_path / "study", "show": False} | options
        editors.append(annotate(*arguments, **options))
        return editors[-1]

    yield open_editor
    for editor in editors:
        editor.close()


def get(url, path=None, **headers):
    address = urlsplit(url)
    with closing(HTTPConnection(address.netloc, timeout=60)) as connection:
        connection.request("GET", path or f"{address.path}?{address.query}", headers=headers)
        reply = connection.getresponse()
        return reply.status, reply.headers, reply.read()


def entries(editor):
    with editor._server.workbench.workspace.reading() as db:
        return catalog.read_entries(db)


def test_one_example_teaches_a_study_and_the_result_makes_a_frame(opened, searching):
    data = {"first": LIFTS, "S2/second": OTHER}
    editor = opened(data, {"first": [EXAMPLE]})
    found = editor.labels(wait=True)
    assert "/studies/" in editor.url
    assert [[own.label for own in found[name]] for name in data] == [["lift"] * 5] * 2
    assert labels_to_frame(found, data)["status"].to_list() == ["accepted", *["proposed"] * 9]


def test_every_kind_of_label_comes_back_and_has_its_role(opened):
    given = [
        Label("rest", 0, 50, "accepted", 1.0, state=True),
        replace(EXAMPLE, note="=first", unsure=True, attributes={"side": "left"}),
        Label("top", 110, 110, "accepted", 1.0),
        Label("lift", 300, 600, count=2),
        Label("", 700, 750, "excluded"),
        Label("click", 800, 800, "accepted", 1.0),
        Label("busy", 810, 900, "accepted", 1.0),
    ]
    with_numpy = [replace(own, start=np.int64(own.start), end=float(own.end)) for own in given]
    editor = opened(LIFTS, with_numpy, states=["busy"])
    with editor, editor._server.workbench.workspace.reading() as db:
        known = {own.name: own for own in read_labels(db, entries(editor)[0].study)}
    assert editor.labels() == given
    assert [own.label for own in editor.labels() if own.state] == ["rest", "busy"]
    assert (known["top"].role.parent, known["click"].role.kind) == (known["lift"].id, "point")
    assert opened(OTHER, labels_to_frame(given), workspace=editor.workspace / "b").labels() == given


@pytest.mark.parametrize("library", ["polars", "pandas"])
def test_a_studys_labels_go_back_in_as_one_frame(opened, library):
    data, known = {"a": LIFTS, "b": OTHER}, {"a": [EXAMPLE], "b": [Label("lift", 0, 900, count=4)]}
    assert opened(data, labels_to_frame(known, library=library)).labels() == known


def test_running_again_keeps_the_annotators_changes_and_takes_only_what_is_new(opened):
    span, wrong = Label("lift", 300, 900, count=2), Label("lift", 200, 250, "accepted", 1.0)
    first = opened(LIFTS, [EXAMPLE, wrong, span])
    (entry,) = entries(first)
    with first._server.workbench.workspace.writing() as db:
        deleted = next(own for own in read_regions(db, entry.id).values() if own.start == 200)
        history.change_regions(db, entry.id, [Change(deleted, None)])
    first.close()

    top, span = Label("top", 110, 110, "accepted", 1.0), replace(span, count=3)
    again = opened(np.asfortranarray(LIFTS), [EXAMPLE, wrong, span, top])
    assert again.labels() == opened(LIFTS).labels() == [EXAMPLE, top, span]
    assert [own.id for own in entries(again)] == [entry.id]
    with again._server.workbench.workspace.reading() as db:
        assert [own.name for own in read_labels(db, entry.study) if own.role.parent] == ["top"]
    with pytest.warns(UserWarning, match="1 of the labels overlap"):
        opened(LIFTS, [replace(EXAMPLE, end=180)])


def test_other_data_is_another_recording_and_a_deleted_one_comes_back(opened):
    first, second = opened(LIFTS, [EXAMPLE]), opened(OTHER)
    assert (first.labels(), second.labels()) == ([EXAMPLE], [])
    first._server.workbench.delete(entries(first)[0].id)
    assert first.labels() == []
    assert opened(LIFTS).labels() == [EXAMPLE]
    assert len(entries(first)) == 2


def test_the_id_by_which_stored_work_is_found_stays(opened):
    assert opened([0, 1, np.nan, 3]).url.endswith("/recordings/84db5fd504b3")


def sound(folder):
    soundfile.write(folder / "tone.wav", np.sin(np.arange(4000) / 3) / 2, 8000)
    return read_recording(folder / "tone.wav", audio="waveform")


@pytest.mark.parametrize(
    "make",
    [
        lambda _: (LIFTS[:, 0] * 100).astype(int),
        lambda _: Recording(LIFTS, ["x", "time", "label", "z"], 50),
        lambda _: pl.DataFrame({"time": np.arange(99) / 25, "x": LIFTS[:99, 0]}),
        lambda _: pd.DataFrame(
            {"x": LIFTS[:99, 0], "gear": ["low", None, "high"] * 33},
            pd.date_range("2024-03-01", periods=99, freq="20ms"),
        ),
        sound,
    ],
)
def test_the_original_that_is_kept_reads_as_the_data_did(opened, tmp_path, make):
    editor = opened(make(tmp_path))
    bench, (entry,) = editor._server.workbench, entries(editor)
    before = bench.recording(entry.id)
    assert get(editor.url, f"/_editor/recordings/{entry.id}/signal")[0] == 200
    after = bench.recording(bench.read_again(entry.id, entry.reading.options))
    assert (after.channels, after.rate) == (before.channels, before.rate)
    assert after.categories == before.categories
    np.testing.assert_array_equal(after.values, before.values)


@pytest.mark.parametrize(
    ("data", "labels", "options", "cause"),
    [
        ("walk.csv", None, {}, "read_recording"),
        ({}, None, {}, "must map names"),
        ({"a": LIFTS, "b": []}, None, {}, "b: The recording is empty"),
        ({"a": LIFTS}, [EXAMPLE], {}, "by name too"),
        ({"a": LIFTS}, {"b": []}, {}, "'b', which is not in `data`"),
        (LIFTS, EXAMPLE, {}, "list of `Label`"),
        (LIFTS, [(1, 2)], {}, "not a Label"),
        (LIFTS, [Label("x", 0, 10**6)], {}, "not a region"),
        (LIFTS, [Label("x", 0.5, 9)], {}, "whole samples"),
        (LIFTS, [Label("x", "0", "9")], {}, "whole samples"),
        (LIFTS, [Label(3, 0, 9)], {}, "is no text"),
        ({"a": LIFTS, "b/": LIFTS}, None, {}, "b/: A name needs"),
        (LIFTS, [Label("x", 0, 9, "proposed", 7)], {}, "between 0 and 1"),
        (LIFTS, [EXAMPLE, Label("lift", 5, 5, "accepted")], {}, "points and intervals"),
        (LIFTS, [EXAMPLE], {"states": ["sitting"]}, "no accepted bout"),
        (LIFTS, None, {"port": "80"}, "`port`"),
    ],
)
def test_bad_input_is_named_before_anything_is_stored(
    opened, tmp_path, data, labels, options, cause
):
    with pytest.raises(InputError, match=cause):
        opened(data, labels, **options)
    assert not (tmp_path / "study").exists()


def test_a_busy_workspace_or_port_is_named_and_holds_nothing(opened, tmp_path):
    with closing(Workbench(tmp_path / "study")), pytest.raises(InputError, match="`workspace`"):
        opened(LIFTS)
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="`port`"):
        opened(LIFTS, port=taken.getsockname()[1])
    assert get(opened(LIFTS).url)[0] == 200


def test_the_server_stops_with_its_last_editor_and_each_has_the_callbacks(opened, tmp_path):
    first, second, apart = opened(LIFTS), opened(OTHER), opened(LIFTS, workspace=tmp_path / "b")
    callbacks = [json.loads(get(own.url, "/_dash-dependencies")[2]) for own in (first, apart)]
    assert callbacks[0] == callbacks[1] != []
    first.close()
    assert get(second.url)[0] == 200
    second.close()
    assert "closed" in repr(second)
    socket.create_server(("127.0.0.1", urlsplit(second.url).port)).close()
    Workbench(second.workspace).close()


def test_a_workspace_that_was_removed_starts_anew(opened):
    shutil.rmtree(opened(LIFTS, [EXAMPLE]).workspace)
    assert opened(LIFTS).labels() == []


def test_a_script_opens_the_browser(opened, monkeypatch):
    monkeypatch.setattr(webbrowser, "open", (visited := Queue()).put)
    assert opened(LIFTS, show=True).url == visited.get(timeout=60)


def test_other_sites_can_neither_ask_nor_frame(opened):
    url = opened(LIFTS).url
    assert get(url, Host="elsewhere.example")[0] == 403
    assert get(url, Origin="http://localhost:8888")[0] == 403
    policy = get(url)[1]["Content-Security-Policy"]
    ancestors = policy.partition("frame-ancestors ")[2].partition(";")[0].split()
    assert {urlsplit(own).hostname for own in ancestors} == {"localhost", "127.0.0.1", None}
    assert {own for own in ancestors if "//" not in own} == {"vscode-webview:", "vscode-file:"}


def test_a_chosen_token_is_needed_and_stays_out_of_the_notebook(opened, monkeypatch):
    monkeypatch.setenv(TOKEN_VARIABLE, "lasting")
    editor = opened(LIFTS)
    framed = editor._server.address("", framed=True)
    assert "lasting" not in framed + repr(editor)
    assert get(editor.url, "/_editor/status")[0] == get(editor.url, "/?token=wrong")[0] == 401
    for url, attribute in ((editor.url, "SameSite=Lax"), (framed, "Partitioned")):
        cookie = get(url)[1]["Set-Cookie"]
        assert attribute in cookie
        assert get(url, "/_editor/status", Cookie=cookie.partition(";")[0])[0] == 200
