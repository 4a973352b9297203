"""Whether steps make sense, and which of them a recording can take."""

import math
from dataclasses import replace

from ..core.recording import Recording
from ..core.steps import Derived, Filter, Steps
from ..errors import InputError
from .derived import WINDOWED
from .pieces import sampling_of

LOWEST_FREQUENCY = 1e-7  # of the rate: below it, rounding makes a filter unstable
MOST_DERIVED = 256


def rate_for(recording: Recording, steps: Steps) -> float:
    """Samples in the unit of the steps."""
    rate = 1 if steps.unit == "samples" else sampling_of(recording).rate
    if rate is None:
        raise InputError(
            "The filters and derived channels are in seconds, but the recording's rate is not "
            "known. Give its rate."
        )
    return rate


def suited(steps: Steps, recording: Recording) -> Steps:
    """Without the steps whose channels the recording lacks. Raises if the rest cannot be done."""
    check_steps(steps)
    names = {
        name for index, name in enumerate(recording.channels) if index not in recording.categories
    }
    derived = []
    for own in steps.derived:
        if names.issuperset(own.sources) and own.name not in recording.channels:
            derived.append(own)
            names.add(own.name)
    filters = tuple(own for own in steps.filters if own.channel in names)
    if not (kept := replace(steps, filters=filters, derived=tuple(derived))):
        return Steps()
    rate = rate_for(recording, kept)
    for chosen in filters:
        if chosen.high_pass and chosen.high_pass >= rate / 2:
            raise InputError(
                f"A high-pass at {chosen.high_pass:g} would leave nothing of {chosen.channel}. "
                f"Keep it below half the rate, {rate / 2:.4g}."
            )
        if min(_frequencies(chosen), default=rate) < LOWEST_FREQUENCY * rate:
            raise InputError(f"At this rate, no filter can go below {LOWEST_FREQUENCY * rate:.2g}.")
    return kept


def check_steps(steps: Steps) -> None:
    """As far as that can be told without a recording."""
    for own in steps.filters:
        if not all(0 < frequency < math.inf for frequency in _frequencies(own)):
            raise InputError("A filter's frequency must be above 0. Leave it empty for no filter.")
        if own.high_pass and own.low_pass and own.high_pass >= own.low_pass:
            raise InputError(
                f"A high-pass at {own.high_pass:g} and a low-pass at {own.low_pass:g} would leave "
                f"nothing of {own.channel}. Keep the high-pass below the low-pass."
            )
    if len(steps.derived) > MOST_DERIVED:
        raise InputError(f"There can be at most {MOST_DERIVED} derived channels. Remove some.")
    for names in ([own.channel for own in steps.filters], [own.name for own in steps.derived]):
        if len(set(names)) < len(names):
            raise InputError("Two filters, or two derived channels, have the same channel name.")
    for derived in steps.derived:
        _check_derived(derived)


def _check_derived(derived: Derived) -> None:
    count = len(derived.sources)
    if derived.kind == "magnitude":
        if count < 2:
            raise InputError("A magnitude needs two or more channels, such as x, y and z.")
    elif derived.kind == "difference":
        if count != 2:
            raise InputError("A difference needs exactly two channels.")
    elif count != 1:
        raise InputError(f"“{derived.name}” needs exactly one channel.")
    if derived.kind in WINDOWED and not 0 < (derived.window or 0) < math.inf:
        raise InputError(f"The window of “{derived.name}” must be above 0.")


def _frequencies(own: Filter) -> list[float]:
    return [each for each in (own.high_pass, own.low_pass, own.notch) if each is not None]
