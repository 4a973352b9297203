"""`annotate` in a real Jupyter kernel, with its output in a real browser."""

import ast
import os
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from jupyter_client.manager import start_new_kernel
from playwright.sync_api import expect

from extract_engine.workspace.access import TOKEN_VARIABLE
from tests.app.driving import ROOT, Editor

CELL = """
import app, layouts  # the user's own
import pandas as pd
from extract_engine import Label, annotate, labels_to_frame
from extract_engine.workspace.intake.demos import DEMOS

frame = pd.DataFrame(DEMOS["arm-lifts"].generate(), columns=list("xyzw"))
editor = annotate(frame, [Label("lift", 55, 170, "accepted")], workspace="study")
assert app.MINE and layouts.MINE
"""
ACCEPTED = "labels_to_frame(editor.labels(), frame).filter(status='accepted')['start'].to_list()"


@pytest.fixture
def kernel(tmp_path):
    (modules := tmp_path / "modules").mkdir()
    for name in ("app", "layouts"):
        (modules / f"{name}.py").write_text("MINE = True")
    own = {"PYTHONPATH": f"{modules}{os.pathsep}{ROOT}", "IPYTHONDIR": str(tmp_path)}
    environment = os.environ | own | {TOKEN_VARIABLE: "lasting"}
    manager, client = start_new_kernel(cwd=tmp_path, env=environment)
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def run(client, code):
    """What the cell shows, which must be no warning or error."""
    shown = []
    client.execute_interactive(code, timeout=300, output_hook=shown.append)
    assert [own["content"] for own in shown if own["msg_type"] in ("error", "stream")] == []
    return [
        own["content"]["data"] for own in shown if "text/plain" in own["content"].get("data", ())
    ]


def value(client, code):
    return ast.literal_eval(run(client, code)[0]["text/plain"])


@contextmanager
def notebook_page(markup):
    """At localhost, as Jupyter is, which to a browser is another site than 127.0.0.1."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(markup.encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://localhost:{server.server_port}/"
        finally:
            server.shutdown()


def accept_one(browser, markup):
    with notebook_page(markup) as url, browser.new_page() as page:
        page.goto(url)
        frame = page.frame_locator("iframe")
        frame.locator("#name-field input").fill("A")  # asked for wherever there is a token
        frame.locator("#save-name").click()
        editor = Editor(page.frames[1], url).settle()
        frame.locator("#region-table .ag-row", has_text="proposed").first.click()
        editor.settle()
        frame.locator("#do-accept").click()
        expect(frame.locator("#region-table .ag-row", has_text="accepted")).to_have_count(2)
        editor.settle()


def test_work_in_the_inline_editor_outlasts_a_rerun_and_a_restart(kernel, browser, tmp_path):
    manager, client = kernel
    (shown,) = run(client, CELL)
    assert "lasting" not in str(shown)
    assert value(client, "len(editor.labels(wait=True))") == 14
    accept_one(browser, shown["text/html"])
    accepted = value(client, ACCEPTED)
    assert len(accepted) == 2

    assert run(client, CELL) == [shown]
    assert value(client, ACCEPTED) == accepted

    manager.restart_kernel(now=True)
    client.wait_for_ready(timeout=300)
    run(client, CELL)
    assert value(client, ACCEPTED) == accepted
    assert len(list((tmp_path / "study" / "recordings").iterdir())) == 1
