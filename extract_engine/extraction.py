"""The library's entry point."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from os import PathLike

from numpy.typing import ArrayLike

from .core.arrays import Interval
from .core.framing import framing_for
from .core.hints import MarkPlace, check_hints, whole_number
from .core.inputs import as_features, as_recording, check_takes_band
from .core.labels import Band
from .core.recording import Recording
from .core.result import Pattern, Region, Result, empty_pattern
from .core.sound_grid import grid_of, in_bands_of
from .core.steps import Steps
from .errors import InputError
from .filtering.applying import apply_steps
from .formats.patterns import read_pattern
from .proposing.pattern import pattern_later
from .proposing.proposer import Proposer


def extract(
    data: ArrayLike | Recording,
    *,
    length: Interval | None = None,
    examples: Iterable[Interval | Region] | None = None,
    rejected: Iterable[Interval | Region] | None = None,
    reviewed: Iterable[Interval] | None = None,
    seed: Interval | Region | None = None,
    spans: Iterable[Interval] | None = None,
    marks: Iterable[int] | None = None,
    marks_at: MarkPlace | None = None,
    count: int | None = None,
    band: Band | None = None,
    pattern: Pattern | str | PathLike[str] | None = None,
    features: ArrayLike | None = None,
    method: str = "auto",
    random_state: int = 0,
) -> Result:
    """Find the instances of the event that repeats in a recording.

    A region is `[start, end)` in samples from 0. The same input gives the same output.

    Args:
        data: a Recording, or samples × channels (or 1-D). NaN is missing; text is categorical.
        length: the shortest and longest instance, in samples. None works it out.
        examples: known instances. They are returned unchanged among the regions.
        rejected: regions known not to be instances.
        reviewed: stretches whose instances are all examples. Nothing is proposed in them.
        seed: the pinned instance: an example, and the one whose edges win.
        spans: the instances lie in these stretches.
        marks: one point within each of some instances.
        marks_at: how far along its instance a mark lies, from 0 to 1, or "peak" for the largest
            excursion. None works it out, from the examples if they hold marks.
        count: about this many instances.
        band: the lowest and highest frequency to search, in Hz, in a sound read as a waveform.
        pattern: another result's pattern, or its file. Channels are matched by name, and get
            the filters and derived channels with which it was saved.
        features: samples × features in [0, 1], searched in place of the values.
        method: "auto", or "paper" for EXTRACT as published.
        random_state: seeds the sampling of shapes, for "paper" and for the result's pattern.

    Raises:
        InputError: with the cause and the remedy. Finding nothing is an empty result.
    """
    # Check.
    recording = as_recording(data)
    samples = len(recording.values)
    hints = check_hints(
        samples,
        length=length,
        examples=examples,
        rejected=rejected,
        spans=spans,
        marks=marks,
        count=count,
        reviewed=reviewed,
        seed=seed,
        band=band,
        marks_at=marks_at,
    )
    if band is not None:
        check_takes_band(recording)
    if whole_number(random_state, "`random_state`") < 0:
        raise InputError(f"`random_state` is {random_state}. Give 0 or more.")
    own_features = None if features is None else as_features(features, recording)
    given = empty_pattern() if pattern is None else _opened(pattern)
    recording, borrowed = apply_steps(recording, given._steps), given._clips

    # Resample: to even steps, or a sound to frames.
    is_sound = recording._origin.is_waveform and own_features is None
    grid = grid_of(recording, framing_for(recording, hints, borrowed) if is_sound else None)
    even_hints, clips = grid.even_hints(hints), [in_bands_of(grid.even, own) for own in borrowed]
    even_features = own_features and grid_of(own_features).even

    # Propose.
    proposer = Proposer(grid.even, int(random_state), even_features)
    found = proposer.propose({"": even_hints}, method, {"": clips})[""]

    # Map back.
    regions = grid.in_samples(found, hints).regions
    taught = grid.even_hints(
        replace(hints, examples=tuple((own.start, own.end) for own in regions))
    )
    learn = partial(_with_steps, pattern_later(proposer, taught, borrowed), given._steps)
    return Result(regions, learn, found.needs_example)


def _with_steps(learn: Callable[[], Pattern], steps: Steps) -> Pattern:
    return replace(learn(), _steps=steps)


def _opened(pattern: object) -> Pattern:
    if isinstance(pattern, str | PathLike):
        pattern = read_pattern(pattern)
    if not isinstance(pattern, Pattern):
        raise InputError("`pattern` must be a result's `.pattern`, or the path of a saved one.")
    if not pattern._clips:
        raise InputError("`pattern` has no instances. Learn it from a recording that holds some.")
    return pattern
