"""A waveform as the search hears it: the loudness in a few bands, at a step that suits the event."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from .arrays import Floats
from .clips import Clip
from .even_grid import EvenGrid
from .hints import SHORTEST_EVENT, Hints
from .labels import Band
from .progress import Progress, stage
from .recording import Recording
from .spectra import band_powers, mixed, noise_floor

FRAMES_PER_EVENT = 24  # give or take a half, since steps are powers of two
SURVEY_FRAMES, SURVEY_STEPS = 2048, (32, 256)  # where nothing tells the event's length
MANY_FRAMES = 2**19  # beyond these, an event gets fewer frames
FEWEST_PER_EVENT = 8
MOST_FRAMES = 2**22  # whatever the event, to stay in memory
SHORTEST_WINDOW = 16
WINDOW_STEPS = 2
MOST_BANDS = 12
KNEE = 1 / 16  # of the highest frequency: bands are even below it, and widen in proportion above
_BAND_NAME = re.compile(r"(\d+(?:\.\d+)?)–(\d+(?:\.\d+)?) Hz")


@dataclass(frozen=True)
class Framing:
    """Labels with the same framing are searched in the same frames."""

    step: int  # samples
    band: Band


def framing_for(sound: Recording, hints: Hints, clips: Sequence[Clip]) -> Framing:
    """Clips narrow the band to what they hold."""
    rate, samples = sound.rate or 1, len(sound.values)
    low, high = hints.band or (0, rate)
    if low >= rate / 2:
        raise InputError(
            f"The band starts at {low:g} Hz, but this sound ends at {rate / 2:g} Hz. Lower it."
        )
    high = min(high, rate / 2)
    heard = [(clip, bands) for clip in clips if (bands := _bands_of(clip)) is not None]
    for _, bands in heard:
        if bands.min() >= high or bands.max() <= low:
            raise InputError(
                f"The pattern is of {bands.min():g} to {bands.max():g} Hz, and the search here "
                f"keeps to {low:g} to {high:g} Hz. Change the band, or leave the pattern out."
            )
        low, high = max(low, bands.min()), min(high, bands.max())
    lent = [clip.hints.example_length * rate / (clip.recording.rate or rate) for clip, _ in heard]
    return Framing(_step_for(_event_length(hints, lent), samples), (float(low), float(high)))


def sound_grid_of(sound: Recording, framing: Framing, progress: Progress) -> EvenGrid:
    rate, step = sound.rate or 1, framing.step
    width = max(SHORTEST_WINDOW, WINDOW_STEPS * step)
    edges = _band_edges(framing.band, rate / width)
    filters, count = _triangles(edges, np.fft.rfftfreq(width, 1 / rate)), len(sound.channels)
    powers = mixed(
        [
            band_powers(own, step, filters, stage(progress, index / count, (index + 1) / count))
            for index, own in enumerate(sound.values.T)
        ]
    )
    powers /= np.maximum(noise_floor(powers), np.finfo(np.float32).tiny)
    loudness = np.asfortranarray(np.log1p(powers, out=powers))
    texts = [np.format_float_positional(edge, 6, fractional=False, trim="-") for edge in edges]
    names = [f"{low}–{high} Hz" for low, high in zip(texts, texts[2:], strict=False)]
    return EvenGrid(Recording(loudness, names, rate / step), step=step)


def in_bands_of(frames: Recording, clip: Clip) -> Clip:
    """A clip of another sound, with these frames' bands in place of its own."""
    theirs, ours = _bands_of(clip), _named_bands(frames.channels)
    if theirs is None or ours is None or clip.recording.channels == frames.channels:
        return clip
    shares = [np.interp(ours.mean(axis=1), theirs.mean(axis=1), own) for own in np.eye(len(theirs))]
    values = clip.recording.values @ np.array(shares)
    return replace(clip, recording=replace(clip.recording, values=values, channels=frames.channels))


def _bands_of(clip: Clip) -> Floats | None:
    return _named_bands(clip.recording.channels)


def _named_bands(names: Sequence[str]) -> Floats | None:
    """Bands × (low, high), or None if these are no bands."""
    found = [own.groups() for name in names if (own := _BAND_NAME.fullmatch(name))]
    return np.array(found, float) if len(found) == len(names) else None


def _event_length(hints: Hints, lent: Sequence[float]) -> float | None:
    if hints.examples:
        return hints.example_length
    if lent:
        return float(np.median(lent))
    return float(np.sqrt(hints.length[0] * hints.length[1])) if hints.length else None


def _step_for(length: float | None, samples: int) -> int:
    """A power of two, so that a correction seldom calls for new frames."""
    if length is None:
        step = max(float(np.clip(samples / SURVEY_FRAMES, *SURVEY_STEPS)), samples / MANY_FRAMES)
    else:
        step = max(length / FRAMES_PER_EVENT, min(samples / MANY_FRAMES, length / FEWEST_PER_EVENT))
    step = min(max(step, samples / MOST_FRAMES), samples / (4 * SHORTEST_EVENT))
    return int(2 ** max(0, round(np.log2(step))))


def _band_edges(band: Band, resolution: float) -> Floats:
    """Each band reaches from one edge to the next but one."""
    (low, high), knee = band, KNEE * band[1]
    count = int(np.clip((high - low) / resolution / 2, 1, MOST_BANDS))
    edges = np.geomspace(low + knee, high + knee, count + 2) - knee
    return np.concatenate(([low], edges[1:-1], [high]))


def _triangles(edges: Floats, frequencies: Floats) -> Floats:
    """Bins × bands. A band that falls between two bins takes the nearer."""
    filters = np.column_stack(
        [np.interp(frequencies, edges, peak) for peak in np.eye(len(edges))[1:-1]]
    )
    for band in np.flatnonzero(~filters.any(axis=0)):
        filters[np.abs(frequencies - edges[band + 1]).argmin(), band] = 1
    return filters.astype(np.float32)
