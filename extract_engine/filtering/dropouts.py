"""Stretches in which a sensor gave no signal: flat, clipped or missing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.even_grid import LONGEST_BRIDGE
from ..core.recording import Recording
from ..core.signal import runs

Kind = Literal["flat", "clipped", "missing"]
SHORTEST_CLIP = 5  # samples: a rounded peak may well repeat its value for fewer
UNUSUAL = 10  # times the length for which a channel usually holds a value
# A channel that spends more than this share of its time so, and not in one go, is at rest
# there, as a power meter or a switch is.
RESTING_SHARE = 1 / 3


@dataclass(frozen=True)
class Dropout:
    start: int
    end: int
    kind: Kind
    channels: tuple[str, ...]


def find_dropouts(recording: Recording, channels: Sequence[int]) -> list[Dropout]:
    """In time order, without overlaps. Of several that meet, the longest gives the kind."""
    found = sorted(
        (start, end, kind, channel)
        for channel in channels
        if channel not in recording.categories
        for kind, stretches in _of_channel(recording.values[:, channel])
        for start, end in stretches.tolist()
    )
    groups: list[list[tuple[int, int, Kind, int]]] = []
    ends: list[int] = []
    for own in found:
        if not ends or own[0] > ends[-1] + LONGEST_BRIDGE:
            groups.append([])
            ends.append(0)
        groups[-1].append(own)
        ends[-1] = max(ends[-1], own[1])
    return [
        Dropout(
            group[0][0],
            end,
            max(group, key=lambda own: own[1] - own[0])[2],
            tuple(recording.channels[index] for index in sorted({own[3] for own in group})),
        )
        for group, end in zip(groups, ends, strict=True)
    ]


def _of_channel(values: Floats) -> Iterator[tuple[Kind, Ints]]:
    """One that never varies says nothing about any stretch."""
    is_known = np.isfinite(values)
    known = values[is_known]
    if not len(known) or (lowest := known.min()) == (highest := known.max()):
        return
    missing = runs(~is_known)
    missing = missing[_lengths(missing) > LONGEST_BRIDGE]
    if not _is_usual(missing, len(values)):
        yield "missing", missing
    edges = np.flatnonzero(np.concatenate(([True], values[1:] != values[:-1], [True])))
    held = np.column_stack((edges[:-1], edges[1:]))[is_known[edges[:-1]]]
    lengths, levels = _lengths(held), values[held[:, 0]]
    usual = np.quantile(lengths, 0.9, method="lower")
    # Nothing is cut off at 0: it is where a count, a flow or a power rests.
    at_limit = np.isin(levels, (lowest, highest)) & (levels != 0)
    is_clipped = at_limit & (lengths >= SHORTEST_CLIP * usual)
    if lengths[is_clipped].sum() <= LONGEST_BRIDGE:  # among many channels, one does so by chance
        is_clipped[:] = False
    is_flat = ~is_clipped & (lengths > max(LONGEST_BRIDGE, UNUSUAL * usual))
    if not _is_usual(held[is_clipped | is_flat], len(values)):
        yield "clipped", held[is_clipped]
        yield "flat", held[is_flat]


def _is_usual(stretches: Ints, samples: int) -> bool:
    return len(stretches) > 1 and bool(_lengths(stretches).sum() > RESTING_SHARE * samples)


def _lengths(stretches: Ints) -> Ints:
    return np.asarray(stretches[:, 1] - stretches[:, 0])
