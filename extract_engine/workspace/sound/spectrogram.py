"""Spectrograms of a stretch, at the size at which they are shown."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import next_fast_len, rfft

from ...core.arrays import Bytes, Floats
from ...core.labels import Band
from .waves import Wave

Span = tuple[float, float]  # in the recording's samples
Shape = tuple[int, int]  # rows and columns

SHORTEST_WINDOW, LONGEST_WINDOW = 8, 2**14
VIEW_SAMPLES = 2**23  # transformed for one picture. A longer stretch is sampled
GLANCE_SAMPLES = 2**19
GLANCE_SHAPE = (64, 256)
BLOCK_SAMPLES = 2**18  # transformed at once, within the processor's cache
LEAST_RANGE, MOST_RANGE = 40, 80  # decibels from the quietest level shown to the loudest
UNDER_NOISE = 6  # decibels
LOUD_SHARE = 0.998  # of the cells are not at full ink. One click must not make all else faint


def spectrograms(wave: Wave, spans: Sequence[Span], shape: Shape, band: Band) -> Bytes:
    """Spans × rows × columns, with the highest frequency first, on one scale for the recording."""
    quietest, loudest = _levels(wave)
    pictures = np.empty((len(spans), *shape), np.uint8)
    for picture, span in zip(pictures, spans, strict=True):
        levels = decibels(wave, span, shape, band, VIEW_SAMPLES // len(spans))
        picture[:] = 255 * np.clip((levels - quietest) / (loudest - quietest), 0, 1)
    return pictures


def decibels(wave: Wave, span: Span, shape: Shape, band: Band, budget: int) -> Floats:
    """Rows × columns. The window blurs as many rows as columns, so it shortens with the zoom.

    A cell shows the loudest of what it covers, so that a short call is not averaged away.
    """
    (rows, columns), (start, end) = shape, np.multiply(span, wave.scale)
    hop, finest = (end - start) / columns, wave.rate * rows / (band[1] - band[0])
    width = round(min(1.5 * math.sqrt(hop * finest), 2 * finest, LONGEST_WINDOW))
    width = min(max(width, SHORTEST_WINDOW), len(wave.values))
    size = next_fast_len(max(width, round(min(finest, LONGEST_WINDOW))), real=True)
    affordable = budget // (columns * size * wave.values.shape[1])
    each = max(1, min(math.ceil(2 * hop / width), affordable))  # windows in a column
    centres = start + (np.arange(columns * each) + 0.5) * hop / each
    bins = (np.linspace(*band, rows + 1) * size / wave.rate).round().astype(int).clip(0, size // 2)
    count = max(1, BLOCK_SAMPLES // size)
    powers = [
        np.maximum.reduceat(_powers(wave, own, width, size)[:, : bins[-1] + 1], bins[:-1], axis=1)
        for own in np.split(centres, range(count, len(centres), count))
    ]
    loudest = np.concatenate(powers).reshape(columns, each, rows).max(axis=1)
    loudest[:, np.linspace(*band, rows, endpoint=False) >= wave.rate / 2] = 0
    return np.asarray(10 * np.log10(loudest.T[::-1] + np.finfo(np.float32).tiny))


def _powers(wave: Wave, centres: Floats, width: int, size: int) -> Floats:
    """Windows × bins. The channels are mixed as powers, since waves can cancel."""
    firsts = (centres - width / 2).round().astype(int).clip(0, len(wave.values) - width)
    taper = np.hanning(width + 2)[1:-1].astype(np.float32)
    taper /= np.linalg.norm(taper)  # noise then has one level at every zoom
    powers = np.zeros((len(centres), size // 2 + 1), np.float32)
    for channel in wave.values.T:
        windows = sliding_window_view(channel, width)[firsts]
        if (missing := ~np.isfinite(windows)).any():
            windows[missing] = 0
            means = windows.sum(axis=1) / np.maximum(1, width - missing.sum(axis=1))
            windows = np.where(missing, means[:, np.newaxis], windows)
        windows -= windows.mean(axis=1, keepdims=True)  # a sensor's offset would drown the rest
        spectra = rfft(windows.astype(np.float32, copy=False) * taper, size, overwrite_x=True)
        powers += spectra.real**2 + spectra.imag**2
    powers[(centres < 0) | (centres > len(wave.values))] = 0
    return powers


def _levels(wave: Wave) -> tuple[float, float]:
    """The quietest and loudest to show, from a glance at the whole recording."""
    whole = (0, len(wave.values) / wave.scale)
    levels = decibels(wave, whole, GLANCE_SHAPE, (0, wave.rate / 2), GLANCE_SAMPLES)
    noise, loudest = np.quantile(levels, [0.5, LOUD_SHARE])
    quietest = max(noise - UNDER_NOISE, loudest - MOST_RANGE)
    return float(quietest), float(max(loudest, quietest + LEAST_RANGE))
