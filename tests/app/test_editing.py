"""Gestures and keys on known regions, with the engine left out."""

import pytest
from playwright.sync_api import expect

THREE = [(100, 200, "proposed", 0.9), (200, 300, "proposed", 0.4), (500, 600, "proposed", 0.7)]


def near(*bounds):
    """A pixel is about a sample at the zoom that these tests use."""
    return [pytest.approx(pair, abs=2) for pair in bounds]


def test_mouse_gestures_and_their_undoing(editor_with):
    editor = editor_with(*THREE)
    editor.zoom_to(0, 800)
    editor.drag(550, 580)
    editor.drag(350, 450)
    assert editor.bounds("accepted") == near((350, 450), (530, 630))

    editor.drag(199, 219)
    assert editor.bounds()[:2] == near((100, 220), (220, 300))
    editor.drag(220, 180, holding="Alt")
    assert editor.bounds()[:2] == near((100, 180), (220, 300))
    editor.drag(450, 700)
    assert editor.bounds()[2][1] == editor.bounds()[3][0]

    edited = editor.bounds()
    editor.press(*["Control+z"] * 5)
    assert editor.bounds("proposed") == [region[:2] for region in THREE]
    editor.press(*["Control+Shift+z"] * 5)
    assert editor.bounds() == edited


def test_drawing_out_of_an_accepted_region_begins_at_its_edge(editor_with):
    editor = editor_with((300, 400, "accepted"))
    editor.zoom_to(0, 800)
    editor.drag(380, 500, holding="Control")
    editor.drag(320, 200, holding="Control")
    assert editor.bounds() == near((200, 300), (300, 400), (400, 500))


def test_the_view_zooms_at_the_pointer_and_pans(editor_with):
    editor = editor_with(*THREE)
    pointer = editor.point(1000)
    editor.page.mouse.move(*pointer)
    editor.page.mouse.wheel(0, -600)
    expect(editor.page.locator("#regions")).not_to_have_attribute("data-start", "0")
    assert editor.point(1000) == pytest.approx(pointer, abs=4)
    start, _ = editor.view()
    editor.drag(1000, 900, holding="Shift")
    assert editor.view()[0] == pytest.approx(start + 100, abs=3)
    assert editor.bounds("accepted") == []


def test_typed_bounds_are_taken_exactly_or_refused(editor_with):
    editor = editor_with(*THREE)
    editor.click(550)
    editor.type_in_table("start", "#487")
    editor.settle().type_in_table("end", "12.5")
    expect(editor.page.locator(".ag-row.selected [col-id=start]")).to_have_text("9.74 s")
    editor.page.locator("#in-samples").click()
    expect(editor.page.locator(".ag-row.selected [col-id=end]")).to_have_text("625")
    editor.type_in_table("end", 400)
    editor.expect_message("from 488 to")
    assert editor.bounds("accepted") == [(487, 625)]


def test_review_by_keyboard(editor_with):
    editor = editor_with(*THREE, (700, 800, "spare", 0.2))
    editor.press("ArrowRight", "o")
    expect(editor.page.locator("#do-order")).to_have_attribute("aria-pressed", "true")
    assert editor.selected()["start"] == 200
    editor.press("x")
    assert editor.selected()["start"] == 500
    editor.press("q", "Shift+R", "a")
    assert editor.bounds("accepted") == [(499, 610)]
    assert editor.selected()["start"] == 100

    editor.press("o", "s")
    assert sorted(editor.bounds())[:2] == [(100, 150), (150, 200)]
    editor.press("m", "]")
    assert sorted(editor.bounds()) == [(100, 200), (499, 610), (700, 800)]
    editor.press("[")
    expect(editor.page.locator("#review-count")).to_have_text("3 of 3 reviewed")
    statuses = [row["status"] for row in editor.export("Also rejected")]
    assert [each for each in statuses if each != "reviewed"] == ["accepted", "rejected", "accepted"]


def test_a_new_region_snaps_to_the_peaks(editor_with):
    peaks = [f"{max(0, 9 - abs(n - 135)) + max(0, 9 - abs(n - 163))}.5" for n in range(300)]
    editor = editor_with((200, 230, "accepted"), content="\n".join(["level", *peaks]).encode())
    editor.press("n")
    assert editor.bounds()[0] == (135, 165)
    editor.press("q", "q", "t")
    expect(editor.page.locator(".ag-row.selected [col-id=end]")).to_have_text("163")
    assert editor.bounds()[0] == (135, 163)
    editor.press("n")
    editor.expect_message("in the way")


def test_many_regions_at_once(editor_with):
    editor = editor_with(*THREE)
    opener = editor.page.locator("[data-opens=bulk-dialog]")
    opener.click()
    editor.page.locator("#least-confidence").fill("0.7")
    editor.page.get_by_text("Accept these 2").click()
    editor.expect_message("Accepted 2")
    assert editor.bounds("proposed") == [(200, 300)]

    opener.click()
    editor.page.locator("#shift-amount").fill("-10")
    editor.page.locator("#shift-all").click()
    editor.expect_message("Shifted 2")
    assert editor.bounds() == [(90, 200), (200, 300), (490, 600)]


def test_weak_labels_are_drawn_and_flagged_when_empty(editor_with):
    editor = editor_with(*THREE)
    editor.drag(60, 400, "#weak")
    editor.click(1500, "#weak")
    editor.click(200, "#weak")
    editor.settle().type_in_table("expected", 2)
    rows = editor.settle().rows()
    assert [(row["status"], row["expected"]) for row in rows] == [
        ("span", 2),
        ("nothing found", None),
    ]
    expect(editor.page.locator("#remark")).to_contain_text("1 weak label")
    assert len(editor.export()) == len(THREE)


def test_labels_are_added_given_by_digit_and_stay_text(editor_with):
    editor, name = editor_with(*THREE), "=1+1<b>x</b>"
    editor.page.locator("#new-label").fill(name)
    editor.press("Enter")
    expect(editor.page.locator("#label-list .current .name")).to_have_text(name)
    editor.click(550)
    editor.press("2")
    assert [row["label"] for row in editor.settle().rows()] == ["event", "event", name]
    assert editor.page.locator("#page b").count() == 0

    editor.page.locator("[data-opens=label-dialog]").click()
    expect(editor.page.locator("#label-name")).to_have_value(name)
    editor.page.locator("#label-name").fill("rest")
    editor.press("Enter")
    expect(editor.page.locator("#label-list .name")).to_have_text(["event", "rest"])
    editor.page.locator("#region-table [row-index='0'] [col-id=label]").dblclick()
    editor.page.locator(".ag-cell-inline-editing .ag-picker-field-wrapper").click()
    editor.page.get_by_role("option", name="rest").click()
    assert [row["label"] for row in editor.export()] == ["rest", "event", "rest"]
