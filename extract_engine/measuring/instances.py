"""Each instance's duration, the interval since the one before, its parts' times, and its levels."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.labels import Label
from ..core.recording import Recording
from ..errors import InputError
from ..parts.belonging import owners
from .levels import LEVELS, levels
from .timeline import Timeline


class Quantity(NamedTuple):
    key: str  # its column in a file, with the unit
    title: str
    unit: str = ""  # of a time; a level has its channel's own


@dataclass(frozen=True)
class Measurements:
    """One recording's. Each array has an entry for each label, which is NaN if none applies."""

    values: dict[Quantity, Floats]
    instances: dict[str, Ints]  # by name: the places of those that do not lie in excluded time
    times: Floats  # how much of the time that counts each takes up
    total: float  # all the time that counts
    unit: str
    channels: Sequence[str]


def measure(
    recording: Recording,
    labels: Sequence[Label],
    *,
    parents: Mapping[str, str],
    channels: Sequence[str] = (),
) -> Measurements:
    """Of the proposed and accepted `labels`. `parents` names the label that each part is in."""
    timeline = Timeline(recording, [(o.start, o.end) for o in labels if o.status == "excluded"])
    starts, ends = np.array([(o.start, o.end) for o in labels], np.int64).reshape(-1, 2).T
    places = _in_time_order(labels)
    every = np.concatenate([np.zeros(0, np.int64), *places.values()])
    values: defaultdict[Quantity, Floats] = defaultdict(lambda: np.full(len(labels), np.nan))
    for name, title, rows, times in _times(timeline, starts, ends, places, parents):
        if len(rows):
            own = times.round(9)  # so that equal times are equal
            values[Quantity(f"{name}_{timeline.unit}", title, timeline.unit)][rows] = own
    found = levels(recording.values, _indices(recording, channels), starts[every], ends[every])
    for channel, own in zip(channels, found, strict=True):
        for (key, title), row in zip(LEVELS.items(), own, strict=True):
            values[Quantity(f"{key}_of_{channel}", f"{title} of {channel}")][every] = row
    counts = ~timeline.is_excluded((starts + ends) // 2)
    return Measurements(
        dict(values),
        {name: rows[counts[rows]] for name, rows in places.items()},
        timeline.counted(ends) - timeline.counted(starts),
        timeline.total,
        timeline.unit,
        channels,
    )


def _in_time_order(labels: Sequence[Label]) -> dict[str, Ints]:
    places = defaultdict(list)
    for place in sorted(range(len(labels)), key=lambda n: (labels[n].start, -labels[n].end)):
        if labels[place].is_instance:
            places[labels[place].label].append(place)
    return {name: np.array(own, np.int64) for name, own in places.items()}


def _indices(recording: Recording, channels: Sequence[str]) -> list[int]:
    for name in channels:
        if name not in recording.channels:
            names = ", ".join(recording.channels[:20])
            raise InputError(f"There is no channel '{name}' to measure. Choose from {names}.")
        if recording.channels.index(name) in recording.categories:
            raise InputError(f"The channel '{name}' holds texts. Measure one that holds numbers.")
    return [recording.channels.index(name) for name in channels]


Times = tuple[str, str, Ints, Floats]  # a key, a title, the labels that have it, and its values


def _times(
    timeline: Timeline,
    starts: Ints,
    ends: Ints,
    places: Mapping[str, Ints],
    parents: Mapping[str, str],
) -> Iterator[Times]:
    lengths = np.where(ends > starts, timeline.lengths(starts, ends), np.nan)
    for rows in places.values():
        yield _known("duration", "Duration", rows, lengths[rows])
    for rows in places.values():
        before, own = starts[rows[:-1]], starts[rows[1:]]
        intervals = timeline.at(own) - timeline.at(before)
        intervals[timeline.is_broken(before, own)] = np.nan  # others may have come in between
        yield _known("interval", "Interval", rows[1:], intervals)
    for name, wholes in places.items():
        parts = {own: rows for own, rows in places.items() if parents.get(own) == name}
        yield from _of_parts(timeline, np.c_[starts, ends], lengths, wholes, parts)


def _of_parts(
    timeline: Timeline, bounds: Ints, lengths: Floats, wholes: Ints, parts: Mapping[str, Ints]
) -> Iterator[Times]:
    """When each starts within its instance, how long it lasts, and the time to the next."""
    times, durations = {}, {}
    for name, rows in parts.items():
        holders = owners(bounds[rows].tolist(), bounds[wholes].tolist())
        holders, firsts = np.unique(holders, return_index=True)  # of two in one, the earlier
        own, holders = rows[firsts[holders >= 0]], holders[holders >= 0]
        if len(own):
            times[name], durations[name] = np.full((2, len(wholes)), np.nan)
            begins = timeline.at(bounds[wholes[holders], 0])
            times[name][holders] = timeline.at(bounds[own, 0]) - begins
            durations[name][holders] = lengths[own]
    order = sorted(times, key=lambda name: float(np.nanmedian(times[name])))
    for name in order:
        yield _known(f"time_of_{name}", f"Time of {name}", wholes, times[name])
        yield _known(f"duration_of_{name}", f"Duration of {name}", wholes, durations[name])
    for first, second in pairwise(order):
        between = times[second] - times[first]
        yield _known(f"{first}_to_{second}", f"{first} to {second}", wholes, between)


def _known(key: str, title: str, rows: Ints, values: Floats) -> Times:
    return key, title, rows[~np.isnan(values)], values[~np.isnan(values)]
