"""The energy of a channel in each of a few frequency bands, frame by frame."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..core.arrays import Floats
from ..core.kernels import kernel

HIGHEST = 0.4  # cycles a sample
NARROWEST = 1.35  # from one band's centre to the next


def band_centres(lowest: float, most: int) -> Floats:
    """At least two, in cycles a sample, from the highest down."""
    lowest = min(lowest, HIGHEST / NARROWEST**3)
    fitting = int(np.log(HIGHEST / lowest) / np.log(NARROWEST)) + 1
    return np.geomspace(HIGHEST, lowest, max(2, min(most, fitting)))


def band_energies(values: Floats, centres: Floats, step: int) -> Floats:
    """Bands × frames."""
    ratio = centres[0] / centres[1]
    damping = min(np.sqrt(2), 1.5 * (ratio - 1) / np.sqrt(ratio))  # neighbouring bands just meet
    gains = np.tan(np.pi * centres).astype(np.float32)
    late = filter_bank(values, gains, np.float32(damping), step).T
    energies = np.empty(late.shape, np.float32)
    for own, source, centre in zip(energies, late, centres, strict=True):
        # The filters run forwards only, so they answer late.
        delay = min(len(own) - 1, round(3.2 / damping / np.sin(2 * np.pi * centre) / step))
        own[: len(own) - delay], own[len(own) - delay :] = source[delay:], source[-1]
        if (ripple := int(0.25 / centre / step) * 2 + 1) > 1:  # frames in half a cycle
            own[:] = np.maximum(uniform_filter1d(own, ripple), 0)
    return energies


@kernel
def filter_bank(values: Floats, gains: Floats, damping: np.float32, step: int) -> Floats:
    """Frames × bands: the mean square after two state-variable band-pass filters in a row.

    Unlike a biquad, that form stays exact in single precision at low frequencies.
    """
    count = len(gains)
    squares = np.zeros((-(-len(values) // step), count), np.float32)
    scales = (1 / (1 + gains * (gains + damping))).astype(np.float32)
    band1, low1 = np.zeros(count, np.float32), np.full(count, values[0], np.float32)
    band2, low2 = np.zeros(count, np.float32), np.zeros(count, np.float32)
    dither = np.float32(1e-12)  # or a flat stretch would decay into slow subnormal numbers
    for frame in range(len(squares)):
        part, total = values[frame * step : (frame + 1) * step], squares[frame]
        for value in part:
            dither = -dither
            for j in range(count):
                first = scales[j] * (band1[j] + gains[j] * (value + dither - low1[j]))
                band1[j], low1[j] = first + first - band1[j], low1[j] + gains[j] * (first + first)
                out = scales[j] * (band2[j] + gains[j] * (damping * first - low2[j]))
                band2[j], low2[j] = out + out - band2[j], low2[j] + gains[j] * (out + out)
                total[j] += out * out
        for j in range(count):
            total[j] /= len(part)
    return squares
