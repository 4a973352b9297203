"""Frames: the recording at the scale of one event length, as a few views of each channel."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..discovery.signal import Signal
from ..runtime import Progress, kernel, map_in_order
from .tuning import P

KNOTS = 16  # quantiles that stand in for the ranks
SAMPLED_FRAMES = 2048  # enough to place the quantiles of a long recording
MARGIN = 24  # empty frames at each end, so that an instance there has room for its context


@dataclass(frozen=True, eq=False)
class Frames:
    """Arrays are features × frames. A feature is one view of one channel."""

    values: Floats  # mean 0 and variance 1
    known: Floats  # 1 where there is data, else 0
    origin: Ints  # each frame's number in the whole recording, counted from its first sample
    step: float  # samples in a frame

    @property
    def size(self) -> int:
        return len(self.origin)

    def take(self, kept: Ints) -> "Frames":
        return replace(
            self,
            values=self.values.take(kept, axis=1),
            known=self.known.take(kept, axis=1),
            origin=self.origin[kept],
        )

    def to_samples(self, positions: Floats) -> Floats:
        index = positions.astype(np.int64)
        return np.asarray((self.origin.take(index, mode="clip") + positions - index) * self.step)

    def to_frames(self, samples: Floats) -> Floats:
        return np.asarray(np.interp(samples / self.step, self.origin, np.arange(self.size)))


def step_for(length: float) -> float:
    """Steps lie on a fixed ladder, so that frames can be reused after a correction."""
    return float(2 ** max(0, round(4 * np.log2(length / P.S)) / 4))


def view_ids():
    return np.array([i for i, v in enumerate("lsrad") if getattr(P, "w" + v) > 0])


def make_frames(signal: Signal, step: float, progress: Progress) -> Frames:
    rows = signal.rows
    count = max(1, round(signal.size / step))
    ids = view_ids()
    VIEWS = len(ids)
    values = np.zeros((len(rows) * VIEWS, count + 2 * MARGIN), np.float32)
    known = np.zeros_like(values)
    # Roughness is noisy when a frame holds few samples, so it is then smoothed over more frames.
    spread = P.rs / np.sqrt(step)
    taps = np.exp(-0.5 * (np.arange(-ceil(2 * spread), ceil(2 * spread) + 1) / spread) ** 2)
    taps = (taps / taps.sum()).astype(np.float32)

    def fill(index: int) -> None:
        place = slice(index * VIEWS, (index + 1) * VIEWS), slice(MARGIN, MARGIN + count)
        present = np.ones(count, bool)
        if index < len(signal.missing) and signal.missing[index].any():
            present = frame_means(signal.missing[index].astype(np.float32), step, count) < 0.5
        values[place] = _views(rows[index], present, step, taps, ids, P.rfl, P.ks, P.ramp, P.lsm)
        known[place] = present

    map_in_order(fill, range(len(rows)), size=signal.values.size, progress=progress)
    return Frames(values, known, np.arange(-MARGIN, count + MARGIN), step)


@kernel
def _views(channel, present, step, taps, ids, rfl, ks, ramp, lsm):
    count = len(present)
    bends = np.zeros(len(channel), np.float32)
    for t in range(1, len(channel) - 1):
        bends[t] = abs(channel[t - 1] - channel[t] + channel[t + 1] - channel[t])
    raw = frame_means(channel, step, count)
    level = smooth(raw, np.array([lsm, 1 - 2 * lsm, lsm], np.float32))
    slope = smooth(level, np.array([-1, 0, 1], np.float32))
    views = np.zeros((len(ids), count), np.float32)
    for row, view in enumerate(ids):
        if view == 0:
            views[row] = _spread_out(level, present, ks, ramp)
        elif view == 1:
            views[row] = _spread_out(slope, present, ks, ramp)
        elif view == 2:
            rough = smooth(frame_means(bends, step, count), taps)
            views[row] = _standard(np.log(rough + np.float32(rfl * rough.mean() + 1e-9)), present)
        elif view == 3:
            rough = smooth(np.abs(smooth(raw, np.array([0, -1, 1], np.float32))), np.array([1,2,3,3,3,2,1], np.float32))
            views[row] = _standard(np.log(rough + np.float32(rfl * rough.mean() + 1e-9)), present)
        else:
            t = np.hanning(33).astype(np.float32)
            views[row] = _spread_out(level - smooth(level, t / t.sum()), present, ks, ramp)
    return views


@kernel
def frame_means(values: Floats, step: float, count: int) -> Floats:
    """The mean over each frame. A sample on the border is shared by the frames beside it."""
    means = np.empty(count, np.float32)
    for frame in range(count):
        start, end = frame * step, min((frame + 1) * step, len(values))
        first, last = int(start), min(int(end), len(values) - 1)
        total = values[last] * (end - last) - values[first] * (start - first)
        for t in range(first, last):
            total += values[t]
        means[frame] = total / (end - start)
    return means


@kernel
def smooth(values: Floats, taps: Floats) -> Floats:
    reach, size = len(taps) // 2, len(values)
    padded = np.empty(size + 2 * reach, np.float32)
    padded[:reach], padded[reach + size :] = values[0], values[-1]
    for t in range(size):
        padded[reach + t] = values[t]
    smoothed = np.zeros(size, np.float32)
    for index, tap in enumerate(taps):
        part = padded[index:]
        for t in range(size):
            smoothed[t] += tap * part[t]
    return smoothed


@kernel
def _spread_out(values: Floats, present: Bools, ks, ramp) -> Floats:
    """Half value and half rank: ranks show faint detail, and values keep rare peaks apart."""
    standard = _standard(values, present)
    sampled = standard[present][:: max(1, present.sum() // SAMPLED_FRAMES) | 1]
    if len(sampled) < 2:
        return standard
    sampled = np.sort(sampled)
    blended = standard.copy()
    height = np.float32(ks * np.sqrt(12) / KNOTS)
    for knot in range(KNOTS):
        low = sampled[knot * (len(sampled) - 1) // KNOTS]
        high = sampled[(knot + 1) * (len(sampled) - 1) // KNOTS]
        # Ranks would blow the noise of a nearly flat stretch up into shapes.
        gain = np.float32(height / max(high - low, ramp))
        middle, half = np.float32((low + high) / 2), height / np.float32(2)
        for t in range(len(standard)):
            blended[t] += min(max((standard[t] - middle) * gain, -half), half)
    return _standard(blended, present)


@kernel
def _standard(values: Floats, present: Bools) -> Floats:
    count = total = squares = 0.0
    for t in range(len(values)):
        value = np.float64(values[t]) * present[t]
        count += present[t]
        total += value
        squares += value * value
    mean = total / max(count, 1)
    spread = np.sqrt(max(squares / max(count, 1) - mean * mean, 0))
    # What varies less than this is rounding, such as the slope of a ramp.
    scale = np.float32(1 / spread if spread > 1e-5 else 0)
    return (values - np.float32(mean)) * scale * present.astype(np.float32)
