"""With the server away, each choice is kept and sent, or refused at once."""

import base64
import io
from urllib.parse import urlsplit

import soundfile
from playwright.sync_api import expect

from extract_engine.storage import catalog, labels
from extract_engine.storage.videos import read_video
from tests.app.outages import Line
from tests.app.test_video import DROP
from tests.filmed import numbered_video
from tests.sounds import calls
from tests.stocked import first_label, outline, plant

EIGHT = [(start, start + 150, "proposed") for start in range(100, 1700, 200)]


def type_band(editor, low, high):
    for end, hertz in {"lowest": low, "highest": high}.items():
        editor.page.locator(f"#band-{end}").fill(str(hertz))
    editor.press("Enter")


def test_choices_wait_for_the_server_and_the_video_returns_with_it(editor, workspace):
    sound, rate = io.BytesIO(), 48_000
    samples, _ = calls(rate, seconds=0.05, hertz=(14_000, 11_000), count=4, every=0.2)
    soundfile.write(sound, samples, rate, format="WAV")
    entry = plant(workspace, content=sound.getvalue(), name="calls.wav")
    label, page = first_label(workspace, entry).id, editor.page
    editor.visit(f"/recordings/{entry.id}").settle()
    page.evaluate(DROP, base64.b64encode(numbered_video()).decode())
    page.wait_for_function("() => document.getElementById('video').readyState > 1")
    page.locator("[data-opens=label-dialog]").click()
    expect(page.locator("#label-name")).to_have_value("event")

    line = Line(editor)
    line.cut()
    page.locator("#save-label").click()
    editor.expect_message("Nothing was changed")
    editor.press("Escape")
    type_band(editor, 2, 9)
    type_band(editor, 10, 15)  # its lower end lies above the earlier band
    page.locator("#video-align").click()
    page.locator("#video-offset").fill("0.25")
    editor.press("Enter")
    page.locator("#search-options summary").click()
    page.locator("#shortest").fill("0.04")
    page.locator("#longest").fill("0.06")
    editor.press("Enter")
    page.get_by_text("Update after corrections").click()
    page.locator("#new-label").fill("chirp")
    editor.press("Enter")
    expect(page.locator("#save-state")).to_have_text("Not saved: 6 edits waiting")
    page.locator("#video").evaluate("video => { video.src += '&anew'; }")
    expect(page.locator("#video-problem")).to_contain_text("cannot be reached")

    line.mend()
    editor.settle()
    with workspace.reading() as db:
        settings = catalog.find_entry(db, entry.id).settings
        assert read_video(db, entry.id).moments == [(0.25, 0)]
        assert "chirp" in [own.name for own in labels.read_labels(db, entry.study)]
    assert (settings.of(label).band, settings.of(label).length) == ((10_000, 15_000), (1920, 2880))
    assert settings.auto_update
    page.wait_for_function("() => document.getElementById('video').readyState > 1")
    expect(page.locator("#video-problem")).to_be_hidden()


def test_a_clash_costs_one_accept_of_eight_and_undo_keeps_to_the_window(
    editor, new_editor, workspace
):
    entry = plant(workspace, EIGHT)
    editor.visit(f"/recordings/{entry.id}").settle()
    other = new_editor().visit(urlsplit(editor.page.url).path).settle()
    line = Line(editor)
    line.cut("requests")
    other.click(575)
    other.press("x").settle()
    editor.press("ArrowRight", *"a" * 8)
    expect(editor.page.locator("#save-state")).to_contain_text("8 edits waiting")
    line.mend()
    editor.expect_message("Not saved: “accept”. The region 500 to 650 was changed in another")
    expect(editor.page.locator("#save-state")).to_have_text("Not saved: 1 edit")
    editor.page.locator("#toasts").get_by_text("OK").click()
    assert len(editor.bounds("accepted")) == 7

    other.press("f").drag(2000, 2100)
    drawn = other.bounds("accepted")[-1]
    editor.press("Control+z").settle().page.unroute_all()
    editor.page.reload()
    editor.settle().press("Control+z").settle()
    verdicts = {row[:2]: row[2] for row in outline(workspace, entry) if row[2] != "reviewed"}
    assert list(verdicts.values())[-4:] == ["accepted", "proposed", "proposed", "accepted"]
    assert (verdicts[500, 650], verdicts[drawn]) == ("rejected", "accepted")


def test_neither_blank_lanes_nor_a_held_key_review_any_time(editor_with):
    saw = "\n".join(["unseen saw", *(str(n % 37) for n in range(40_000))]).encode()
    editor = editor_with((100, 200, "accepted"), (300, 400, "proposed"), content=saw)
    editor.zoom_to(0, 1500)
    editor.settle().click(350)
    assert editor.press("a").is_at_gap()
    editor.page.keyboard.down("a")
    seen, view = editor.seen(), editor.view()
    for _ in range(5):
        editor.page.keyboard.down("a")  # as it repeats
        assert (editor.seen(), editor.view()) == (seen, view)
    editor.page.keyboard.up("a")

    line = Line(editor)
    line.cut()
    for _ in range(8):
        editor.page.keyboard.press("a")
        line.catch_up()
    editor.expect_message("cannot be shown, or reviewed")
    assert line.read("waiting.length") <= 3  # what had been fetched ahead of the view
    line.mend()
    assert editor.is_at_gap()
    assert editor.seen() <= seen + 12
