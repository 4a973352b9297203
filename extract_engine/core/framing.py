"""Choose the step and the band at which a waveform is searched for one event."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from .arrays import Floats, Interval, spread_evenly
from .bands import bands_meet, filter_bank, named_bands
from .clips import Clip
from .hints import SHORTEST_EVENT, Hints
from .labels import Band
from .progress import no_progress
from .recording import Recording
from .spectra import DEEPEST_FLOOR, band_powers, mixed

FRAMES_PER_EVENT = 24  # roughly, since steps are powers of two
SURVEY_FRAMES, SURVEY_STEPS = 2048, (32, 256)  # where nothing tells the event's length
MANY_FRAMES = 2**17  # beyond these, an event gets fewer frames
FEWEST_PER_EVENT = 12
MOST_FRAMES = 2**21  # whatever the event, to stay in memory

PROBED_EXAMPLES, PROBED_BANDS, LONGEST_PROBE = 16, 64, 4096
SURROUNDINGS = 2  # lengths on each side of an example
CHANCE_RISE = 1.5  # noise alone makes a band this much louder than its surroundings
EVEN_RISE = 0.05  # granted to every band, so that an example that stands out nowhere keeps them all
TAIL = 0.1  # of the rise is left out at each end
RUNGS = 3  # an octave: a band ends on a ladder, so that a correction seldom calls for new frames


@dataclass(frozen=True)
class Framing:
    """Labels with the same framing are searched in the same frames."""

    step: int  # samples
    band: Band


def framing_for(sound: Recording, hints: Hints, clips: Sequence[Clip]) -> Framing:
    """The band is the label's own, or else where its examples stand out, or else the clips'."""
    rate = sound.rate or 1
    low, high = hints.band or (0.0, rate)
    if low >= rate / 2:
        raise InputError(
            f"The band starts at {low:g} Hz, but this sound ends at {rate / 2:g} Hz. Lower it."
        )
    band, length = (low, min(high, rate / 2)), None
    heard = [clip for clip in clips if named_bands(clip.recording.channels) is not None]
    if hints.examples:
        length = hints.example_length
    elif heard:
        band = _lent_band(heard, band)
        seconds = [clip.hints.example_length / (clip.recording.rate or rate) for clip in heard]
        length = rate * float(np.median(seconds))
    elif hints.length:
        length = float(np.sqrt(hints.length[0] * hints.length[1]))
    step = _step_for(length, len(sound.values))
    if hints.examples and not hints.band:
        band = _band_of_examples(sound, hints.examples, min(step, LONGEST_PROBE))
    return Framing(step, band)


def _step_for(length: float | None, samples: int) -> int:
    if length is None:
        step = max(float(np.clip(samples / SURVEY_FRAMES, *SURVEY_STEPS)), samples / MANY_FRAMES)
    else:
        step = max(length / FRAMES_PER_EVENT, min(samples / MANY_FRAMES, length / FEWEST_PER_EVENT))
    step = min(max(step, samples / MOST_FRAMES), samples / (4 * SHORTEST_EVENT))
    return int(2 ** max(0, round(np.log2(step))))


def _lent_band(clips: Sequence[Clip], limit: Band) -> Band:
    named = (named_bands(clip.recording.channels) for clip in clips)
    bands = [(float(own.min()), float(own.max())) for own in named if own is not None]
    if not (meeting := [own for own in bands if bands_meet(own, limit)]):
        raise InputError(
            f"The pattern is of {bands[-1][0]:g} to {bands[-1][1]:g} Hz, and the search here "
            f"keeps to {limit[0]:g} to {limit[1]:g} Hz. Change the band, or mark an example here."
        )
    low, high = np.median(meeting, axis=0).clip(*limit).tolist()
    return low, high


def _band_of_examples(sound: Recording, examples: Sequence[Interval], step: int) -> Band:
    """Other sounds at other frequencies then neither hide an instance nor pass for one."""
    highest = (sound.rate or 1) / 2
    edges, filters = filter_bank((0, highest), 2 * highest, step, PROBED_BANDS)
    probed = spread_evenly(np.array(examples), PROBED_EXAMPLES).tolist()
    shares = np.mean([_shares_of_rise(sound, own, step, filters) for own in probed], axis=0)
    borders = (edges[1:] + edges[:-1]) / 2
    low, high = np.interp([TAIL, 1 - TAIL], np.cumsum([0, *shares]), borders).tolist()
    low = 2 ** (np.floor(RUNGS * np.log2(low)) / RUNGS) if low > edges[2] else 0
    high = 2 ** (np.ceil(RUNGS * np.log2(high)) / RUNGS)
    return float(low), min(float(high), highest)


def _shares_of_rise(sound: Recording, example: Interval, step: int, filters: Floats) -> Floats:
    """Each band's share in how far the example rises above its surroundings."""
    start, end = example
    reach = SURROUNDINGS * max(end - start, step)
    first = max(0, start - reach)
    part = sound.values[first : end + reach]
    powers = mixed([band_powers(own, step, filters, no_progress) for own in part.T])
    middles = first + (np.arange(len(powers)) + 0.5) * step
    inside = (start <= middles) & (middles < end)
    rises = np.full(filters.shape[1], EVEN_RISE)
    if inside.any() and not inside.all():
        own, around = (powers[rows].mean(axis=0, dtype=float) for rows in (inside, ~inside))
        usual = np.maximum(around, DEEPEST_FLOOR * own.max() + np.finfo(np.float32).tiny)
        rises += np.maximum(own / usual - CHANCE_RISE, 0)
    return np.asarray(rises / rises.sum())
