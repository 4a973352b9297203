"""Audio, as its own samples or as the paper's mel-frequency cepstral coefficients."""

import io
import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl
import soundfile
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import dct, next_fast_len, rfft

from ....core.arrays import Floats
from ....core.recording import Origin, Recording
from ....core.spectra import mixed
from ....errors import InputError
from ...limits import check_shape
from ..options import ReadOptions
from ..table import Table, cut_off, named_columns
from .riff import closed, cue_points

# The usual settings for speech.
FRAME_RATE = 100
WINDOW_SECONDS = 0.025
COEFFICIENTS = 13
CHANNELS = [f"mfcc{number}" for number in range(COEFFICIENTS)]
MEL_BANDS = 26
RANGE_DECIBELS = 80  # below the loudest band; digital silence would be minus infinity
BLOCK_FRAMES = 4096
BLOCK_SAMPLES, READ_SAMPLES = 2**18, 2**13
UNKNOWN_SIZES = 0x7FFF0000  # a program that writes to a pipe states nearly 2 or 4 GB
BYTES_A_SAMPLE = 8  # as read, and a channel padded
HIGHEST_AUDIBLE_HZ = 20_000
LOWEST_RATE = 2000  # under this, a WAV file holds a sensor's signal and no sound


def is_sound(recording: Recording) -> bool:
    """Whether it is a sound, as a waveform or as frames."""
    return recording._origin.sound_rate is not None or recording.channels == CHANNELS


def sound_samples(recording: Recording) -> float:
    """How many of its file's samples one of the recording's stands for."""
    origin = recording._origin
    return 1 if origin.is_waveform else (origin.sound_rate or FRAME_RATE) / FRAME_RATE


def highest_frequency(recording: Recording) -> float:
    """In Hz. Of a sound whose own rate was not kept, the highest that can be heard."""
    usual = 2 * HIGHEST_AUDIBLE_HZ if is_sound(recording) else recording.rate or 1
    return (recording._origin.sound_rate or usual) / 2


class Sound(NamedTuple):
    samples: Floats  # samples × channels
    rate: int
    warnings: list[str]


def read(data: bytes, options: ReadOptions) -> Table:
    warnings: list[str] = []
    data = closed(data, warnings)
    with soundfile.SoundFile(io.BytesIO(data)) as file:
        check_shape(file.frames, file.channels, BYTES_A_SAMPLE)
        samples = _samples(file)
        warnings += cut_off(len(samples), _declared(file))
    table = sound_table(Sound(samples, file.samplerate, warnings), options)
    return replace(table, events=cue_points(data, file.samplerate))


def _samples(file: soundfile.SoundFile) -> Floats:
    """Each channel contiguous, as far as the file can be decoded."""
    sound, size = np.empty((file.frames, file.channels), np.float32, order="F"), 0
    with suppress(soundfile.LibsndfileError):
        while len(block := file.read(min(READ_SAMPLES, len(sound) - size), "float32", True)):
            sound[size : size + len(block)] = block
            size += len(block)
    return sound[:size]


def _declared(file: soundfile.SoundFile) -> float:
    """libsndfile shortens the length to what is there, and says so only in its log."""
    if "lacks an end-of-stream" in file.extra_info:
        return np.inf
    sizes = re.search(r"(?:data|SSND|Riff size) : (\d+) \(should be ([1-9]\d*)", file.extra_info)
    is_stated = sizes and int(sizes[1]) % 2**31 < UNKNOWN_SIZES
    return int(file.frames * (int(sizes[1]) / int(sizes[2]) if sizes and is_stated else 1))


def sound_table(decoded: Sound, options: ReadOptions) -> Table:
    sound, rate, warnings = decoded
    if rate < LOWEST_RATE:
        columns = named_columns([""] * sound.shape[1], map(pl.Series, sound.T.copy()))
        return Table("waveform", columns, options, float(rate), warnings=warnings)
    if options.rate not in (None, rate if options.audio == "waveform" else FRAME_RATE):
        warnings.append(
            f"The rate of {options.rate:g} Hz was not used: a sound keeps the times that its file "
            f"states, at {rate:,} Hz."
        )
    options, sound = replace(options, rate=None), np.asfortranarray(sound)
    for first in range(0, len(sound), BLOCK_SAMPLES):
        if not np.isfinite(block := sound[first : first + BLOCK_SAMPLES]).all():
            np.nan_to_num(block, copy=False, posinf=0, neginf=0)
    if options.audio == "waveform":
        names = [f"channel {number + 1}" for number in range(sound.shape[1])]
        columns = named_columns(names, map(pl.Series, sound.T))
        origin = Origin(sound_rate=rate, is_waveform=True)
        return Table(
            "audio", columns, options, float(rate), warnings=warnings, origin=origin, waveform=sound
        )
    if len(sound) * FRAME_RATE < rate:
        raise InputError("The audio is shorter than 10 ms. Check that it was exported in full.")
    if sound.shape[1] > 1:
        warnings.append(f"The {sound.shape[1]} audio channels were mixed.")
    columns = named_columns(CHANNELS, map(pl.Series, mfcc(sound, rate).T.copy()))
    origin = Origin(sound_rate=rate, sound_length=len(sound))
    return Table("audio", columns, options, float(FRAME_RATE), warnings=warnings, origin=origin)


def mfcc(sound: Floats, rate: int) -> Floats:
    """Frames × coefficients. Frame i is centred on the middle of the i-th hundredth of a second."""
    power = mixed([_mel_powers(own, rate) for own in sound.reshape(len(sound), -1).T])
    decibels = 10 * np.log10(np.maximum(power, 1e-20))
    decibels = np.maximum(decibels, decibels.max() - RANGE_DECIBELS)
    return np.asarray(dct(decibels, norm="ortho")[:, :COEFFICIENTS])


def _mel_powers(sound: Floats, rate: int) -> Floats:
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
    return power


def _mel_filters(rate: int, size: int) -> Floats:
    """Frequency bins × bands: triangles evenly spaced on the mel scale, each of area 1."""
    mels = np.log1p(np.fft.rfftfreq(size, 1 / rate) / 700)
    centres, spacing = np.linspace(0, mels[-1], MEL_BANDS + 2, retstep=True)
    triangles = np.maximum(0, 1 - np.abs(mels[:, None] - centres[1:-1]) / spacing)
    return np.asarray(triangles / triangles.sum(axis=0), np.float32)
