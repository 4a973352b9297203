"""How far two sets of labels agree, beyond their counts: edges and Cohen's kappa."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from ..core.arrays import Interval
from ..core.hints import covered
from .metrics import PAIRING_IOU, pair_up

Sides = tuple[Sequence[Interval], Sequence[Interval]]  # one label's regions in each set
Kind = frozenset[Hashable]  # the labels that a sample has; none is the background


@dataclass
class Agreement:
    """Pooled over the recordings that are added."""

    _offsets: list[tuple[int, int]] = field(default_factory=list)
    _samples: Counter[tuple[Kind, Kind]] = field(default_factory=Counter)

    def add(
        self, labels: Mapping[Hashable, Sides], extent: Interval, excluded: Sequence[Interval] = ()
    ) -> None:
        """`extent` is the part of the recording that both sets speak of."""
        turns: defaultdict[int, list[tuple[int, Hashable, int]]] = defaultdict(list)
        for label, sides in labels.items():
            for row, column in pair_up(*sides, PAIRING_IOU):
                first, second = sides[0][row], sides[1][column]
                self._offsets.append((abs(first[0] - second[0]), abs(first[1] - second[1])))
            for side, regions in enumerate(sides):
                for start, end in regions:
                    turns[start].append((side, label, 1))
                    turns[end].append((side, label, -1))
        depths: list[Counter[Hashable]] = [Counter(), Counter()]
        edges = np.array(sorted({*turns, *extent}))
        sizes = np.diff(edges) - covered(excluded, edges[:-1], edges[1:])
        for here, size in zip(edges.tolist(), sizes.tolist(), strict=False):
            for side, label, step in turns[here]:
                depths[side][label] += step
            self._samples[frozenset(+depths[0]), frozenset(+depths[1])] += size

    @property
    def edge_differences(self) -> tuple[float, float] | None:
        """The median distance between paired starts and between paired ends, if any are paired."""
        if not self._offsets:
            return None
        starts, ends = zip(*self._offsets, strict=True)
        return median(starts), median(ends)

    @property
    def kappa(self) -> float | None:
        """Over samples. None if both sets give every sample the same one label, or none."""
        totals: list[Counter[Kind]] = [Counter(), Counter()]
        for kinds, count in self._samples.items():
            for total, kind in zip(totals, kinds, strict=True):
                total[kind] += count
        size = self._samples.total()
        agreed = sum(self._samples[kind, kind] for kind in totals[0])
        by_chance = sum(count * totals[1][kind] for kind, count in totals[0].items())
        return (size * agreed - by_chance) / (size**2 - by_chance) if size**2 > by_chance else None
