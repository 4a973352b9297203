import base64
import io

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from tests.filmed import FRAME_RATE, FRAME_SHOWN, numbered_video
from tests.stocked import plant

RATE, PAUSED_AT, PAUSE = 50, 600, 5.0
DROP = """(content) => {
    const dataTransfer = new DataTransfer();
    const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
    dataTransfer.items.add(new File([bytes], 'take.webm'));
    dispatchEvent(new DragEvent('drop', {dataTransfer}));
}"""


def seconds_of(sample):
    return sample / RATE + PAUSE * (sample >= PAUSED_AT)


def table(timed=True):
    rows = (f"{seconds_of(i):.2f}," * timed + f"{np.sin(i / 9):.3f}" for i in range(1000))
    return "\n".join(["time," * timed + "filmed", *rows]).encode()


@pytest.fixture
def film(editor):
    def add_video():
        editor.page.evaluate(DROP, base64.b64encode(numbered_video()).decode())
        editor.page.wait_for_function("() => document.getElementById('video').readyState > 1")
        return editor

    return add_video


def expect_frame(editor, seconds):
    """Within one frame of that time in the video."""
    frame = int(seconds * FRAME_RATE + 1e-6)
    editor.page.wait_for_function(
        f"() => Math.abs(({FRAME_SHOWN})() - {frame}) <= 1", timeout=10_000
    )


def match(editor, sample, video_seconds, button="#video-match"):
    editor.page.locator("#video-align").click()
    editor.page.locator("#video").evaluate("(video, to) => video.currentTime = to", video_seconds)
    editor.click(sample)
    expect_frame(editor, video_seconds)  # the click has left it alone
    editor.page.locator(button).click()
    expect(editor.page.locator("#video-aligning")).to_be_hidden()
    editor.settle()


def test_the_frame_follows_a_seek_an_edge_and_a_two_point_alignment(editor_with, film):
    editor_with((200, 300, "accepted"), content=table())
    editor = film()
    for sample in (450, 100, 800):
        editor.click(sample)
        assert editor.playhead() == pytest.approx(seconds_of(sample), abs=1.5 / RATE)
        expect_frame(editor, editor.playhead())

    editor.page.mouse.move(*editor.point(300))
    editor.page.mouse.down()
    editor.page.mouse.move(*editor.point(380), steps=5)
    expect_frame(editor, editor.playhead())  # before it is let go
    editor.page.mouse.up()
    expect_frame(editor, seconds_of(editor.selected()["end"]))

    def filmed(sample):
        return 2 + 1.05 * seconds_of(sample)

    match(editor, 400, filmed(200))  # a slip, which matching again corrects
    match(editor, 50, filmed(50))
    match(editor, 900, filmed(900), "#video-drift")
    editor.page.reload()
    editor.page.wait_for_selector("#lanes[aria-busy=false]")
    for sample in (590, 20, 610, 980):
        editor.click(sample)
        expect_frame(editor, filmed(round(RATE * (editor.playhead() - PAUSE * (sample > 600)))))

    editor.page.locator("#video-align").click()
    editor.page.locator("#video-offset").fill("-3")
    editor.press("Enter")
    expect_frame(editor, editor.playhead() + 3)


def test_keys_step_by_a_frame_and_set_edges_and_a_region_plays_or_loops(editor_with, film):
    editor_with(content=table())
    editor = film()
    editor.click(101)
    editor.press(".", ",")
    editor.page.wait_for_function(f"() => ({FRAME_SHOWN})() === 50")
    editor.press("j", *"." * 10, "k")
    editor.page.wait_for_function(f"() => ({FRAME_SHOWN})() === 60")
    assert editor.bounds() == [(100, 120)]
    assert editor.press(",", "k", *"," * 4, "j").bounds() == [(110, 118)]

    playing = editor.page.locator("#do-play")
    editor.press("Space")
    expect(editor.page.locator("#playhead-time")).to_have_text("2.360 s")
    expect(playing).to_have_attribute("aria-pressed", "false")
    editor.press("Shift+L", "Space").page.wait_for_timeout(800)
    expect(playing).to_have_attribute("aria-pressed", "true")
    assert 2.2 <= editor.playhead() < 2.4
    editor.press("Space")

    editor.page.locator("#video").evaluate("video => video.currentTime = 20")  # its own slider
    expect(editor.page.locator("#playhead-time")).to_have_text("20.000 s")
    editor.page.locator("#video-align").click()
    assert editor.faults() == []
    editor.press("y")
    expect(editor.page.locator("#video")).to_be_hidden()


def test_a_video_keeps_up_with_a_sound_through_a_seek(editor_with, film):
    sound = io.BytesIO()
    soundfile.write(sound, np.sin(np.arange(160_000)) / 9, 8000, format="WAV")
    editor_with(content=sound.getvalue())
    editor = film().press("Space")
    editor.page.wait_for_function(f"() => ({FRAME_SHOWN})() > 5")
    editor.click(80_000)
    editor.page.wait_for_function(f"() => ({FRAME_SHOWN})() > 270")
    editor.press("Space")
    expect_frame(editor, editor.playhead())


def test_the_demo_opens_with_its_video_in_one_click(editor):
    editor.visit().page.get_by_text("Lifts, on video").click()
    editor.page.wait_for_function("() => document.getElementById('video').readyState > 1")
    duration = editor.settle().page.locator("#video").evaluate("video => video.duration")
    assert duration == pytest.approx(editor.view()[1] / RATE, abs=0.1)


def test_a_recording_with_no_rate_is_asked_for_one(editor, workspace, film):
    editor.visit(f"/recordings/{plant(workspace, content=table(timed=False)).id}").settle()
    film().page.locator("#video-rate").fill("100")
    editor.press("Enter")
    expect(editor.page.locator("#video-asking")).to_be_hidden()
    editor.settle().click(500, "#ruler")
    expect_frame(editor, 5)


def test_a_video_that_does_not_decode_is_told_with_its_codec_and_a_remedy(editor_with, tmp_path):
    editor = editor_with(content=table())
    (tmp_path / "odd.webm").write_bytes(numbered_video().replace(b"V_VP8", b"V_VP9"))
    editor.press("y").choose("#do-add-video", tmp_path / "odd.webm")
    expect(editor.page.locator("#video-problem")).to_contain_text("cannot decode this VP9 video")
    expect(editor.page.locator("#video-problem")).to_contain_text("Convert it to MP4")
