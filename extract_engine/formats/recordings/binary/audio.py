"""Audio, as the mel-frequency cepstral coefficients that the paper searches."""

import io
from dataclasses import replace

import numpy as np
import polars as pl
import soundfile
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import dct, next_fast_len, rfft

from ....core.arrays import Floats
from ....core.recording import Origin, Recording
from ....errors import InputError
from ...files import reading
from ...limits import check_shape
from ..options import ReadOptions
from ..table import Table, named_columns
from .riff import closed, cue_points

# The usual settings for speech.
FRAME_RATE = 100
WINDOW_SECONDS = 0.025
COEFFICIENTS = 13
CHANNELS = [f"mfcc{number}" for number in range(COEFFICIENTS)]
MEL_BANDS = 26
RANGE_DECIBELS = 80  # below the loudest band; digital silence would be minus infinity
BLOCK_FRAMES = 4096
BYTES_A_SAMPLE = 12  # as read, mixed and padded
LOWEST_RATE = 2000  # under this, a WAV file holds a sensor's signal and no sound


def is_sound(recording: Recording) -> bool:
    """Whether its samples are the frames of a sound."""
    return recording._origin.sound_rate is not None or recording.channels == CHANNELS


def sound_samples(recording: Recording) -> float:
    """How many of its file's samples one of the recording's stands for."""
    return (recording._origin.sound_rate or FRAME_RATE) / FRAME_RATE


def read(data: bytes, options: ReadOptions) -> Table:
    warnings: list[str] = []
    data = closed(data, warnings)
    with reading("audio"), soundfile.SoundFile(io.BytesIO(data)) as file:
        check_shape(file.frames, file.channels, BYTES_A_SAMPLE)
        rate = file.samplerate
        sound = file.read(dtype="float32", always_2d=True)
    table = sound_table(sound, rate, options)
    return replace(table, events=cue_points(data, rate), warnings=warnings + table.warnings)


def sound_table(sound: Floats, rate: int, options: ReadOptions) -> Table:
    """`sound` is samples × channels."""
    if rate < LOWEST_RATE:
        columns = named_columns([""] * sound.shape[1], map(pl.Series, sound.T.copy()))
        return Table("waveform", columns, options, float(rate))
    if len(sound) * FRAME_RATE < rate:
        raise InputError("The audio is shorter than 10 ms. Check that it was exported in full.")
    warnings = [f"The {sound.shape[1]} audio channels were mixed."] if sound.shape[1] > 1 else []
    coefficients = mfcc(np.nan_to_num(sound.mean(axis=1), posinf=0, neginf=0), rate)
    columns = named_columns(CHANNELS, map(pl.Series, coefficients.T.copy()))
    origin = Origin(sound_rate=rate)
    return Table("audio", columns, options, float(FRAME_RATE), warnings=warnings, origin=origin)


def mfcc(sound: Floats, rate: int) -> Floats:
    """Frames × coefficients. Frame i is centred on the middle of the i-th hundredth of a second."""
    width = round(WINDOW_SECONDS * rate)
    size = next_fast_len(2 * width, real=True)
    frames = len(sound) * FRAME_RATE // rate
    starts = np.rint((np.arange(frames) + 0.5) * rate / FRAME_RATE).astype(int)
    windows = sliding_window_view(np.pad(sound, (width // 2, width), mode="reflect"), width)
    taper = np.hanning(width).astype(np.float32)
    bank = _mel_filters(rate, size)
    power = np.empty((frames, MEL_BANDS), np.float32)
    for first in range(0, frames, BLOCK_FRAMES):
        block = slice(first, first + BLOCK_FRAMES)
        power[block] = np.abs(rfft(windows[starts[block]] * taper, size)) ** 2 @ bank
    decibels = 10 * np.log10(np.maximum(power, 1e-20))
    decibels = np.maximum(decibels, decibels.max() - RANGE_DECIBELS)
    return np.asarray(dct(decibels, norm="ortho")[:, :COEFFICIENTS])


def _mel_filters(rate: int, size: int) -> Floats:
    """Frequency bins × bands: triangles evenly spaced on the mel scale, each of area 1."""
    mels = np.log1p(np.fft.rfftfreq(size, 1 / rate) / 700)
    centres, spacing = np.linspace(0, mels[-1], MEL_BANDS + 2, retstep=True)
    triangles = np.maximum(0, 1 - np.abs(mels[:, None] - centres[1:-1]) / spacing)
    return np.asarray(triangles / triangles.sum(axis=0), np.float32)
