"""The sound behind an audio recording's channels, to hear and to see."""

import io
from pathlib import Path

import numpy as np
import soundfile

from ...core.arrays import Bytes
from ...errors import InputError

LONGEST_CLIP = 120  # seconds
BANDS = 128
WINDOW = 0.012  # seconds: short enough to show where a syllable starts
RANGE_DB = 70


def clip(path: Path, start: float, end: float) -> bytes:
    """The stretch between two times in seconds, as a WAV file."""
    with _open(path) as sound:
        sound.seek(min(round(start * sound.samplerate), sound.frames))
        frames = sound.read(round(min(end - start, LONGEST_CLIP) * sound.samplerate))
        file = io.BytesIO()
        soundfile.write(file, frames, sound.samplerate, "PCM_16", format="WAV")
    return file.getvalue()


def spectrogram(path: Path, start: float, end: float, columns: int) -> Bytes:
    """Bands × columns between two times in seconds, with the highest band first."""
    with _open(path) as sound:
        size = max(16, round(WINDOW * sound.samplerate))
        windows = np.zeros((columns, size))
        centres = start + (end - start) * (np.arange(columns) + 0.5) / columns
        for window, centre in zip(windows, centres, strict=True):
            sound.seek(int(np.clip(centre * sound.samplerate - size / 2, 0, sound.frames)))
            window[:] = sound.read(size, fill_value=0, always_2d=True).mean(axis=1)
    pooled = -(-size // (2 * BANDS))
    spectra = np.abs(np.fft.rfft(windows * np.hanning(size), 2 * BANDS * pooled))[:, 1:]
    level = 20 * np.log10(spectra.reshape(columns, BANDS, pooled).max(axis=2) + 1e-9)
    loudness = np.clip(1 + (level - max(level.max(), -40)) / RANGE_DB, 0, 1)
    return np.asarray(255 * loudness.T[::-1] ** 2, np.uint8)


def _open(path: Path) -> soundfile.SoundFile:
    try:
        return soundfile.SoundFile(path)
    except soundfile.LibsndfileError:
        raise InputError("Only a WAV or FLAC file that is not zipped can be played.") from None
