"""The short way from a file to an export, in the system's Firefox. The other tests use Chromium."""

import csv
import os
import shutil
import socket

import pytest
from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette

from tests.app.driving import PATIENCE_MILLISECONDS, WINDOW
from tests.stocked import own_channels

FIREFOX = os.environ.get("FIREFOX") or shutil.which("firefox-esr")
OFFLINE = {"network.dns.disabled": True, "network.proxy.type": 0}  # the server needs no name
IS_SETTLED = """document.querySelector('#save-state')?.textContent === 'Saved'
    && document.querySelector('#busy').hidden
    && document.querySelector('#lanes').ariaBusy === 'false'"""
# A point in the lanes, by its sample.
POINT = """const [sample] = arguments;
    const box = document.querySelector('#lanes').getBoundingClientRect();
    const {start, end} = document.querySelector('#regions').dataset;
    const x = box.x + (box.width * (sample - start)) / (end - start);
    return [x, box.y + box.height / 2].map(Math.round);"""


class Firefox:
    def __init__(self, driver, downloads):
        self.driver, self.downloads = driver, downloads

    def wait(self, condition):
        return Wait(self.driver, PATIENCE_MILLISECONDS / 1000).until(lambda _: condition())

    def wait_for(self, expression):
        self.wait(lambda: self.driver.execute_script(f"return Boolean({expression})"))

    def click(self, selector):
        self.wait_for(f"document.querySelector('{selector}')?.checkVisibility()")
        self.driver.find_element(By.CSS_SELECTOR, selector).click()

    def drag(self, start, end):
        first, last = (self.driver.execute_script(POINT, [own]) for own in (start, end))
        mouse = self.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(*first).pointer_down().pointer_move(*last, 100).pointer_up().perform()

    def export(self):
        self.wait_for(IS_SETTLED)
        self.click("#do-export")
        self.click("#do-download")
        # Firefox makes the file empty at first, and then moves the whole download there.
        (path,) = self.wait(lambda: [p for p in self.downloads.glob("*.csv") if p.stat().st_size])
        rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        path.unlink()
        self.wait_for("!document.querySelector('dialog[open]')")
        return [(int(row["start"]), int(row["end"]), row["status"]) for row in rows]


@pytest.fixture
def firefox(tmp_path):
    if not FIREFOX:
        assert not os.environ.get("CI"), ".ci/get-browser did not install Firefox."
        pytest.skip("Install firefox-esr, or set FIREFOX to a Firefox's path")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (downloads := tmp_path / "downloads").mkdir()
    saving = {
        "browser.download.dir": str(downloads),
        "browser.download.folderList": 2,
        "browser.download.alwaysOpenPanel": False,
    }
    driver = Marionette(
        port=port,
        bin=os.path.realpath(FIREFOX),
        headless=True,
        prefs=OFFLINE | saving,
        workspace=str(tmp_path),
        gecko_log=str(tmp_path / "firefox.log"),
    )
    try:
        driver.start_session({"moz:webdriverClick": True})
        driver.set_window_rect(**WINDOW)
        yield Firefox(driver, downloads)
    finally:
        driver.cleanup()


def test_drop_correct_and_export(firefox, server):
    firefox.driver.navigate(server.url)
    firefox.wait_for("document.documentElement.dataset.theme")
    firefox.driver.execute_script(
        """window.faults = [];
        addEventListener('error', (event) => faults.push(event.message));
        addEventListener('unhandledrejection', (event) => faults.push(String(event.reason)));
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([arguments[0]], 'lifts.csv'));
        const drop = new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true});
        document.querySelector('#page').dispatchEvent(drop);""",
        [own_channels().decode()],
        sandbox=None,
    )
    firefox.wait_for("document.querySelector('#traits')?.textContent.includes('acc_')")
    start, end, _ = firefox.export()[1]

    firefox.drag(end - 2, end - 22)
    accepted = [row for row in firefox.export() if row[2] == "accepted"]
    assert accepted == [(start, pytest.approx(end - 20, abs=4), "accepted")]
    assert firefox.driver.execute_script("return window.faults", sandbox=None) == []
