"""The learned pattern's panel, by pointer and by keys."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

LIFTS = [(55, 161, "accepted"), (308, 418, "accepted"), (544, 652, "accepted")]
VEIL = """([canvas, x]) => {
    const column = canvas.getContext('2d').getImageData(x, 0, 1, canvas.height).data;
    return Math.min(...column.filter((_, place) => place % 4 === 3));
}"""


def veil_at(editor, sample):
    """How opaque the veil over the signal is at this sample, where it is thinnest."""
    canvas = editor.settle().page.locator("#spotlight")
    x = editor.point(sample)[0] - canvas.bounding_box()["x"]
    return editor.page.evaluate(VEIL, [canvas.element_handle(), x])


def test_a_row_shows_where_it_occurs_to_the_pointer_and_to_the_keys(editor_with):
    editor = editor_with(*LIFTS)
    page, rows = editor.page, editor.page.locator(".trait")
    expect(page.locator("#pattern-caption")).to_have_text("event, from 3 instances")
    page.wait_for_load_state("networkidle")
    rows.first.hover()
    expect(page.locator("#pattern-remark")).to_contain_text("in 3 of 3 instances")
    assert 0 < min(veil_at(editor, own) for own in range(310, 418, 12)) < veil_at(editor, 240)
    page.mouse.move(0, 0)
    assert veil_at(editor, 240) == 0

    page.locator("#do-save-pattern").focus()
    editor.press("Tab", "Tab", "Enter")
    expect(rows.first).to_be_focused()
    assert veil_at(editor, 240) > 0
    channel = rows.first.get_attribute("aria-label").split()[-1]
    expect(page.locator("#waveform-name")).to_contain_text(channel)
    assert Axe().run(page, "#explanation").response["violations"] == []


def test_the_selected_instance_and_the_seed_are_set_against_the_pattern(editor_with):
    editor = editor_with(*LIFTS, (700, 871, "proposed", 0.5))
    remark, seed = editor.page.locator("#pattern-remark"), editor.page.locator(".legend .seed")
    editor.click(800)
    expect(remark).to_contain_text("57% longer")
    expect(seed).to_be_hidden()
    editor.click(360)
    expect(remark).to_have_text("Selected: typical.")
    editor.press("p")
    expect(seed).to_be_visible()
