import io

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from extract_engine.workspace.intake import uploads
from tests.sounds import calls

RATE = 384_000
# The share of the height, from the top, at which the spectrogram has the most ink.
DARKEST = """canvas => {
    const {data, width, height} = canvas.getContext('2d').getImageData(
        0, 0, canvas.width, canvas.height);
    const rows = Array(height).fill(0);
    for (let pixel = 0; pixel < width * height; pixel++)
        rows[Math.floor(pixel / width)] += data[4 * pixel + 3];
    const dark = rows.map((ink) => ink > 0.9 * Math.max(...rows));
    return (dark.indexOf(true) + dark.lastIndexOf(true)) / 2 / height;
}"""


@pytest.fixture
def editor_on(editor, workspace):
    def open_sound(sound, rate, audio):
        file = io.BytesIO()
        soundfile.write(file, sound, rate, format="WAV")
        with uploads.received(workspace, io.BytesIO(file.getvalue())) as upload:
            added = uploads.add_recording(workspace, upload, "calls.wav", {"audio": audio})
        return editor.visit(f"/recordings/{added}").settle()

    return open_sound


def darkest(editor):
    editor.settle().page.wait_for_selector("#sound[aria-busy=false]")
    return editor.page.locator("#sound").evaluate(DARKEST)


def test_ultrasonic_calls_are_labelled_from_one_and_exported_within_a_millisecond(editor, tmp_path):
    sound, truth = calls(RATE, seconds=0.006, hertz=(90_000, 45_000), count=12, every=0.08)
    soundfile.write(tmp_path / "bats.wav", sound, RATE)
    editor.upload(tmp_path / "bats.wav")
    expect(editor.page.locator("#speed")).to_have_value("0.1")
    editor.zoom_to(0, truth[1][0])
    editor.drag(*truth[0], "#sound", holding="Control")
    expect(editor.page.locator("#review-count")).to_contain_text(f"of {len(truth)}")

    axis = editor.page.locator("#frequencies").bounding_box()
    editor.page.mouse.move(axis["x"] + 50, axis["y"] + axis["height"] * (1 - 100 / 192))
    editor.page.mouse.down()
    editor.page.mouse.move(axis["x"] + 50, axis["y"] + axis["height"] * (1 - 40 / 192), steps=3)
    editor.page.mouse.up()
    editor.expect_message("now keeps to")
    rows = editor.settle().export()
    times = [(float(row["start_time"]), float(row["end_time"])) for row in rows]
    assert np.abs(times - np.divide(truth, RATE)).max() < 0.001
    bands = [(float(row["low_hz"]), float(row["high_hz"])) for row in rows]
    assert np.abs(np.subtract(bands, (40_000, 100_000))).max() <= 2000

    expect(editor.page.locator("#typical-sound[data-shows=spectrogram]")).to_be_visible()
    assert editor.faults() == []
    assert len(editor.press("i").tiles()) == len(truth)
    expect(editor.page.locator(".tile [data-shows=spectrogram]")).to_have_count(len(truth))


@pytest.mark.parametrize("audio", ["waveform", "mfcc"])
def test_a_sound_shows_its_pitch_and_plays_from_a_click(editor_on, audio):
    editor = editor_on(calls(hertz=(2000, 2000))[0], 16_000, audio)
    assert darkest(editor) == pytest.approx(0.75, abs=0.02)
    editor.page.locator("#highest-frequency").fill("4")
    editor.press("Enter")
    assert darkest(editor) == pytest.approx(0.5, abs=0.02)

    editor.click(editor.view()[1] / 2, "#ruler")
    clicked = editor.playhead()
    assert clicked == pytest.approx(2.55, abs=0.02)
    editor.press("<", "Space")
    expect(editor.page.locator("#speed")).to_have_value("0.5")
    editor.page.wait_for_function(
        "() => document.getElementById('playhead').dataset.seconds > 2.75"
    )
    editor.press("Space")
    expect(editor.page.locator("#do-play")).to_have_attribute("aria-pressed", "false")


def test_a_sensor_channel_can_show_its_spectrogram(editor_with):
    seconds = np.arange(5000) / 250
    rows = (f"{t},{9.8 + np.sin(50 * np.pi * t)},{np.sin(200 * np.pi * t)}" for t in seconds)
    editor = editor_with(content="\n".join(["time,slow,fast", *rows]).encode())
    expect(editor.page.locator("#sound")).to_be_hidden()
    assert darkest(editor.press("h")) == pytest.approx(1 - 25 / 125, abs=0.02)
    editor.page.locator("#spectrogram-channel").select_option(label="fast")
    assert darkest(editor) == pytest.approx(1 - 100 / 125, abs=0.02)
