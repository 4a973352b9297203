"""Changes to steps, as an annotator makes them for some of the channels."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count

from ..core.recording import Recording
from ..core.steps import Derived, DerivedKind, Filter, Steps
from .applying import channel_names
from .checking import rate_for
from .derived import WINDOWED, name_for
from .pieces import sampling_of

USUAL_WINDOW = 25  # samples, until another is typed


def filter_of(steps: Steps, name: str) -> Filter:
    return next((own for own in steps.filters if own.channel == name), Filter(name))


def in_own_unit(steps: Steps, recording: Recording) -> Steps:
    """The same steps in seconds if the recording has a rate, which it may have got since."""
    rate = sampling_of(recording).rate
    if rate is None or steps.unit == "seconds":
        return steps or Steps(unit="seconds" if rate else "samples")

    def scaled(value: float | None, factor: float) -> float | None:
        return value and float(f"{value * factor:.6g}")

    filters = (
        Filter(own.channel, *(scaled(f, rate) for f in (own.high_pass, own.low_pass, own.notch)))
        for own in steps.filters
    )
    derived = (replace(own, window=scaled(own.window, 1 / rate)) for own in steps.derived)
    return Steps(tuple(filters), tuple(derived))


def with_frequencies(
    steps: Steps, names: Collection[str], frequencies: Mapping[str, float | None]
) -> Steps:
    """`frequencies` are some of a filter's. The others stay as each channel has them."""
    filters = {own.channel: own for own in steps.filters}
    for name in names:
        own = filters.get(name, Filter(name))
        filters[name] = Filter(
            name,
            frequencies.get("high_pass", own.high_pass),
            frequencies.get("low_pass", own.low_pass),
            frequencies.get("notch", own.notch),
        )
    return replace(steps, filters=tuple(f for f in filters.values() if f != Filter(f.channel)))


def with_window(steps: Steps, names: Collection[str], window: float | None) -> Steps:
    derived = (
        replace(own, window=window) if own.name in names and own.kind in WINDOWED else own
        for own in steps.derived
    )
    return replace(steps, derived=tuple(derived))


def with_derived(
    steps: Steps, recording: Recording, kind: DerivedKind, names: Sequence[str]
) -> Steps:
    """One from all of the channels, or one from each, as the kind has it."""
    window = float(f"{USUAL_WINDOW / rate_for(recording, steps):.1g}") if kind in WINDOWED else None
    for sources in [names] if kind in ("magnitude", "difference") else [[own] for own in names]:
        taken, plain = channel_names(recording, steps), name_for(kind, sources)
        numbered = (f"{plain} ({number})" for number in count(2))
        name = next(own for own in numbered if own not in taken) if plain in taken else plain
        steps = replace(
            steps, derived=(*steps.derived, Derived(name, kind, tuple(sources), window))
        )
    return steps


def without_derived(steps: Steps, names: Collection[str]) -> Steps:
    """What is derived from them goes too."""
    gone: set[str] = set()
    for own in steps.derived:
        if own.name in names or gone.intersection(own.sources):
            gone.add(own.name)
    filters = tuple(own for own in steps.filters if own.channel not in gone)
    derived = tuple(own for own in steps.derived if own.name not in gone)
    return replace(steps, filters=filters, derived=derived)
