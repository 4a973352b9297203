"""From upload to export, with the engine running."""

import re
from statistics import median

import pytest
from playwright.sync_api import expect

from extract_engine import read_pattern
from extract_engine.storage.catalog import changing_settings
from extract_engine.storage.settings import StoredLength
from tests.app.driving import read_truth
from tests.stocked import first_label, own_channels, plant


def as_shown(exported):
    return [(int(r["start"]), int(r["end"]), r["status"], float(r["confidence"])) for r in exported]


def table(editor):
    return [
        (row["start"], row["end"], row["status"].replace("pinned", "accepted"), row["confidence"])
        for row in editor.settle().rows()
    ]


def drop(editor, name, content):
    transfer = editor.page.evaluate_handle(
        """([name, text]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [name, content.decode()],
    )
    editor.page.dispatch_event("#page", "drop", {"dataTransfer": transfer})


def test_drop_correct_pin_and_export(editor):
    drop(editor.visit(), "lifts.csv", own_channels())
    start, end = editor.bounds()[1]
    expect(editor.page.locator("#traits")).to_contain_text("acc_")

    editor.drag(end - 2, end - 22)
    moved = editor.selected()
    assert (moved["start"], moved["status"]) == (start, "accepted")
    assert moved["end"] == pytest.approx(end - 20, abs=4)

    editor.page.locator("#do-pin").click()
    assert editor.bounds("pinned") == [(start, moved["end"])]
    assert len(editor.bounds("proposed")) >= 5

    exported = editor.export()
    assert as_shown(exported) == table(editor)
    shown = editor.page.locator("#region-table [row-index='0'] [col-id=end]").inner_text()
    assert float(shown.removesuffix(" s")) == float(exported[0]["end_time"])
    assert as_shown(editor.export("Accepted only")) == [(start, moved["end"], "accepted", 1)]


def test_a_generated_example_opens_in_one_click_and_explains_itself(editor):
    editor.visit().page.get_by_text("Heartbeats").click()
    count = len(editor.bounds())
    expect(editor.page.locator("#pattern-caption")).to_contain_text(f"from {count} instances")
    expect(editor.page.locator(".share .name")).to_have_count(2)
    rows = editor.page.locator(".trait").evaluate_all("rows => rows.map(row => row.ariaLabel)")
    assert sorted(editor.page.locator("#bands span").all_text_contents()) == sorted(rows)

    editor.page.locator("#overlay-opener").click()
    line = editor.page.locator("#overlay .js-line").first
    expect(line).to_be_attached()
    line.scroll_into_view_if_needed()
    point = line.evaluate(
        """line => {
            const middle = line.getPointAtLength(line.getTotalLength() / 2);
            const {x, y} = middle.matrixTransform(line.getScreenCTM());
            return [x, y];
        }"""
    )
    editor.page.mouse.move(*point)
    expect(editor.page.locator("#overlay .hoverlayer")).to_contain_text("from sample")
    editor.page.mouse.click(*point)
    expect(editor.page.locator("#region-table .ag-row.selected")).to_have_count(1)

    weaker = editor.page.locator(".share .name").last
    weaker.click()
    expect(editor.page.locator("#overlay-caption")).to_contain_text(f"On {weaker.inner_text()}")


def test_the_length_is_typed_or_taken_from_a_region(editor_with):
    editor = editor_with((55, 155, "proposed"))
    shortest, longest = editor.page.locator("#shortest"), editor.page.locator("#longest")
    editor.click(100)
    editor.page.locator("#search-options summary").click()
    editor.page.locator("#do-take-length").click()
    expect(longest).to_have_value("2.7")
    editor.page.locator("#length-unit").get_by_text("samples").click()
    expect(longest).to_have_value("135")

    shortest.fill("150")
    editor.page.locator("#do-propose").click()
    editor.expect_message("Swap them")
    editor.errors.clear()  # the browser logs the refusal
    shortest.fill("90")
    editor.page.locator("#do-propose").click()
    editor.page.locator("#length-unit").get_by_text("seconds").click()
    expect(shortest).to_have_value("1.8")
    assert len(editor.bounds()) >= 5


def test_another_reading_is_taken_in_one_click(editor, workspace):
    entry = plant(workspace)
    with workspace.writing() as db, changing_settings(db, entry.id) as settings:
        reading = StoredLength(length=(30, 45), typical=40, count=14)
        settings.of(first_label(workspace, entry).id).readings = [reading]
    editor.visit(f"/recordings/{entry.id}").page.get_by_text("0.8 s × 14").click()
    expect(editor.page.locator("#longest")).to_have_value("0.9")
    expect(editor.page.locator("#longest")).to_be_visible()
    lengths = [end - start for start, end in editor.bounds()]
    assert 25 <= median(lengths) <= 55


def test_a_search_shows_its_progress_and_can_be_cancelled(editor_with):
    """A real search might end before the click, so the server's replies say that one runs."""
    editor = editor_with()
    page = editor.page

    def searching(route):
        reply = route.fetch()
        route.fulfill(response=reply, json=reply.json() | {"progress": 0.5})

    page.route("**/status?*", searching)
    expect(page.locator("#busy-bar")).to_have_js_property("value", 0.5)
    with page.expect_response("**/cancel?*") as cancelled:
        page.locator("#do-cancel").click()
    assert cancelled.value.ok
    page.unroute_all(behavior="wait")
    assert editor.bounds() == []
    expect(page.locator("#remark")).to_contain_text("no regions yet")


def test_the_update_after_a_correction_is_one_step_and_can_be_switched_off(editor_with):
    editor = editor_with(auto_update=True)
    editor.drag(55, 165)
    assert len(editor.bounds("proposed")) >= 5
    editor.press("Control+z")
    assert len(editor.bounds()) == 1

    with editor.page.expect_response("**/edits?*"):
        editor.page.get_by_text("Update after corrections").click()
    editor.press("Shift+R")
    assert len(editor.bounds()) == 1


def test_gait_is_labelled_by_keyboard_from_one_drawn_example(editor, shared):
    truth = read_truth(shared / "recordings/gait/00_left_foot.truth.csv")
    editor.upload(shared / "recordings/gait/00_left_foot.csv")
    start, end = truth[3]
    editor.zoom_to(start - 250, end + 250)
    editor.drag(start, end, holding="Control")
    editor.settle().press("f")
    for _ in range(3 * len(truth)):
        if editor.bounds("proposed") or editor.seen() < 100:
            editor.press("a")
    assert (editor.bounds("proposed"), editor.seen()) == ([], 100)

    exported = as_shown(editor.export("Accepted only"))
    assert exported == table(editor)

    def is_found(start, end):
        return any(min(end, r[1]) - max(start, r[0]) > 0.75 * (end - start) for r in exported)

    assert sum(is_found(*stride) for stride in truth) >= 0.9 * len(truth)
    assert len(exported) <= 1.25 * len(truth)


def test_a_new_label_is_found_in_the_others_and_its_pattern_can_be_saved(editor_with, workspace):
    other = plant(workspace, name="unlabelled.csv")
    editor = editor_with((55, 165, "accepted"), beside=other)
    with editor.page.expect_download() as saved:
        editor.page.locator("#do-save-pattern").click()
    assert "acc_x" in read_pattern(saved.value.path()).channels

    editor.page.get_by_text("Find it in 1 more recording").click()
    editor.expect_message("Searching 1 recording")
    editor.page.locator("#recording-list").get_by_text("unlabelled.csv").click()
    expect(editor.page.locator("#review-count")).to_have_text(re.compile(r"0 of 1\d reviewed"))
    expect(editor.page.get_by_label("Learn with the study")).to_be_checked()
