import io
import json

import av
import numpy as np
import pytest
import soundfile

from app import create_app
from extract_engine.storage.files import load_signal, signal_folder
from extract_engine.storage.regions import StoredRegion, new_id
from extract_engine.workspace.exports import export
from extract_engine.workspace.intake import uploads
from extract_engine.workspace.sound.spectrogram import spectrograms
from extract_engine.workspace.sound.waves import Wave
from tests.sounds import calls
from tests.stocked import LIFTS, first_label, import_labels, outline, plant

RATE = 16_000
TONE = (0.5 * np.sin(2 * np.pi * 1000 * np.arange(RATE) / RATE)).astype(np.float32)


def wav(sound, rate=RATE):
    file = io.BytesIO()
    soundfile.write(file, sound, rate, format="WAV")
    return file.getvalue()


def m4a(sound):
    file = io.BytesIO()
    with av.open(file, "w", format="ipod") as container:
        stream = container.add_stream("aac", rate=RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(sound[None], "fltp", "mono")
        frame.rate = RATE
        container.mux([*stream.encode(frame), *stream.encode()])
    return file.getvalue()


@pytest.fixture
def client(bench):
    return create_app(bench).server.test_client()


def added(workspace, content, options):
    with uploads.received(workspace, io.BytesIO(content)) as upload:
        return uploads.add_recording(workspace, upload, "sound", options)


def pitch_heard(client, recording_id, speed):
    query = {"start": 0.25, "end": 0.75, "speed": speed}
    reply = client.get(f"/_editor/recordings/{recording_id}/piece", query_string=query)
    sound, rate = soundfile.read(io.BytesIO(reply.data))
    assert len(sound) / rate == pytest.approx(0.5 / speed, rel=0.001)
    assert 8000 <= rate <= 96_000
    return np.abs(np.fft.rfft(sound)).argmax() * rate / len(sound)


def test_a_tone_shows_at_its_pitch_and_time_even_in_opposite_phase_and_with_gaps():
    late = TONE * (np.arange(RATE) > RATE / 2) + 9.8
    late[::997] = np.nan
    (picture,) = spectrograms(Wave(np.c_[late, -late], RATE), [(0, RATE)], (80, 10), (0, 4000))
    assert not picture[:, :4].any()
    assert picture[:, 6:].sum(axis=1).argmax() == pytest.approx(60, abs=1)


def test_zooming_in_tells_close_clicks_apart_and_zooming_out_loses_none():
    clicks = np.zeros((60 * RATE, 1))
    clicks[[500_000, 500_064]] = 1
    whole, near = spectrograms(
        Wave(clicks, RATE), [(0, len(clicks)), (499_900, 500_200)], (64, 300), (0, 8000)
    ).max(axis=1)
    assert whole.argmax() == 500_000 * 300 // len(clicks)
    assert (near[100] > 0, near[132] > 0, near[164] > 0) == (True, False, True)


@pytest.mark.parametrize("options", [None, {}], ids=["waveform", "mfcc"])
def test_m4a_plays_at_its_pitch_or_slowed(workspace, client, options):
    recording_id = added(workspace, m4a(TONE), options)
    assert pitch_heard(client, recording_id, 1) == pytest.approx(1000, abs=3)
    assert pitch_heard(client, recording_id, 0.1) == pytest.approx(100, abs=1)


def test_slowed_ultrasound_is_audible_and_a_waveform_needs_no_original(workspace, client):
    recording_id = added(workspace, wav(np.sin(np.arange(500_000) * np.pi / 5) / 2, 500_000), None)
    (workspace.recording_folder(recording_id) / "original").unlink()
    assert pitch_heard(client, recording_id, 0.1) == pytest.approx(5000, abs=1)


def test_a_new_sound_is_a_waveform_and_each_keeps_its_reading(bench, workspace):
    new, old = (added(workspace, wav(TONE), options) for options in (None, {}))
    for recording_id, samples in ((new, RATE), (old, 100)):
        assert bench.entry(bench.read_again(recording_id, {})).samples == samples
    assert plant(workspace, content=LIFTS).reading.options == {}


def test_a_sound_stored_without_its_rate_is_shown_up_to_its_own_highest_frequency(bench, client):
    entry = bench.entry(added(bench.workspace, wav(TONE), {}))
    about = signal_folder(bench.workspace, entry) / "about.json"
    stored = json.loads(about.read_text())
    del stored["origin"]
    about.write_text(json.dumps(stored))
    load_signal.cache_clear()
    signal = client.get(f"/_editor/recordings/{entry.id}/signal").json
    assert signal["audio"] == {"rate": RATE, "waveform": False}


def test_nothing_is_drawn_above_what_a_sound_can_hold():
    noise = np.random.default_rng(0).normal(size=(RATE, 1))
    (picture,) = spectrograms(Wave(noise, RATE), [(0, RATE)], (20, 10), (0, RATE))
    assert picture.any(axis=1).tolist() == [False] * 10 + [True] * 10


def test_the_search_keeps_to_a_band_which_is_checked_exported_and_imported(
    bench, workspace, client, edit
):
    (low, truth), (high, _) = calls(hertz=(1500, 1000)), calls(hertz=(6500, 6000), seed=1)
    entry = plant(workspace, content=wav(low + np.roll(high, 4800)), name="birds.wav")
    label = first_label(workspace, entry).id
    edit(entry, (None, StoredRegion(new_id(), label, *truth[0])))

    def set_band(*band):
        asked = {"id": new_id(), "choice": {"what": "band", "label": label, "band": band or None}}
        reply = client.post(f"/_editor/recordings/{entry.id}/edits", json=asked)
        bench.jobs.wait()
        return reply.json.get("message")

    assert "nothing above 8000 Hz" in set_band(9000, 9500)
    assert "is not a band" in set_band(900, 800)
    assert set_band(800, 1800) is None
    found = [own[:2] for own in outline(workspace, entry) if own[2] != "spare"]
    assert np.abs(np.subtract(sorted(found), truth)).max() < 0.02 * RATE

    other = plant(workspace, content=wav(low), name="more birds.wav")
    bench.give_label([other.id], label)
    assert bench.entry(other.id).settings.of(label).band == (800, 1800)

    for format_key in ("raven", "audacity"):
        file = export(workspace, entry.id, format_key, "kept").data
        set_band()
        assert bench.entry(entry.id).settings.of(label).band is None
        import_labels(bench, entry, file, "accepted")
        assert bench.entry(entry.id).settings.of(label).band == (800, 1800)
