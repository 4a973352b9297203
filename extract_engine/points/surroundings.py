"""What lies round a sample: each row's mean over stretches that widen with the distance."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.kernels import kernel
from ..core.progress import no_progress
from ..core.signal import Signal
from ..core.threads import map_in_order

BLOCK = 2048  # samples that are filtered together, to stay in the processor's cache
CHUNK = 64 * BLOCK
_SUMS: WeakKeyDictionary[Signal, Floats] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Surroundings:
    sums: Floats  # rows × (samples + 1), running
    edges: Ints  # of the stretches, in samples from the one in question

    def at(self, places: Ints) -> Floats:
        """Places × rows × stretches. Beyond the ends, a row keeps its last value."""
        return _read(self.sums, self.edges, np.asarray(places, np.int64))

    def filtered(self, weights: Floats) -> Floats:
        """For every sample, the sum of its surroundings times `weights` (rows × stretches)."""
        size = self.sums.shape[1] - 1
        taps = -np.diff(weights / np.diff(self.edges), prepend=0, append=0)

        def chunk(first: int) -> Floats:
            return _filter(self.sums, self.edges, taps, first, min(size, first + CHUNK))

        starts = range(0, size, CHUNK)
        return np.concatenate(map_in_order(chunk, starts, size=size, progress=no_progress))


def surroundings_of(signal: Signal, edges: Ints) -> Surroundings:
    return Surroundings(running_sums(signal), edges)


def running_sums(signal: Signal) -> Floats:
    if signal not in _SUMS:
        sums = np.zeros((len(signal.rows), signal.size + 1))
        for row, own in zip(signal.rows, sums, strict=True):
            np.cumsum(row, dtype=float, out=own[1:])
        _SUMS[signal] = sums
    return _SUMS[signal]


def widening_edges(reach: float, steps: int, nearest: float = 1) -> Ints:
    """The sample itself, and up to `steps` stretches on each side of it."""
    side = np.unique(np.rint(np.geomspace(max(1, nearest), max(1, reach), steps))).astype(np.int64)
    return np.concatenate((-side[::-1], [0, 1], side + 1))


@kernel
def sum_to(row: Floats, at: int) -> float:
    last = len(row) - 1
    if at < 0:
        return float(at * row[1])
    if at > last:
        return float(row[last] + (at - last) * (row[last] - row[last - 1]))
    return float(row[at])


@kernel
def _read(sums: Floats, edges: Ints, places: Ints) -> Floats:
    means = np.empty((len(places), len(sums), len(edges) - 1), np.float32)
    for row in range(len(sums)):
        own = sums[row]
        for index, at in enumerate(places):
            low = sum_to(own, at + edges[0])
            for j in range(len(edges) - 1):
                high = sum_to(own, at + edges[j + 1])
                means[index, row, j], low = (high - low) / (edges[j + 1] - edges[j]), high
    return means


@kernel
def _filter(sums: Floats, edges: Ints, taps: Floats, first: int, last: int) -> Floats:
    out = np.zeros(last - first)
    for start in range(first, last, BLOCK):
        part = out[start - first : start - first + BLOCK]
        for row in range(len(sums)):
            own = sums[row]
            for j in range(len(edges)):
                tap, at = taps[row, j], start + edges[j]
                if tap == 0:
                    continue
                if at >= 0 and at + len(part) <= len(own):
                    source = own[at : at + len(part)]
                    for t in range(len(part)):
                        part[t] += tap * source[t]
                else:
                    for t in range(len(part)):
                        part[t] += tap * sum_to(own, at + t)
    return out
