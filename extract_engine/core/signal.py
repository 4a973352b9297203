"""The recording as the search sees it: free of units and without holes."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from .arrays import Bools, Floats
from .kernels import kernel
from .progress import no_progress
from .recording import Recording
from .threads import map_in_order

# Differences this small, relative to the values, are rounding in a constant channel.
ROUNDING = 1e-13
SMALLEST = 1e-300  # below this, a reciprocal overflows


@dataclass(frozen=True, eq=False)
class Signal:
    """Arrays are rows × time, and each time step stands for `step` samples."""

    values: Floats  # the numeric channels that vary, with mean 0 and variance 1
    missing: Bools  # where `values` bridges a gap too long to trust
    channels: list[int]  # for each row of `values`, its index in the recording
    one_hot: Floats  # for each category, the share of the step that it holds
    one_hot_channels: list[int]
    step: int = 1

    @property
    def size(self) -> int:
        return int(self.values.shape[1])

    @property
    def rows(self) -> list[Floats]:
        return [*self.values, *self.one_hot]

    @property
    def row_channels(self) -> list[int]:
        return self.channels + self.one_hot_channels

    def averaged(self, step: int) -> "Signal":
        if step == 1:
            return self
        return replace(
            self,
            values=average_down(self.values, step),
            missing=np.logical_or.reduceat(self.missing, np.arange(0, self.size, step), axis=1),
            one_hot=average_down(self.one_hot, step),
            step=self.step * step,
        )


def prepare_signal(recording: Recording, *, longest_bridge: int) -> Signal:
    """Gaps of up to `longest_bridge` samples are bridged by a line and count as data."""
    table = recording.values
    numeric = [index for index in range(table.shape[1]) if index not in recording.categories]
    values = np.empty((len(numeric), len(table)), np.float32)
    missing = np.zeros(values.shape, bool)

    def fill(row: int) -> bool:
        varies = _standardise(np.array(table[:, numeric[row]], np.float64), values[row])
        if varies:
            _bridge_gaps(values[row], missing[row], longest_bridge)
        return varies

    varying = map_in_order(fill, range(len(numeric)), size=table.size, progress=no_progress)
    if not all(varying):
        values, missing = values[varying], missing[varying]
    codes = [
        (index, code) for index, texts in recording.categories.items() for code in range(len(texts))
    ]
    one_hot = np.array([table[:, index] == code for index, code in codes], np.float32)
    channels = list(compress(numeric, varying))
    return Signal(
        values, missing, channels, one_hot.reshape(-1, len(table)), [index for index, _ in codes]
    )


def average_down(values: Floats | Bools, step: int) -> Floats:
    """The mean of each `step` values along the last axis; the last block may be shorter."""
    if step == 1:
        return values.astype(np.float32)
    starts = np.arange(0, values.shape[-1], step)
    sums = np.add.reduceat(values, starts, axis=-1, dtype=np.float64)
    return np.asarray(sums / np.diff(starts, append=values.shape[-1]), np.float32)


def runs(flags: Bools) -> np.ndarray:
    """The [start, end) of each run of True, as an array of pairs."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


@kernel
def _standardise(column: Floats, standard: Floats) -> bool:
    """Write the channel with mean 0, variance 1 and NaN for what is not finite, unless flat."""
    count, magnitude = 0, 0.0
    for value in column:
        count += np.isfinite(value)
        magnitude = max(magnitude, abs(value) if np.isfinite(value) else 0)
    if magnitude < SMALLEST:
        return False
    # Dividing by the largest magnitude first keeps the squares of huge values finite.
    total = squares = 0.0
    for t in range(len(column)):
        column[t] /= magnitude
        total += column[t] if np.isfinite(column[t]) else 0
    mean = total / count
    for value in column:
        squares += (value - mean) ** 2 if np.isfinite(value) else 0
    spread = np.sqrt(squares / count)
    for t in range(len(column)):
        standard[t] = (column[t] - mean) / spread if np.isfinite(column[t]) else np.nan
    return bool(spread > ROUNDING)


def _bridge_gaps(values: Floats, missing: Bools, longest_bridge: int) -> None:
    """Fill the gaps in place, and flag those that are longer than `longest_bridge`."""
    absent = np.isnan(values)
    if not absent.any():
        return
    known = np.flatnonzero(~absent)
    values[absent] = np.interp(np.flatnonzero(absent), known, values[known])
    # A channel that is sampled more slowly than the others has a gap after every value.
    longest_bridge = max(longest_bridge, 2 * int(np.median(np.diff(known))))
    gaps = runs(absent)
    for start, end in gaps[gaps[:, 1] - gaps[:, 0] > longest_bridge]:
        missing[start:end] = True
