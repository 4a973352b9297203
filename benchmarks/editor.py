"""How quickly the editor answers in Chromium, on a generated 1,000,000 × 12 with 5,000 regions.

The gallery is measured on two such recordings, and so 10,000 instances. With the argument
`sound`, it measures a generated hour of 48 kHz mono instead, and with `filters`, filtering.

Run it from the repository's root: python -m benchmarks.editor [sound | filters]
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import polars as pl
from playwright.sync_api import sync_playwright

from tests.app.driving import BROWSER_FLAGS, WINDOW, Editor, Server, chromium_path

from .sounds import write_hour

SAMPLES, CHANNELS, REGIONS = 1_000_000, 12, 5000
PERIOD = SAMPLES // REGIONS
START, END = 40, 160  # of the event within each period
PAUSES = np.random.default_rng(0)

# Each is timed inside the page, so that the driver's own delays do not count.
UNTIL_SHARP = """async (key) => {
    const frame = () => new Promise(requestAnimationFrame), began = performance.now();
    document.body.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
    const isBusy = (canvas) => canvas.clientHeight && canvas.ariaBusy !== 'false';
    do await frame(); while ([...document.querySelectorAll('#lanes, #sound')].some(isBusy));
    await new Promise((resolve) => setTimeout(resolve));  // after the frame is painted
    return performance.now() - began;
}"""
UNTIL_SAVED = """() => new Promise((resolve) => {
    const state = document.getElementById('save-state'), began = performance.now();
    document.body.dispatchEvent(new KeyboardEvent('keydown', {key: 'r', bubbles: true}));
    new MutationObserver(() => state.className === 'saved' && resolve(performance.now() - began))
        .observe(state, {attributes: true});
})"""
UNTIL_PLOTTED = """async (key) => {
    const frame = () => new Promise(requestAnimationFrame), began = performance.now();
    const scope = document.getElementById('gallery-scope');
    const press = new KeyboardEvent('keydown', {key, bubbles: true});
    if (key) document.activeElement.dispatchEvent(press);
    else Object.assign(scope, {value: 'all'}).dispatchEvent(new Event('change'));
    do await frame(); while (document.getElementById('gallery-tiles').ariaBusy !== 'false');
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - began;
}"""
UNTIL_FILTERED = """async ([field, text]) => {
    const frame = () => new Promise(requestAnimationFrame), began = performance.now();
    const [input, lanes] = [field, 'lanes'].map((id) => document.getElementById(id));
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, text);
    input.dispatchEvent(new Event('input', {bubbles: true}));
    for (const isBusy of ['true', 'false']) while (lanes.ariaBusy !== isBusy) await frame();
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - began;
}"""
FRAME_RATE = """async ([x, y]) => {
    const began = performance.now(), frames = 90;
    for (let frame = 0; frame < frames; frame++) {
        const place = {clientX: x - 4 - (frame % 30), clientY: y, buttons: 1, bubbles: true};
        document.getElementById('regions').dispatchEvent(new PointerEvent('pointermove', place));
        await new Promise(requestAnimationFrame);
    }
    return (1000 * frames) / (performance.now() - began);
}"""


def write_files(folder: Path) -> tuple[Path, Path]:
    rng = np.random.default_rng(0)
    period = np.zeros((PERIOD, CHANNELS))
    walk = rng.normal(size=(END - START, CHANNELS)).cumsum(axis=0)
    period[START:END] = walk * np.hanning(END - START)[:, np.newaxis]
    values = np.tile(period, (REGIONS, 1)) + rng.normal(0, 0.3, (SAMPLES, CHANNELS))
    recording, labels = folder / "generated.csv", folder / "labels.csv"
    pl.from_numpy(values).write_csv(recording, float_precision=5)
    starts = PERIOD * np.arange(REGIONS)
    table = pl.DataFrame({"start": starts + START, "end": starts + END})
    table.with_columns(status=pl.lit("proposed"), confidence=0.9).write_csv(labels)
    return recording, labels


def report(title: str, measure: Callable[[], float], unit: str, repeats: int) -> None:
    values = [measure() for _ in range(repeats)]
    spread = f" (from {min(values):.0f} to {max(values):.0f})" if repeats > 1 else ""
    print(f"{title:<42}{median(values):6.0f} {unit}{spread}", flush=True)


def time_upload(editor: Editor, recording: Path) -> float:
    began = time.perf_counter()
    editor.choose("#drop-zone", recording)
    editor.page.wait_for_selector("#lanes[aria-busy=false]")
    return 1000 * (time.perf_counter() - began)


def think(editor: Editor) -> None:
    """Uneven pauses, so that a key meets whatever the page does after the one before."""
    editor.page.wait_for_timeout(PAUSES.uniform(200, 1500))


def time_key(editor: Editor, key: str) -> float:
    think(editor)
    return float(editor.page.evaluate(UNTIL_SHARP, key))


def drag_rate(editor: Editor, sample: float, holding: str = "Alt") -> float:
    page, point = editor.page, editor.point(sample)
    page.mouse.move(*point)
    page.keyboard.down(holding)
    page.mouse.down()
    rate = float(page.evaluate(FRAME_RATE, point))
    editor.press("Escape")
    page.mouse.up()
    page.keyboard.up(holding)
    return rate


def time_save(editor: Editor, *, searching: bool) -> float:
    think(editor)
    if searching:
        editor.page.locator("#do-propose").click()
        editor.page.wait_for_selector("#busy:not([hidden])", state="attached")
    return float(editor.page.evaluate(UNTIL_SAVED))


def time_gallery(editor: Editor, key: str) -> float:
    """With no key, the time to list, sort and plot the instances of all recordings."""
    think(editor)
    return float(editor.page.evaluate(UNTIL_PLOTTED, key))


def take_labels(editor: Editor, labels: Path) -> None:
    page = editor.page
    page.get_by_text("Update after corrections").click()
    page.locator("[data-opens=import-dialog]").click()
    editor.choose("#do-import-labels", labels)
    page.locator("#take-labels").click()
    page.get_by_text(f"0 of {REGIONS:,} reviewed").wait_for()
    page.wait_for_selector("[data-explanation=ready]")


def measure_gallery(editor: Editor, recording: Path, labels: Path) -> None:
    editor.settle()
    time_upload(editor.visit(), recording)
    take_labels(editor, labels)
    editor.press("i").tiles()
    report("The gallery lists both recordings", partial(time_gallery, editor, ""), "ms", 5)
    print(editor.page.locator("#gallery-count").inner_text())
    report("A page is turned", partial(time_gallery, editor, "PageDown"), "ms", 10)
    report("A page is accepted, and the next shown", partial(time_gallery, editor, "a"), "ms", 10)


def measure_filters(editor: Editor) -> None:
    """On all 12 channels, from the key to the sharp lanes. Each frequency is a new one."""
    page, frequencies = editor.page, iter(np.arange(1, 100) / 1e4)

    def time_filter() -> float:
        think(editor)
        return float(page.evaluate(UNTIL_FILTERED, ["channel-high_pass", f"{next(frequencies)}"]))

    page.locator("[data-opens=channel-dialog]").click()
    page.get_by_text("Filter all channels").wait_for()
    report("A new high-pass is on screen", time_filter, "ms", 9)
    page.locator("#channel-low_pass").fill("0.1")
    page.locator("#channel-notch").fill("0.12")
    page.wait_for_timeout(3000)
    report("…a band-pass with a notch", time_filter, "ms", 9)
    page.locator("#apply-channels").click()
    page.wait_for_selector("#channel-dialog", state="hidden")
    page.wait_for_timeout(1000)
    editor.settle().page.wait_for_selector("[data-explanation=ready]")
    report("A zoom is sharp, with those filters", partial(time_key, editor, "+"), "ms", 10)


def measure(editor: Editor, recording: Path, labels: Path) -> None:
    page = editor.visit().page
    page.wait_for_timeout(3000)  # as long as it takes to find a file
    size = recording.stat().st_size / 1e6
    report(f"{size:.0f} MB CSV on screen", partial(time_upload, editor, recording), "ms", 1)
    take_labels(editor, labels)

    whole = partial(drag_rate, editor, SAMPLES / 2, "Control")
    report("Drawing, with all regions in view", whole, "frames/s", 3)
    report("A zoom is sharp", partial(time_key, editor, "+"), "ms", 10)
    report("The next region is shown", partial(time_key, editor, "ArrowRight"), "ms", 15)
    report("A region is accepted, and the next shown", partial(time_key, editor, "a"), "ms", 15)
    editor.press("ArrowLeft")
    edge = editor.selected()["end"] - 1
    report("Dragging an edge", partial(drag_rate, editor, edge), "frames/s", 3)
    report("Panning", partial(drag_rate, editor, edge, "Shift"), "frames/s", 3)
    report("An edit is saved", partial(time_save, editor, searching=False), "ms", 15)
    report("…while a search runs", partial(time_save, editor, searching=True), "ms", 15)
    measure_gallery(editor, recording, labels)


def measure_sound(editor: Editor, sound: Path, example: tuple[int, int], server: Server) -> None:
    page = editor.visit().page
    page.wait_for_timeout(3000)

    def time_spectrogram() -> float:
        began = time.perf_counter()
        time_upload(editor, sound)
        page.wait_for_selector("#sound[aria-busy=false]")
        return 1000 * (time.perf_counter() - began)

    def time_example() -> float:
        began = time.perf_counter()
        editor.drag(*example, holding="Control")
        page.get_by_text("Proposals:").wait_for()
        editor.settle()
        return 1000 * (time.perf_counter() - began)

    report("An hour of sound on screen", time_spectrogram, "ms", 1)
    editor.settle()
    while (view := editor.view())[1] - view[0] > 20 * (example[1] - example[0]):
        page.mouse.move(*editor.point(example[0]))
        page.mouse.wheel(0, -300)
        page.wait_for_timeout(100)
    page.get_by_text("Proposals:").wait_for(state="detached")
    report("Proposed from one example", time_example, "ms", 1)
    print(page.locator("#review-count").inner_text())
    page.wait_for_selector("[data-explanation=ready]")
    report("A zoom is sharp", partial(time_key, editor, "-"), "ms", 10)
    server.kill()  # the only child that has ended, so the peak is its own
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabyte = 2**20 if sys.platform == "darwin" else 2**10
    report("The server's peak memory", lambda: peak / megabyte, "MB", 1)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder, "workspace"))
        try:
            browser = playwright.chromium.launch(
                executable_path=chromium_path(), args=BROWSER_FLAGS
            )
            page = browser.new_page(viewport=WINDOW)
            page.set_default_timeout(300_000)
            editor, sound = Editor(page, server.url), Path(folder, "hour.wav")
            if sys.argv[1:] == ["sound"]:
                calls = write_hour(sound)
                measure_sound(editor, sound, calls[len(calls) // 2], server)
            elif sys.argv[1:] == ["filters"]:
                recording, labels = write_files(Path(folder))
                time_upload(editor.visit(), recording)
                take_labels(editor, labels)
                report("A zoom is sharp", partial(time_key, editor, "+"), "ms", 10)
                measure_filters(editor.press("f"))
            else:
                measure(editor, *write_files(Path(folder)))
        finally:
            server.kill()


if __name__ == "__main__":
    main()
