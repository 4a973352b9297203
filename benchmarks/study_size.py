"""How the app's costs grow with a study: python -m benchmarks.study_size [--recordings 500 5000]

The recordings are small and generated. Each has its proposals already, as after a search.
"""

import argparse
import io
import resource
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path
from unittest import mock

from playwright.sync_api import sync_playwright

from extract_engine.storage import catalog, history, labels, searches, studies
from extract_engine.storage.backup import back_up
from extract_engine.storage.database import Workspace, WorkspaceReader
from extract_engine.storage.regions import Change
from extract_engine.workspace.digests import digests_of
from extract_engine.workspace.exports import export
from extract_engine.workspace.intake import uploads
from tests.app.driving import BROWSER_FLAGS, WINDOW, Editor, Server, chromium_path
from tests.stocked import LIFTS, region

SMALL = b"\n".join(LIFTS.splitlines()[:1001])
PROPOSALS = [(55, 165), (308, 418), (544, 654), (760, 870)]
OPEN_FILES = 64
FIRST_ROW = "#study-table .ag-row a"


def fill(folder, count):
    """Returns the study's id and those of its recordings."""
    with closing(Workspace(folder)) as workspace, mock.patch.object(searches, "ask"):
        with workspace.writing() as db:
            study = studies.add_study(db, "generated", "folder")
        for number in range(count):
            with uploads.received(workspace, io.BytesIO(SMALL)) as upload:
                name = f"s{number // 10:03}/lifts_{number % 10}.csv"
                uploads.add_recording(workspace, upload, name, study=study)
        with workspace.writing() as db:
            ids, label = catalog.ids_in(db, study), labels.read_labels(db, study)[0].id
            for key in ids:
                added = [Change(None, region(label, *own, "proposed")) for own in PROPOSALS]
                history.change_regions(db, key, added)
                searches.record(db, key, {label: 0})
        digests_of(workspace, ids)
    return study, ids


def timed(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def edits(editor, recording):
    """The seconds of the server's answers, and their bytes, for each of four accepts."""
    editor.visit(f"/recordings/{recording}").settle().press("a", "a").settle()
    editor.press("Control+z").settle().page.wait_for_timeout(3000)
    requests = []
    editor.page.on("requestfinished", lambda request: requests.append(request))
    for _ in range(3):
        editor.press("a").settle().page.wait_for_timeout(2000)
    own = [each for each in requests if "/edits" in each.url or "_dash-update" in each.url]
    seconds = sum(each.timing["responseStart"] - each.timing["requestStart"] for each in own) / 1000
    return seconds / 3, sum(each.sizes()["responseBodySize"] for each in requests) / 3


def corrections(editor):
    """From the key to the new proposals. Each one sends all other recordings to be searched."""
    editor.press("f").click(100)
    return statistics.median(timed(lambda: editor.press("Shift+R").settle()) for _ in range(7))


def with_few_files(work):
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, limits[1]))
    try:
        return timed(work)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


def measure(count, scratch):
    folder = scratch / "workspace"
    study, ids = fill(folder, count)
    figures = {
        "export s": with_few_files(
            lambda: export(WorkspaceReader(folder), None, "csv", "kept").data
        ),
        "backup s": with_few_files(lambda: back_up(folder, scratch / "backup")),
    }
    with closing(Workspace(folder)) as workspace, workspace.writing() as db:
        # Or the first accept would teach the others, whose searches would be measured too.
        db.execute("UPDATE labels SET taught = -9")
    server = Server(folder)
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(
                executable_path=chromium_path(), args=BROWSER_FLAGS
            )
            editor = Editor(browser.new_page(viewport=WINDOW), server.url)
            figures["edit s"], figures["edit bytes"] = edits(editor, ids[count // 2])

            def open_page():
                editor.page.locator("#recording-list .heading").click()
                editor.page.wait_for_selector(FIRST_ROW)

            figures["page s"] = timed(open_page)
            figures["page from its address s"] = timed(
                lambda: editor.visit(f"/studies/{study}").page.wait_for_selector(FIRST_ROW)
            )
            with closing(Workspace(folder)) as workspace, workspace.writing() as db:
                db.execute("UPDATE labels SET taught = 0")
            figures["correction s"] = corrections(editor.visit(f"/recordings/{ids[0]}").settle())
    finally:
        server.kill()
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recordings", type=int, nargs="+", default=[500, 5000])
    for count in parser.parse_args().recordings:
        with tempfile.TemporaryDirectory() as scratch:
            figures = measure(count, Path(scratch))
        print(
            f"{count:6,}", *(f" {name} {value:.3g}" for name, value in figures.items()), flush=True
        )


if __name__ == "__main__":
    main()
