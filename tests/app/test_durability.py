"""Nothing that was reported saved is lost, and nothing else is lost silently."""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

from tests.app.driving import Server
from tests.stocked import first_label, plant, stored

CLIENTS, EDITS = 10, 200


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """One of its own, to be killed."""
    server = Server(tmp_path_factory.mktemp("workspace"))
    yield server
    server.kill()


def test_edits_outlive_a_killed_server_and_a_closed_page(editor_with, server):
    editor = editor_with((100, 200, "proposed"), (500, 600, "proposed"))
    editor.press("ArrowRight", "a").settle()
    server.kill()
    editor.press("r")
    expect(editor.page.locator("#save-state")).to_have_text("Not saved: 1 edit waiting")
    address = editor.page.url
    editor.page.goto("about:blank")

    server.start()
    editor.page.goto(address)
    expect(editor.page.locator("#review-count")).to_have_text("2 of 2 reviewed")
    assert editor.bounds("accepted") == [(100, 200), (500, 601)]
    editor.press("Control+z", "Control+z")
    assert editor.bounds("proposed") == [(100, 200), (500, 600)]
    editor.errors.clear()  # the browser logs each request that the dead server missed


def test_two_windows_never_overwrite_each_other(editor_with, new_editor):
    first = editor_with((100, 200, "accepted"), (500, 600, "accepted"))
    second = new_editor()
    second.visit(urlsplit(first.page.url).path).settle().press("ArrowRight")
    held = []
    second.page.route("**/status?*", lambda route: held.append(route))

    first.press("ArrowRight", "r").settle()
    second.press("e")
    second.expect_message("changed in another window")
    second.page.unroute_all()
    expect(second.page.locator("#save-state")).to_have_text("Not saved: 1 edit")
    second.page.locator("#toasts").get_by_text("OK").click()
    assert second.bounds() == [(100, 201), (500, 600)]

    second.press("ArrowRight", "q").settle()
    expect(first.page.locator("#region-table")).to_contain_text("9.98 s")
    second.errors[:] = [error for error in second.errors if "status of 409" not in error]


def test_ten_clients_lose_no_acknowledged_edit_to_a_crash(server, workspace):
    entry = plant(workspace, [(55, 165, "accepted")], auto_update=True)
    label, halfway = first_label(workspace, entry).id, threading.Event()

    def send(mark):
        region = {"id": f"mark-{mark}", "label": label, "start": mark, "end": mark, "kind": "weak"}
        edit = json.dumps({"id": str(mark), "changes": [[None, region]]}).encode()
        for _ in range(600):
            try:
                with urlopen(f"{server.url}/_editor/recordings/{entry.id}/edits", edit) as reply:
                    return json.load(reply)["revision"]
            except HTTPError:
                raise
            except (OSError, HTTPException):
                time.sleep(0.1)
        raise AssertionError("The server did not come back.")

    def annotate(client):
        for number in range(EDITS):
            send(client * EDITS + number)  # each one starts a proposal
            if number == EDITS // 2:
                halfway.set()

    with ThreadPoolExecutor(CLIENTS) as pool:
        finished = pool.map(annotate, range(CLIENTS))
        assert halfway.wait(120)
        server.kill()
        server.start()
        list(finished)
    marks = [region.start for region in stored(workspace, entry) if region.status == "weak"]
    assert marks == list(range(CLIENTS * EDITS))
