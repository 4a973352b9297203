"""The library's entry point."""

from collections.abc import Iterable

from numpy.typing import ArrayLike

from .arrays import Floats, Interval
from .discovery.paper import extract_as_published
from .errors import InputError
from .hints import Hints, check_hints, whole_number
from .inputs import as_features, as_recording
from .recording import Recording
from .result import Region, Result
from .runtime import Progress, no_progress

METHODS = {"auto": extract_as_published, "paper": extract_as_published}


def extract(
    data: ArrayLike | Recording,
    *,
    length: Interval | None = None,
    examples: Iterable[Interval | Region] | None = None,
    rejected: Iterable[Interval | Region] | None = None,
    spans: Iterable[Interval] | None = None,
    marks: Iterable[int] | None = None,
    count: int | None = None,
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
        spans: the instances lie in these stretches.
        marks: one point within each of some instances.
        count: about this many instances.
        features: samples × features in [0, 1], searched in place of the shapes.
        method: "auto", or "paper" for EXTRACT as published.
        random_state: seeds the sampling of shapes.

    Raises:
        InputError: with the cause and the remedy. Finding nothing is an empty result.
    """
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
    )
    own_features = None if features is None else as_features(features, samples)
    return run_method(recording, hints, method, random_state=random_state, features=own_features)


def run_method(
    recording: Recording,
    hints: Hints,
    method: str = "auto",
    *,
    random_state: int = 0,
    features: Floats | None = None,
    progress: Progress = no_progress,
) -> Result:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"There is no method {method!r}. Use {' or '.join(map(repr, METHODS))}.")
    if whole_number(random_state, "`random_state`") < 0:
        raise InputError(f"`random_state` is {random_state}. Give 0 or more.")
    return METHODS[method](recording, hints, features, int(random_state), progress)
