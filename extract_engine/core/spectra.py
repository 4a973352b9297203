"""The power of a sound in frequency bands, frame by frame."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft

from .arrays import Floats, spread_evenly
from .progress import Progress
from .threads import map_in_order, one_blas_thread

BLOCK_SAMPLES = 2**18  # transformed at once, within the processor's cache
QUIET_SHARE = 0.25  # of the frames lie under the noise floor
SAMPLED_FRAMES = 20_000  # enough to find it
DEEPEST_FLOOR = 1e-6  # of the loudest band's mean power; digital silence has no floor


@one_blas_thread
def band_powers(sound: Floats, step: int, filters: Floats, progress: Progress) -> Floats:
    """Frames × bands, of one channel. Frame i is centred on the middle of the i-th step.

    `filters` is frequency bins × bands, and so gives the width of the window.
    """
    width = 2 * (len(filters) - 1)
    taper = np.hanning(width + 1)[:-1].astype(np.float32)
    used = np.flatnonzero(filters.any(axis=1))
    bins = slice(used[0], used[-1] + 1)
    paired = np.repeat(filters[bins], 2, axis=0)  # for the real and the imaginary part
    powers = np.empty((len(sound) // step, filters.shape[1]), np.float32)
    count = max(1, BLOCK_SAMPLES // width)

    def fill(first: int) -> None:
        own = powers[first : first + count]
        start = first * step + (step - width) // 2
        end = start + (len(own) - 1) * step + width
        part = np.asarray(sound[max(0, start) : end], np.float32)
        if len(part) < end - start:
            part = np.pad(part, (max(0, -start), max(0, end - len(sound))), "reflect")
        spectra = rfft(sliding_window_view(part, width)[::step] * taper, overwrite_x=True)
        own[:] = np.square(spectra[:, bins].view(np.float32)) @ paired

    map_in_order(fill, range(0, len(powers), count), size=len(sound), progress=progress)
    return np.nan_to_num(powers, copy=False)


def noise_floor(powers: Floats) -> Floats:
    """Of each band. It is 0 only if there is no sound at all."""
    sampled = spread_evenly(powers, SAMPLED_FRAMES)
    deepest = DEEPEST_FLOOR * powers.mean(axis=0).max()
    return np.asarray(np.maximum(np.quantile(sampled, QUIET_SHARE, axis=0), deepest), np.float32)


def mixed(channels: list[Floats]) -> Floats:
    """Powers are mixed, since waves can cancel. The noisier a channel, the less it counts."""
    if len(channels) == 1:
        return channels[0]
    floors = np.array([noise_floor(own) for own in channels], float)
    weights = np.divide(1, floors, out=np.zeros(floors.shape), where=floors > 0)
    weights /= np.maximum(weights.sum(axis=0), np.finfo(float).tiny)
    total = np.zeros_like(channels[0])
    for own, weight in zip(channels, weights.astype(np.float32), strict=True):
        total += own * weight
    return total
