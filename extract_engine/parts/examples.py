"""What the instances with a marked or a rejected part teach."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import Interval, spread_evenly
from ..core.clips import Clip
from ..core.hints import Hints, merged
from ..core.recording import Recording
from ..core.signal import Signal
from ..proposing.clips import joined_pieces
from .belonging import owners

LENT_INSTANCES = 8  # with the part, and as many without
MOST_EXAMPLES = 16  # of a recording's own, and as many lent


class Example(NamedTuple):
    signal: Signal
    instance: Interval
    part: Interval


def examples_of(
    signal: Signal,
    instances: Sequence[Interval],
    hints: Hints,
    lent: Sequence[tuple[Signal, Hints]],
) -> tuple[list[Example], list[Example]]:
    """The instances that have the part, and those that lack it."""

    def decided(own: Signal, whole: Sequence[Interval], known: Hints) -> list[list[Example]]:
        marked, rejected = decisions(known, whole)
        return [[Example(own, whole[at], each[at]) for at in each] for each in (marked, rejected)]

    def few(examples: list[Example]) -> list[Example]:
        return [examples[at] for at in spread_evenly(np.arange(len(examples)), MOST_EXAMPLES)]

    here = decided(signal, instances, hints)
    there = [decided(own, known.reviewed, known) for own, known in lent]
    having, lacking = (
        few(here[side]) + few([example for own in there for example in own[side]])
        for side in (0, 1)
    )
    return having, lacking


def decisions(
    hints: Hints, instances: Sequence[Interval]
) -> tuple[dict[int, Interval], dict[int, Interval]]:
    """By the instance's index: the marked parts, and the rejected ones that none has replaced."""
    marked, rejected = (
        {at: part for at, part in zip(owners(own, instances).tolist(), own, strict=True) if at >= 0}
        for own in (hints.examples, hints.rejected)
    )
    return marked, {at: part for at, part in rejected.items() if at not in marked}


def part_clip(recording: Recording, hints: Hints, instances: Sequence[Interval]) -> list[Clip]:
    """The clip's reviewed stretches are the instances, and its examples their parts."""
    chosen: set[Interval] = set()
    for decided in (hints.examples, hints.rejected):
        places = np.unique(owners(decided, instances))
        chosen |= {instances[own] for own in spread_evenly(places[places >= 0], LENT_INSTANCES)}
    if not chosen:
        return []
    size = len(recording.values)
    pieces = merged((max(0, a - (b - a) // 2), min(size, b + (b - a) // 2)) for a, b in chosen)
    known = Hints(
        size, examples=hints.examples, rejected=hints.rejected, reviewed=tuple(sorted(chosen))
    )
    return [joined_pieces(recording, known, pieces, 0)]
