from pathlib import Path

import pytest

from extract_engine.evaluation.metrics import tally
from tests.sounds import calls, opened

WAVEFORM = ("propose", "sound.wav", "--audio", "waveform")


@pytest.fixture
def truth(tmp_path):
    sound, truth = calls()
    opened(tmp_path, sound + 2 * calls(hertz=(900, 1500), seed=1)[0])
    return truth


def test_a_band_chooses_among_the_calls_of_a_waveform(command, truth):
    run = command(*WAVEFORM, "--band", "3000:6000")
    assert tally(run.regions(low_hz="3000.0", high_hz="6000.0"), truth, 0.75).f1 == 1


def test_a_label_files_band_is_kept(command, truth):
    start, end = (edge / 16_000 for edge in truth[2])
    Path("one.txt").write_text(f"{start:.6f}\t{end:.6f}\tcall\n\\\t3000.0\t6000.0\n")
    run = command(*WAVEFORM, "--labels", "one.txt", "--labels-status", "accepted")
    assert run.regions(status="accepted") == [truth[2]]
    assert tally(run.regions(low_hz="3000.0"), truth, 0.75).f1 == 1


@pytest.mark.usefixtures("truth")
def test_a_band_needs_a_waveform_and_rising_edges(command):
    assert "waveform" in command("propose", "sound.wav", "--band", "3000:6000").err
    assert "not a band" in command(*WAVEFORM, "--band", "6000:3000").err
