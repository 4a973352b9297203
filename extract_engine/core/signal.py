"""The recording as the search sees it: free of units and without holes."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from .arrays import Bools, Floats
from .kernels import kernel
from .mending import mend, quaternion_signs
from .progress import no_progress
from .recording import Recording
from .threads import map_in_order

LONGEST_BRIDGE = 8  # samples: a line across a gap this short hides no shape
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
    centres: Floats  # for each row of `values`, what leads back to the recording's units
    spreads: Floats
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

    def units(self, row: int) -> tuple[float, float]:
        """What 0 and a difference of 1 in this row were in the recording."""
        if row >= len(self.values):
            return 0, 1
        return float(self.centres[row]), float(self.spreads[row])

    def having(self, channels: list[int]) -> "Signal":
        """With just these numeric channels. One that does not vary here is all 0."""
        if channels == self.channels:
            return self
        rows = [self.channels.index(each) if each in self.channels else -1 for each in channels]
        blank = np.zeros((1, self.size), bool)
        return replace(
            self,
            values=np.vstack((self.values, blank))[rows],
            missing=np.vstack((self.missing, blank))[rows],
            channels=channels,
            centres=np.append(self.centres, 0)[rows],
            spreads=np.append(self.spreads, 1)[rows],
        )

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


def prepare_signal(
    recording: Recording, *, longest_bridge: int = LONGEST_BRIDGE, mended: bool = True
) -> Signal:
    """Gaps of up to `longest_bridge` samples are bridged by a line and count as data."""
    table = recording.values
    numeric = [index for index in range(table.shape[1]) if index not in recording.categories]
    values = np.empty((len(numeric), len(table)), np.float32)
    missing = np.zeros(values.shape, bool)

    centres, spreads = np.zeros((2, len(numeric)))
    signs = quaternion_signs(table, numeric) if mended else {}

    def fill(row: int) -> bool:
        column = np.array(table[:, numeric[row]], np.float64)
        if numeric[row] in signs:
            column *= signs[numeric[row]]
        if mended:
            mend(column)
        centres[row], spreads[row] = _standardise(column, values[row])
        varies = bool(spreads[row] > 0)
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
        values,
        missing,
        channels,
        one_hot.reshape(-1, len(table)),
        [index for index, _ in codes],
        centres[varying],
        spreads[varying],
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
def _standardise(column: Floats, standard: Floats) -> tuple[float, float]:
    """Write the channel with mean 0, variance 1 and NaN for what is not finite.

    Returns its mean and its spread, which is 0 if it is flat.
    """
    count, magnitude = 0, 0.0
    for value in column:
        count += np.isfinite(value)
        magnitude = max(magnitude, abs(value) if np.isfinite(value) else 0)
    if magnitude < SMALLEST:
        return 0.0, 0.0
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
    return mean * magnitude, spread * magnitude if spread > ROUNDING else 0.0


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
