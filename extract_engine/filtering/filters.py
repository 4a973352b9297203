"""High-pass, low-pass and notch filters, run forwards and backwards so that nothing shifts."""

from functools import partial

import numpy as np
from scipy import signal

from ..core.arrays import Floats
from ..core.steps import Filter
from .pieces import Sampling, by_piece

HIGH_PASS_ORDER, LOW_PASS_ORDER = 2, 4  # Butterworth. A steeper high-pass rings round each beat
NOTCH_QUALITY = 30  # its frequency over its width
HARMONICS = 3  # mains hum is seldom a pure tone
SETTLING_CYCLES = 3  # of the slowest frequency, mirrored beyond each end of a piece


def filtered(values: Floats, sampling: Sampling, chosen: Filter, rate: float) -> Floats:
    """A low-pass or notch beyond half the rate has nothing to remove, and is left out."""
    sections, widths = [], []
    if chosen.low_pass and chosen.low_pass < rate / 2:
        sections.append(signal.butter(LOW_PASS_ORDER, chosen.low_pass, fs=rate, output="sos"))
        widths.append(chosen.low_pass)
    for tone in (chosen.notch or rate) * np.arange(1, HARMONICS + 1):
        if tone < rate / 2:
            sections.append([np.concatenate(signal.iirnotch(tone, NOTCH_QUALITY, fs=rate))])
            widths.append(tone / NOTCH_QUALITY)
    if cutoff := chosen.high_pass:
        sections.append(signal.butter(HIGH_PASS_ORDER, cutoff, "highpass", fs=rate, output="sos"))
        widths.append(cutoff)
    if not sections:
        return values
    padding = round(SETTLING_CYCLES * rate / min(widths))
    run = partial(_both_ways, np.concatenate(sections), padding, keeps_level=not chosen.high_pass)
    return by_piece(values, sampling, run)


def _both_ways(sections: Floats, padding: int, piece: Floats, *, keeps_level: bool) -> Floats:
    """From the first value, so that a flat piece comes out flat and not as rounding noise."""
    # Turning the mirror image over continues a slope, but to a high-pass it is a step in level.
    mirror = "odd" if keeps_level else "even"
    result: Floats = signal.sosfiltfilt(
        sections, piece - piece[0], padtype=mirror, padlen=min(padding, len(piece) - 1)
    )
    return result + piece[0] if keeps_level else result
