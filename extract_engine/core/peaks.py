"""The highest points of a score."""

import numpy as np

from .arrays import Floats, Ints
from .kernels import kernel


def ranked_peaks(values: Floats, spacing: int) -> Ints:
    """Positive local maxima, highest first, each at least `spacing` from every higher one kept."""
    is_peak = values > 0
    is_peak[1:] &= values[1:] > values[:-1]
    is_peak[:-1] &= values[:-1] >= values[1:]
    peaks = np.flatnonzero(is_peak)
    return _spaced(peaks[np.argsort(-values[peaks], kind="stable")], len(values), spacing)


@kernel
def _spaced(peaks: Ints, size: int, spacing: int) -> Ints:
    blocked = np.zeros(size, np.bool_)
    kept = 0
    for peak in peaks:
        if not blocked[peak]:
            blocked[max(0, peak - spacing + 1) : peak + spacing] = True
            peaks[kept] = peak
            kept += 1
    return peaks[:kept]
