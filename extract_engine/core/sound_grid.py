"""A waveform as the search hears it: an even grid of frames, with the loudness in a few bands."""

from dataclasses import replace

import numpy as np

from .bands import band_names, filter_bank, named_bands
from .clips import Clip
from .even_grid import EvenGrid, even_grid_of
from .framing import Framing
from .progress import Progress, no_progress, stage
from .recording import Recording
from .spectra import band_powers, mixed, noise_floor

MOST_BANDS = 10


def grid_of(
    recording: Recording, framing: Framing | None = None, progress: Progress = no_progress
) -> EvenGrid:
    """A sound's frames if there is a `framing`, and else the recording in even steps."""
    return sound_grid_of(recording, framing, progress) if framing else even_grid_of(recording)


def sound_grid_of(sound: Recording, framing: Framing, progress: Progress) -> EvenGrid:
    rate, step, count = sound.rate or 1, framing.step, len(sound.channels)
    edges, filters = filter_bank(framing.band, rate, step, MOST_BANDS)
    powers = mixed(
        [
            band_powers(own, step, filters, stage(progress, index / count, (index + 1) / count))
            for index, own in enumerate(sound.values.T)
        ]
    )
    powers /= np.maximum(noise_floor(powers), np.finfo(np.float32).tiny)
    loudness = np.asfortranarray(np.log1p(powers, out=powers))
    return EvenGrid(Recording(loudness, band_names(edges), rate / step), step=step)


def in_bands_of(frames: Recording, clip: Clip) -> Clip:
    """A clip of another sound, with these frames' bands in place of its own."""
    theirs, ours = named_bands(clip.recording.channels), named_bands(frames.channels)
    if theirs is None or ours is None or clip.recording.channels == frames.channels:
        return clip
    shares = [np.interp(ours.mean(axis=1), theirs.mean(axis=1), own) for own in np.eye(len(theirs))]
    values = clip.recording.values @ np.array(shares)
    return replace(clip, recording=replace(clip.recording, values=values, channels=frames.channels))
