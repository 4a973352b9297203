"""Part of a long recording, so that trying a short length costs no more than trying a long one."""

from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Ints, spread_evenly
from ..core.hints import Hints
from .frames import FRAMES_PER_EVENT
from .scales import Scales

MOST_FRAMES = 8192
SHRINKING = 4  # from one part to the next smaller
EVEN_PIECES, LIVELY_PIECES = 6, 2  # the liveliest are there for the sake of rare events


@dataclass(frozen=True, eq=False)
class Part:
    scales: Scales
    hints: Hints
    firsts: Ints | None = None  # where each piece starts in the whole; None if this is the whole
    share: float = 1  # of the whole

    def in_whole(self, edges: Floats) -> Floats:
        if self.firsts is None:
            return edges
        width = self.hints.samples // len(self.firsts)
        pieces = np.clip(edges.mean(axis=1) // width, 0, len(self.firsts) - 1).astype(np.int64)
        return np.asarray(edges + (self.firsts[pieces] - pieces * width)[:, None])


class Parts:
    def __init__(self, scales: Scales, hints: Hints) -> None:
        self.whole = Part(scales, hints)
        self._parts = {0: self.whole}

    def for_length(self, typical: float) -> Part:
        """The whole, if any hint speaks of a place."""
        hints = self.whole.hints
        frames = hints.samples / max(1, typical / FRAMES_PER_EVENT)
        placed = hints.has_weak_labels or hints.rejected or hints.reviewed or hints.count
        # Below twice the limit, a part would be too small to pay.
        level = 0 if placed else max(0, int(np.log(2 * frames / MOST_FRAMES) / np.log(SHRINKING)))
        if level not in self._parts:
            self._parts[level] = self._cut(SHRINKING**level * (EVEN_PIECES + LIVELY_PIECES))
        return self._parts[level]

    def _cut(self, count: int) -> Part:
        signal, hints = self.whole.scales.signal, self.whole.hints
        width = signal.size // count
        liveliness = sum(
            row[: count * width].reshape(count, width).var(axis=1) for row in signal.rows
        )
        even = spread_evenly(np.arange(count), EVEN_PIECES)
        lively = np.argsort(-np.asarray(liveliness), kind="stable")
        firsts = width * np.union1d(even, lively[~np.isin(lively, even)][:LIVELY_PIECES])
        kept = (firsts[:, None] + np.arange(width)).ravel()
        part = replace(
            signal,
            values=signal.values.take(kept, axis=1),
            missing=signal.missing.take(kept, axis=1),
            one_hot=signal.one_hot.take(kept, axis=1),
        )
        breaks = {
            *range(width, len(kept), width),
            *np.flatnonzero(np.isin(kept, hints.breaks)).tolist(),
        }
        return Part(
            Scales(part, local=self.whole.scales.local),
            Hints(len(kept), hints.length, breaks=tuple(sorted(breaks))),
            firsts,
            len(kept) / hints.samples,
        )
