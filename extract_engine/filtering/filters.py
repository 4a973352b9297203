"""High-pass, low-pass and notch filters, run forwards and backwards so that nothing shifts."""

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
    tones = (chosen.notch or rate) * np.arange(1, HARMONICS + 1)
    for tone in (tones := tones[tones < rate / 2]):
        sections.append([np.concatenate(signal.iirnotch(tone, NOTCH_QUALITY, fs=rate))])
        widths.append(tone / NOTCH_QUALITY)
    if cutoff := chosen.high_pass:
        sections.append(signal.butter(HIGH_PASS_ORDER, cutoff, "highpass", fs=rate, output="sos"))
        widths.append(cutoff)
    if not sections:
        return values
    cycle = round(rate / min(widths))

    def both_ways(piece: Floats) -> Floats:
        moved = piece - piece[0]  # so that a flat piece comes out flat, and not as rounding noise
        before, after = (_lead_in(own, cycle, tones / rate) for own in (moved, moved[::-1]))
        padded = np.concatenate((before, moved, after[::-1]))
        result: Floats = signal.sosfiltfilt(np.concatenate(sections), padded, padtype=None)
        result = result[len(before) : len(before) + len(piece)]
        return result if chosen.high_pass else result + piece[0]

    return by_piece(values, sampling, both_ways)


def _lead_in(piece: Floats, cycle: int, tones: Floats) -> Floats:
    """What might have come before: the mirror image, but with the drift and the hum running on.

    Either of SciPy's mirrors breaks one of those, which spoils the first beat of an ECG.
    """
    steps = np.arange(min(SETTLING_CYCLES * cycle + 1, len(piece)))
    mirrored, fitted = piece[steps], steps[:cycle]
    if len(fitted) == cycle:
        phases = 2 * np.pi * np.outer(steps, tones)
        odd = np.column_stack((steps / cycle, np.sin(phases)))
        level_and_bend = (fitted[:, np.newaxis] / cycle) ** [0, 2]
        terms = np.column_stack((odd[fitted], np.cos(phases[fitted]), level_and_bend))
        weights = np.linalg.lstsq(terms, piece[fitted])[0]
        mirrored = mirrored - 2 * odd @ weights[: odd.shape[1]]
    return np.asarray(mirrored[:0:-1])
