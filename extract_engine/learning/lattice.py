"""Every plausible segment of the frames, and the probability that each is an instance.

This is a semi-Markov model: a labelling is a set of segments that do not overlap, and its weight
is the exponential of their summed scores, times the odds of the gaps between them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.kernels import kernel
from ..core.progress import no_progress
from ..core.threads import map_in_order

# A segment is dropped if it scores below the floor, or this far below one in the same place.
FLOOR, BEAM = -10, 7
BARRED = -1e9
CHUNK = 2048  # starts that are scored together


@dataclass(frozen=True, eq=False)
class Scores:
    """A segment scores its start, its end, its length, and its frames by their phases."""

    starts: Floats  # frames + 1
    ends: Floats
    inside: Floats  # phases × frames
    lengths: Floats  # minus infinity for those that are not tried
    typical: float  # frames; a segment's frames count as their mean if it is this long

    @cached_property
    def sums(self) -> Floats:
        sums = np.zeros((len(self.inside), len(self.starts)))
        np.cumsum(self.inside, axis=1, dtype=float, out=sums[:, 1:])
        return sums

    def of(self, starts: Ints, ends: Ints) -> Floats:
        sizes, phases = ends - starts, len(self.inside)
        cuts = [starts + (phase * sizes + phases // 2) // phases for phase in range(phases + 1)]
        inside = sum(row[cuts[k + 1]] - row[cuts[k]] for k, row in enumerate(self.sums))
        outer = self.starts[starts] + self.ends[ends] + self.lengths.take(sizes, mode="clip")
        return np.asarray(outer + inside / np.sqrt(sizes * self.typical))


@dataclass(frozen=True, eq=False)
class Lattice:
    """Segments in frames, sorted by start."""

    starts: Ints
    ends: Ints
    scores: Floats

    def where(self, kept: Bools | Ints) -> "Lattice":
        return Lattice(self.starts[kept], self.ends[kept], self.scores[kept])

    def joined(self, other: "Lattice") -> "Lattice":
        both = Lattice(
            np.concatenate((self.starts, other.starts)),
            np.concatenate((self.ends, other.ends)),
            np.concatenate((self.scores, other.scores)),
        )
        return both.where(both.starts.argsort(kind="stable"))

    @cached_property
    def _backwards(self) -> Ints:
        return np.argsort(-self.ends, kind="stable")

    def chances(self, gap_odds: Floats, bias: float = 0) -> tuple[Floats, float]:
        """Each segment's probability, and the log of all labellings' total weight."""
        scores, order, last = self.scores + bias, self._backwards, int(self.ends.max(initial=0))
        before, total = _forward(self.starts, self.ends, scores, last, gap_odds)
        mirrored = last - self.ends[order], last - self.starts[order], scores[order]
        after, _ = _forward(*mirrored, last, gap_odds)
        return np.exp(before[self.starts] + scores + after[last - self.ends] - total), total


def plausible_segments(scores: Scores, marks: Ints | None = None, bonus: float = 0) -> Lattice:
    """A segment gains `bonus` if it holds one of the `marks`, and cannot hold two."""
    size, lengths = len(scores.starts), np.maximum(scores.lengths, BARRED).astype(np.float32)
    held = np.searchsorted([] if marks is None else marks, np.arange(size)).astype(np.int32)
    sums = scores.sums

    def chunk(first: int) -> tuple[Ints, Ints, Floats]:
        reach = slice(first, first + CHUNK + len(lengths))
        starts, ends, own = _plausible(
            scores.starts[first : first + CHUNK].astype(np.float32),
            scores.ends[reach].astype(np.float32),
            (sums[:, reach] - sums[:, first, None]).astype(np.float32),
            lengths,
            float(scores.typical),
            held[reach],
            np.float32(bonus),
        )
        return starts + first, ends + first, own

    firsts = [t for t in range(0, size, CHUNK) if scores.starts[t : t + CHUNK].max() > BARRED / 2]
    parts = map_in_order(chunk, firsts or [0], size=size * len(lengths), progress=no_progress)
    return Lattice(*map(np.concatenate, zip(*parts, strict=True)))


@kernel
def _plausible(
    starts: Floats,
    ends: Floats,
    sums: Floats,
    lengths: Floats,
    typical: float,
    held: Ints,
    bonus: np.float32,
) -> tuple[Ints, Ints, Floats]:
    phases, barred = len(sums), np.float32(BARRED)
    table = np.full((len(lengths), len(starts)), barred)
    best = np.full(len(ends), barred)  # by the segment's middle
    for size in range(min(len(lengths), len(ends))):
        if lengths[size] < BARRED / 2:
            continue
        row, middles = table[size, : len(ends) - size], best[size // 2 :]
        own_ends, held_after = ends[size:], held[size:]
        for t in range(len(row)):
            marks = held_after[t] - held[t]
            extra = barred if marks > 1 else bonus * np.float32(marks)
            row[t] = starts[t] + own_ends[t] + lengths[size] + extra
        weight = np.float32(1 / np.sqrt(size * typical))
        for phase in range(phases):
            low = sums[phase, (phase * size + phases // 2) // phases :]
            high = sums[phase, ((phase + 1) * size + phases // 2) // phases :]
            for t in range(len(row)):
                row[t] += weight * (high[t] - low[t])
        for t in range(len(row)):
            middles[t] = max(middles[t], row[t])
    return _above_bars(table, best, typical)


@kernel
def _above_bars(table: Floats, best: Floats, typical: float) -> tuple[Ints, Ints, Floats]:
    """`table` is lengths × starts."""
    sizes, count = table.shape
    bars, reach = np.empty(len(best) + sizes, np.float32), max(1, int(typical / 3))
    bars[len(best) :] = 0
    for t in range(len(best)):
        bars[t] = max(FLOOR, best[max(0, t - reach) : t + reach + 1].max() - BEAM)
    places = np.zeros(count + 1, np.int64)
    for size in range(sizes):
        row, own_bars, counts = table[size], bars[size // 2 :], places[1:]
        for t in range(len(row)):
            counts[t] += row[t] > own_bars[t]
    places = places.cumsum()
    firsts, lasts = np.empty(places[-1], np.int64), np.empty(places[-1], np.int64)
    scores = np.empty(places[-1])
    for t in range(count):
        at = places[t]
        for size in range(sizes if places[t + 1] > at else 0):
            if table[size, t] > bars[t + size // 2]:
                firsts[at], lasts[at], scores[at] = t, t + size, table[size, t]
                at += 1
    return firsts, lasts, scores


@kernel
def _forward(
    starts: Ints, ends: Ints, scores: Floats, last: int, gap_odds: Floats
) -> tuple[Floats, float]:
    """For each start, the log weight of all labellings before it; and of all labellings."""
    ending, before = np.full(last + 1, -1e30), np.zeros(last + 1)
    recent = np.zeros(last + 1)  # `ending` over exp(scale), so that the gaps need no exponentials
    total, scale, index = 0.0, 0.0, 0
    for t in range(last + 1):
        if ending[t] > total - 30:
            total = _log_sum(total, ending[t])
            if total > scale + 200:
                recent[max(0, t - len(gap_odds)) : t] *= np.exp(scale - total)
                scale = total
            recent[t] = np.exp(ending[t] - scale)
        if index < len(starts) and starts[index] == t:
            rhythm = 0.0
            for gap in range(min(len(gap_odds), t + 1)):
                rhythm += gap_odds[gap] * recent[np.uint64(t - gap)]
            before[t] = total + np.log1p(rhythm * np.exp(scale - total))
            while index < len(starts) and starts[index] == t:
                ending[ends[index]] = _log_sum(ending[ends[index]], before[t] + scores[index])
                index += 1
    return before, total


@kernel
def _log_sum(one: float, other: float) -> float:
    high, low = max(one, other), min(one, other)
    return high if high - low > 30 else float(high + np.log1p(np.exp(low - high)))


@kernel
def support(edges: Floats, starts: Ints, ends: Ints, chances: Floats, step: int) -> Floats:
    """For regions sorted by start, the summed chances of the segments that agree with each.

    The columns are for those that overlap it by a quarter, and by half; that have its start, and
    its end; and then the mean start and end of those within a frame of it.
    """
    totals, first = np.zeros((len(edges), 6)), 0
    longest = (ends - starts).max() if len(starts) else 0
    for row in range(len(edges)):
        start, end, own, beside = edges[row, 0], edges[row, 1], totals[row], 1e-12
        while first < len(starts) and starts[first] < start - longest:
            first += 1
        for true in range(first, len(starts)):
            if starts[true] >= end:
                break
            common = min(end, ends[true]) - max(start, starts[true])
            either, chance = max(end, ends[true]) - min(start, starts[true]), chances[true]
            if 4 * common < either:
                continue
            # The true edge lies anywhere in its frame.
            tolerance = max(1 / step, (ends[true] - starts[true]) / 10) - 0.5 * (step > 1)
            early, late = abs(start - starts[true]), abs(end - ends[true])
            own[0] += chance
            own[1] += chance * (2 * common >= either)
            own[2] += chance * min(max(1 + tolerance - early, 0), 1)
            own[3] += chance * min(max(1 + tolerance - late, 0), 1)
            if max(early, late) <= 1:
                beside += chance
                own[4] += chance * starts[true]
                own[5] += chance * ends[true]
        own[4], own[5] = own[4] / beside, own[5] / beside
    return totals
