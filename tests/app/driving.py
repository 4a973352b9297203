"""A real server process, and a browser page used the way an annotator would."""

import csv
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
# The shell has no window around the page, and so takes less of the processor.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
BROWSER_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu",  # an emulated one takes a core of its own
    "--disable-quic",
    "--no-first-run",
]
WINDOW = {"width": 1366, "height": 768}
# The first search of a fresh checkout compiles the engine's kernels.
PATIENCE_MILLISECONDS = 120_000
# What is being replaced fades for a moment, and that may begin while its contrast is measured.
AT_REST = """
    * { transition: none !important; animation: none !important; }
    [data-explanation=working] .panel > *, [aria-busy=true] .pane-body { opacity: 1 !important; }
"""
VERDICTS = ("a", "x", "b", "v", "ArrowRight")
IS_SEEN = """() => {
    const shown = document.querySelector('dialog[open]') ?? document.querySelector('.shows-editor');
    return shown?.querySelector('#gallery-tiles, #lanes')?.ariaBusy !== 'true';
}"""
IN_SAMPLE = """() => {
    const find = (selector) => document.querySelector(selector);
    if (find('#sample-dialog[open] #sample-results details')) return 'ended';
    return find('.shows-editor #sample-bar[data-stop]') && find('#lanes').ariaBusy === 'false';
}"""


def chromium_path():
    """The browser to drive, or None for Playwright's own."""
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)


class Server:
    def __init__(self, workspace, **environment):
        self.workspace, self.environment, self.port = workspace, environment, 0
        self.start()

    def start(self):
        """On the same port as before, if it has run before."""
        options = ["--port", str(self.port), "--workspace", str(self.workspace), "--no-browser"]
        self.process = subprocess.Popen(
            [sys.executable, str(ROOT / "app.py"), *options],
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | self.environment,
        )
        self.announced = self.process.stdout.readline().split()[-1]
        self.port = urlsplit(self.announced).port
        self.url = f"http://127.0.0.1:{self.port}"

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()


class Editor:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.errors, self.hosts = [], set()
        self._listeners = {
            "pageerror": lambda error: self.errors.append(str(error)),
            "console": lambda line: self._note(line) if line.type == "error" else None,
            "request": lambda request: self.hosts.add(urlsplit(request.url).netloc),
        }
        for event, listener in self._listeners.items():
            page.on(event, listener)

    def _note(self, line):
        self.errors.append(f"{line.text} at {line.location['url']}")

    def leave(self):
        """So that the tab is as good as new."""
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)
        self.page.unroute_all()
        self.page.evaluate("location.host && localStorage.clear()")
        self.page.goto("about:blank")
        self.page.mouse.move(0, 0)

    def visit(self, path="/"):
        self.page.goto(self.url + path)
        self.page.wait_for_selector("html[data-theme]")  # set when the editor's script has run
        return self

    def choose(self, button, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator(button).click()
        chooser.value.set_files(paths)

    def choose_folder(self, folder):
        """From the first page. A preview of its sheet or its label files may follow."""
        self.visit().choose("#choose-folder", folder)
        self.page.wait_for_url("**/studies/*", timeout=PATIENCE_MILLISECONDS)
        return self

    def drop(self, *paths):
        """Files and folders, dragged onto the page as it is."""
        session = self.page.context.new_cdp_session(self.page)
        data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            session.send("Input.dispatchDragEvent", {"type": kind, "x": 700, "y": 20, "data": data})
        session.detach()
        return self

    def take_sheet(self):
        """As its preview has it."""
        self.page.locator("#sheet-dialog[aria-busy=false] #take-sheet").click()
        expect(self.page.locator("#sheet-dialog")).to_be_hidden()
        return self

    def upload(self, *paths):
        self.visit().choose("#drop-zone", *paths)
        return self.settle()

    def settle(self):
        """Wait until all is saved, the search is over, and the signal is drawn."""
        self.page.wait_for_function(
            """() => document.querySelector('#save-state')?.textContent === 'Saved'
                && document.querySelector('#busy').hidden
                && document.querySelector('#region-table').ariaBusy === 'false'
                && document.querySelector('#lanes').ariaBusy === 'false'""",
            timeout=PATIENCE_MILLISECONDS,
        )
        self.page.evaluate("new Promise(requestAnimationFrame)")
        return self

    def view(self):
        data = self.page.locator("#regions").evaluate("canvas => ({...canvas.dataset})")
        return float(data["start"]), float(data["end"])

    def point(self, sample, strip="#lanes"):
        box, (start, end) = self.page.locator(strip).bounding_box(), self.view()
        share = (sample - start) / (end - start)
        return box["x"] + share * box["width"], box["y"] + box["height"] / 2

    def click(self, sample, strip="#lanes"):
        self.page.mouse.click(*self.point(sample, strip))

    def drag(self, start, end, strip="#lanes", holding=None):
        if holding:
            self.page.keyboard.down(holding)
        self.page.mouse.move(*self.point(start, strip))
        self.page.mouse.down()
        self.page.mouse.move(*self.point(end, strip), steps=4)
        self.page.mouse.up()
        if holding:
            self.page.keyboard.up(holding)

    def zoom_to(self, start, end):
        """Drag across the overview, which picks that stretch when everything is in view."""
        self.page.locator("#do-fit").click()
        self.drag(start, end, "#overview")

    def press(self, *keys):
        """As an annotator does, it looks before it gives a verdict."""
        for key in keys:
            if key in VERDICTS:
                self.page.wait_for_function(IS_SEEN)
            self.page.keyboard.press(key)
        return self

    def rows(self):
        """The region table, with the rows that are scrolled out of sight."""
        return self.page.evaluate(
            """() => {
                const grid = dash_ag_grid.getApi('region-table'), rows = [];
                grid.forEachNodeAfterFilterAndSort((rowNode) => rows.push(Object.fromEntries([
                    ['selected', !!document.querySelector(`[row-id='${rowNode.id}'].selected`)],
                    ...grid.getAllDisplayedColumns().map((colKey) =>
                        [colKey.getId(), grid.getCellValue({rowNode, colKey})]),
                ])));
                return rows;
            }"""
        )

    def bounds(self, *statuses):
        rows = self.settle().rows()
        rows = [row for row in rows if not statuses or row["status"] in statuses]
        return [(row["start"], row.get("end", row["start"])) for row in rows]

    def selected(self):
        return next(row for row in self.settle().rows() if row["selected"])

    def type_in_table(self, column, text):
        self.page.locator(f"#region-table .ag-row.selected [col-id={column}]").dblclick()
        self.page.locator("#region-table .ag-cell-inline-editing input").fill(str(text))
        self.press("Enter")

    def download(self, *choices):
        self.page.locator("#do-export").click()
        for choice in choices:
            self.page.locator("#export-dialog").get_by_text(choice).first.click()
        with self.page.expect_download() as download:
            self.page.locator("#do-download").click()
        return download.value

    def export(self, *choices):
        return read_csv(self.download(*choices))

    def seen(self):
        """The share of the time that is reviewed, in percent."""
        return int(self.settle().page.locator("#seen-share").inner_text().partition("%")[0])

    def is_at_gap(self):
        return self.settle().page.locator("#do-accept").inner_text() == "Nothing here"

    def tiles(self):
        """The bounds of the gallery's tiles, once they are drawn."""
        self.page.wait_for_selector("#gallery-tiles[aria-busy=false]", state="attached")
        bounds = self.page.locator(".tile").evaluate_all(
            "tiles => tiles.map(({dataset}) => [Number(dataset.start), Number(dataset.end)])"
        )
        return [tuple(pair) for pair in bounds]

    def compare_with(self, path):
        self.page.locator("[data-opens=import-dialog]").click()
        self.page.get_by_text("A second opinion, to compare").click()
        self.choose("#do-import-labels", path)
        expect(self.page.locator("#agreement")).to_contain_text("F1")

    def check_sample(self, size):
        """From a study's page, accepting all that it shows, until the estimates are there."""
        page = self.page
        page.locator("#do-check-sample").click()
        page.locator("#sample-size").fill(str(size))
        page.locator("#start-sample").click()
        for _ in range(10 * size + 50):
            if page.wait_for_function(IN_SAMPLE).json_value() == "ended":
                return
            self.press("a")
        raise AssertionError("The sample did not come to an end.")

    def playhead(self):
        """In seconds since the first sample."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        return float(self.page.locator("#playhead").get_attribute("data-seconds"))

    def faults(self):
        """Of accessibility, if they are serious."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Axe().axe_script)
            self.page.add_style_tag(content=AT_REST)
        found = self.page.evaluate(
            "async () => (await axe.run({resultTypes: ['violations']})).violations"
        )
        return [
            (fault["id"], [node["target"] for node in fault["nodes"]])
            for fault in found
            if fault["impact"] in ("serious", "critical")
        ]

    def expect_message(self, text):
        expect(self.page.locator("#toasts")).to_contain_text(text)


def read_truth(path):
    with path.open() as file:
        return [(int(row["start"]), int(row["end"])) for row in csv.DictReader(file)]


def read_csv(download):
    return list(csv.DictReader(io.StringIO(download.path().read_text("utf-8-sig"))))
