"""The lanes and the window of channels, as an annotator uses them."""

import numpy as np
from playwright.sync_api import expect

from tests.app.driving import WINDOW
from tests.stocked import plant

TIME = np.arange(1000) / 200
PULSES = [(start, start + 60, "accepted") for start in range(100, 900, 200)]


def table(**columns):
    rows = np.column_stack([TIME, *columns.values()]).round(4)
    lines = [",".join(["time", *columns]), *(",".join(map(str, row)) for row in rows)]
    return "\n".join(lines).encode()


def spans(editor):
    """Of the range beside each lane."""
    editor.page.mouse.move(0, 0)
    texts = editor.settle().page.locator("#lane-names small").all_inner_texts()
    return [round(np.ptp([float(own) for own in text.split(" to ")]), 1) for text in texts]


def tick(page, name):
    page.locator(f"#channel-table [row-id='{name}'] .ag-selection-checkbox input").check()


def test_a_filter_shows_as_it_is_typed_and_the_study_keeps_it(editor, workspace):
    wave, hum = np.sin(2 * np.pi * 2 * TIME), 4 * np.sin(2 * np.pi * 50 * TIME)
    first = plant(workspace, content=table(lead=wave + hum, spare=hum))
    second = plant(workspace, content=table(spare=hum, lead=2 * wave + hum), beside=first)
    page = editor.visit(f"/recordings/{first.id}").settle().page
    names, ranges = page.locator("#lane-names span"), page.locator("#lane-names small")
    assert spans(editor) == [10, 8]

    for ending in ("Cancel", "Apply"):
        page.locator("[data-opens=channel-dialog]").click()
        expect(page.locator("#channel-notch")).to_have_value("")
        tick(page, "lead")
        expect(page.locator("#channel-targets")).to_have_text("Filter lead, in Hz")
        page.locator("#channel-notch").fill("fifty")
        expect(page.locator("#channel-problem")).to_contain_text("type a number")
        page.locator("#channel-notch").fill("50")
        expect(page.locator("#lane-names .filtered")).to_have_text("lead")
        assert spans(editor) == [2, 8]
        page.locator("#derive-derivative").click()
        expect(names).to_have_text(["lead", "derivative of lead", "spare"])
        assert ending == "Cancel" or editor.faults() == []
        page.locator("#channel-dialog").get_by_text(ending).click()
        expect(page.locator("#channel-dialog")).to_be_hidden()
        expect(ranges).to_have_count(2 if ending == "Cancel" else 3)

    editor.visit(f"/recordings/{second.id}")
    expect(names).to_have_text(["lead", "derivative of lead", "spare"])
    assert spans(editor)[0::2] == [4, 8]


def test_lanes_are_zoomed_moved_and_read_by_pointing(editor_with):
    editor = editor_with(content=table(ramp=2 * TIME, stair=TIME // 1, third=TIME / 5))
    page, cells = editor.page, editor.page.locator("#lane-names > div")
    page.mouse.move(*editor.point(700))
    expect(cells.nth(1).locator("small")).to_have_text("3")

    page.locator("[data-opens=channel-dialog]").click()
    for name in ("ramp", "third"):
        tick(page, name)
    expect(page.locator("#channel-targets")).to_contain_text("2 ticked")
    for count in (2, 3):
        page.locator("#channel-table [row-id=stair] [col-id=overlaid] input").click()
        expect(cells).to_have_count(count)
    page.locator("#share-scale").click()
    expect(page.locator("#channel-table [row-id=third] [col-id=group]")).to_have_text("1")
    page.locator("#apply-channels").click()
    expect(page.locator("#channel-dialog")).to_be_hidden()
    cells.last.hover()
    with page.expect_response("**/lanes?"):
        page.locator("#do-lane-in").click()
    assert spans(editor) == [5, 4, 5]

    with page.expect_response("**/lanes?"):
        cells.last.drag_to(cells.first)
    page.reload()
    expect(cells.locator("span")).to_have_text(["third", "ramp", "stair"])
    assert spans(editor) == [5, 5, 4]
    editor.press("Shift+F")
    assert spans(editor) == [1, 10, 4]


def test_the_lanes_fill_the_window_and_begin_with_what_matters(editor, workspace):
    noise = np.random.default_rng(0).normal(size=(40, len(TIME)))
    for start, end, _ in PULSES:
        noise[37, start:end] += 20 * np.hanning(end - start)
    entry = plant(workspace, PULSES, content=table(**{f"n{i}": row for i, row in enumerate(noise)}))
    page = editor.visit(f"/recordings/{entry.id}#as-at-first").page
    expect(page.locator("#lane-names span").first).to_have_text("n37")
    expect(page.locator(".trait .course").first).to_be_in_viewport()
    width, height = (page.locator(own).bounding_box() for own in ("#lanes", "#lane-names"))
    assert width["width"] * height["height"] >= 0.4 * WINDOW["width"] * WINDOW["height"]

    row = page.locator("#region-table .ag-row").first
    expect(row).not_to_be_in_viewport()
    editor.click(130)
    editor.press("c")
    expect(page.locator("#region-table .ag-cell-inline-editing")).to_be_in_viewport()
