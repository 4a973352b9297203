"""The recording as the search sees it: free of units, without holes, and averaged down."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..recording import Recording

# Differences this small, relative to the values, are rounding in a constant channel.
ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Signal:
    """Arrays are rows × time, and each time step stands for `step` samples."""

    values: Floats  # the numeric channels that vary, with mean 0 and variance 1
    missing: Bools  # where `values` bridges a gap too long to trust
    channels: list[int]  # for each row of `values`, its index in the recording
    one_hot: Floats  # for each category, the share of the step that it holds
    one_hot_channels: list[int]
    step: int

    @property
    def size(self) -> int:
        return int(self.values.shape[1])


def prepare_signal(recording: Recording, *, step: int, longest_bridge: int) -> Signal:
    """Gaps of up to `longest_bridge` samples are bridged by a line and count as data."""
    size = -(-len(recording.values) // step)
    values, missing, channels, one_hot, one_hot_channels = [], [], [], [], []
    for index, column in enumerate(recording.values.T):
        if index in recording.categories:
            for code in range(len(recording.categories[index])):
                one_hot.append(average_down(column == code, step))
                one_hot_channels.append(index)
        elif (standard := _standardise(column)) is not None:
            gaps = _bridge_gaps(standard, longest_bridge)
            values.append(average_down(standard, step))
            missing.append(average_down(gaps, step) > 0)
            channels.append(index)
    return Signal(
        np.array(values, np.float32).reshape(-1, size),
        np.array(missing, bool).reshape(-1, size),
        channels,
        np.array(one_hot, np.float32).reshape(-1, size),
        one_hot_channels,
        step,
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


def _standardise(column: Floats) -> Floats | None:
    """The channel with mean 0, variance 1 and NaN for what is not finite; None if it is flat."""
    values = column.astype(np.float64)
    present = np.isfinite(values)
    known = values if present.all() else values[present]
    if known.size == 0:
        return None
    # Dividing by the largest magnitude first keeps the squares of huge values finite.
    magnitude = max(-known.min(), known.max())
    if magnitude == 0:
        return None
    known = known / magnitude
    spread = known.std()
    if spread <= ROUNDING:
        return None
    values[present] = (known - known.mean()) / spread
    values[~present] = np.nan
    return values


def _bridge_gaps(values: Floats, longest_bridge: int) -> Bools:
    """Fill the gaps in place, and return where they were longer than `longest_bridge`."""
    absent = np.isnan(values)
    long_gaps = np.zeros(len(values), bool)
    if absent.any():
        values[absent] = np.interp(np.flatnonzero(absent), np.flatnonzero(~absent), values[~absent])
        gaps = runs(absent)
        for start, end in gaps[gaps[:, 1] - gaps[:, 0] > longest_bridge]:
            long_gaps[start:end] = True
    return long_gaps
