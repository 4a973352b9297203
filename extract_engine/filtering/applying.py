"""A recording's channels after the steps. The recording itself is never changed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ..core.arrays import Floats
from ..core.progress import no_progress
from ..core.recording import Recording
from ..core.steps import Steps
from ..core.threads import map_in_order
from .checking import rate_for, suited
from .derived import derive
from .filters import filtered
from .pieces import sampling_of

Column = Callable[[str], Floats]  # a channel's values, by its name


def apply_steps(recording: Recording, steps: Steps) -> Recording:
    """The derived channels follow the others. Every sample keeps its number."""
    if not (steps := suited(steps, recording)):
        return recording

    @cache
    def column(name: str) -> Floats:
        return make_column(recording, steps, name, column)

    return with_columns(recording, channel_names(recording, steps), column)


def channel_names(recording: Recording, steps: Steps) -> list[str]:
    return [*recording.channels, *(own.name for own in steps.derived)]


def make_column(recording: Recording, steps: Steps, name: str, source: Column) -> Floats:
    """One channel, given steps that are `suited`. `source` gives those it is derived from."""
    sampling, rate = sampling_of(recording), rate_for(recording, steps)
    derived = next((own for own in steps.derived if own.name == name), None)
    if derived:
        values = derive([source(own) for own in derived.sources], sampling, derived, rate)
    else:
        values = recording.values[:, recording.channels.index(name)]
    chosen = next((own for own in steps.filters if own.channel == name), None)
    return filtered(values, sampling, chosen, rate) if chosen else values


def steps_for(steps: Steps, names: Sequence[str]) -> Steps:
    """Only those on which these channels depend."""
    needed = set(names)
    for own in reversed(steps.derived):
        if own.name in needed:
            needed.update(own.sources)
    filters = tuple(own for own in steps.filters if own.channel in needed)
    derived = tuple(own for own in steps.derived if own.name in needed)
    return replace(steps, filters=filters, derived=derived) or Steps()


def with_columns(recording: Recording, names: Sequence[str], column: Column) -> Recording:
    """The recording with just these channels."""
    size = len(recording.values) * len(names)
    columns = map_in_order(column, names, size=size, progress=no_progress)
    texts = {recording.channels[index]: own for index, own in recording.categories.items()}
    return replace(
        recording,
        values=np.array(columns).T,
        channels=list(names),
        categories={place: texts[name] for place, name in enumerate(names) if name in texts},
    )
