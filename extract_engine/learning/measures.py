"""What the classifier can look at: levels, speeds and band energies, frame by frame."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints, spread_evenly
from ..core.kernels import kernel
from ..core.progress import no_progress
from ..core.signal import Signal
from ..core.threads import map_in_order
from .bands import band_centres, band_energies

FRAMES_PER_EVENT = 20  # 30 is no more accurate
MARGIN = 128  # mirrored frames at each end, which is as far as a probe may reach
UNIT = 256  # whole numbers to a standard deviation
SAMPLED_FRAMES = 4096  # enough for a median, a mean or a spread
MOST_BANDS, BANDS_IN_ALL = 10, 48  # of a channel, and of all channels
MOST_VALUES = 100_000_000  # a long recording gets fewer bands, to stay near this

Kind = Literal["level", "speed", "slope", "energy", "energy share"]


class Measure(NamedTuple):
    kind: Kind
    row: int | None  # of the signal; None for all rows together
    weight: float  # how often it is tried, relative to the others
    band: tuple[float, float] | None = None  # in cycles a sample


@dataclass(frozen=True, eq=False)
class Measures:
    """Each is standardised within its recording, which carries it across people and gains.

    They are kept as running sums, so that the mean over any stretch takes two look-ups. The sums
    are whole numbers that wrap around, and so lose nothing however long the recording is.
    """

    sums: Ints  # measures × (MARGIN + frames + MARGIN + 1)
    about: list[Measure]
    centres: Floats  # these two lead back to the recording's own units
    spreads: Floats
    step: int  # samples in a frame
    bands: Floats

    @property
    def size(self) -> int:
        return int(self.sums.shape[1] - 2 * MARGIN - 1)

    def values(self, index: int) -> Floats:
        return np.diff(self.sums[index, MARGIN:-MARGIN]).astype(np.float32) / UNIT


def step_for(length: float) -> int:
    """Steps lie on a fixed ladder, so that measures can be reused after a correction."""
    return max(1, round(2 ** (round(2 * np.log2(length / FRAMES_PER_EVENT)) / 2)))


def bands_for(signal: Signal, step: int) -> Floats:
    rows = len(signal.rows)
    affordable = MOST_VALUES * step // (rows * signal.size) // 2
    lowest = 2 / (FRAMES_PER_EVENT * step)  # slower waves show in the level
    return band_centres(lowest, min(MOST_BANDS, BANDS_IN_ALL // rows, affordable))


def make_measures(
    signal: Signal,
    step: int,
    bands: Floats,
    typical: int | None = None,
    like: Measures | None = None,
) -> Measures:
    """They are standardised over the first `typical` samples, or if that is 0, as `like` is."""
    rows, frames = signal.rows, -(-signal.size // step)
    own = [_row_measures(row, len(rows), bands) for row in range(len(rows))]
    about = [each for row in own for each in row] + _joint_measures(len(rows), bands)
    sums = np.empty((len(about), frames + 2 * MARGIN + 1), np.int32)
    centres, spreads = np.zeros((2, len(about)))
    sampled = spread_evenly(np.arange(-(-(typical or signal.size) // step)), SAMPLED_FRAMES)

    def store(first: int, values: Floats, scales: Floats, offsets: Floats, known: Ints) -> None:
        """`values` × `scales` + `offsets` is in the recording's units."""
        place, part = slice(first, first + len(values)), values[:, known].astype(float)
        centres[place] = part.mean(axis=1) * scales + offsets
        spreads[place] = np.maximum(part.std(axis=1), 1e-4) * scales
        if like is not None and typical == 0:
            centres[place], spreads[place] = like.centres[place], like.spreads[place]
        _accumulate(
            values, (centres[place] - offsets) / scales, spreads[place] / scales, sums[place]
        )

    def fill(row: int) -> Floats:
        level, speed = _level_and_speed(rows[row], step)
        slope = np.gradient(level) ** 2 if frames > 1 else speed
        raw = np.vstack((level, speed, slope, band_energies(rows[row], bands, step)))
        absent = np.zeros(frames, bool)
        if row < len(signal.missing) and signal.missing[row].any():
            absent = signal.missing[row, ::step]
        known = sampled if absent[sampled].all() else sampled[~absent[sampled]]
        logs = _logs(raw[1:], known)
        shares = logs[2:] - logs[2:].mean(axis=0)
        values = np.vstack((level, logs, shares[: len(own[row]) - len(raw)]))
        values[:, absent] = values[:, known].mean(axis=1, keepdims=True)
        centre, spread = signal.units(row)
        scales, offsets = np.ones(len(values)), np.zeros(len(values))
        scales[0], offsets[0], offsets[1 : len(raw)] = spread, centre, 2 * np.log(spread)
        store(row * len(values), values, scales, offsets, known)
        return raw

    # Over all rows, speeds count both as if the units were one, as of x and y, and as if not.
    units = np.array([signal.units(row) for row in range(len(rows))])
    largest = units[:, 1].max()
    alike, apart = np.zeros((3, frames), np.float32), np.zeros((2 + len(bands), frames), np.float32)
    for batch in np.array_split(np.arange(len(rows)), -(-len(rows) // 4)):
        raws = map_in_order(fill, batch.tolist(), size=signal.values.size, progress=no_progress)
        for raw, share in zip(raws, (units[batch, 1] / largest).tolist(), strict=True):
            alike += raw[:3] * np.array([[share], [share**2], [share**2]], np.float32)
            apart += raw[1:]
    if len(rows) > 1:
        values = np.vstack((alike[0], _logs(alike[1:], sampled), _logs(apart, sampled)))
        scales, offsets = np.ones(len(values)), np.zeros(len(values))
        scales[0], offsets[0], offsets[1:3] = largest, units[:, 0].sum(), 2 * np.log(largest)
        store(len(about) - len(values), values, scales, offsets, sampled)
    return Measures(sums, about, centres, spreads, step, bands)


def _row_measures(row: int, rows: int, bands: Floats) -> list[Measure]:
    """With few channels there is room for more of the spectrum."""
    plain = [Measure("level", row, 3), Measure("speed", row, 1), Measure("slope", row, 1)]
    if rows > 3:
        return plain + _banded("energy", row, 0.5, bands)
    return plain + _banded("energy", row, 1, bands) + _banded("energy share", row, 0.5, bands)


def _joint_measures(rows: int, bands: Floats) -> list[Measure]:
    if rows == 1:
        return []
    kinds: list[Kind] = ["level", "speed", "slope", "speed", "slope"]
    weight = float(np.sqrt(rows))
    return [Measure(kind, None, weight) for kind in kinds] + _banded("energy", None, weight, bands)


def _banded(kind: Kind, row: int | None, weight: float, bands: Floats) -> list[Measure]:
    half = np.sqrt(bands[0] / bands[1])
    return [Measure(kind, row, weight, (each / half, min(each * half, 0.5))) for each in bands]


def _logs(energies: Floats, sampled: Ints) -> Floats:
    """With a floor far below the usual value, so that a flat stretch has a logarithm."""
    part = np.sort(energies[:, sampled], axis=1)
    floors = 0.02 * part[:, len(sampled) // 2] + 1e-6 * part.mean(axis=1) + 1e-12
    return np.asarray(np.log(energies + floors[:, None].astype(np.float32)))


@kernel
def _level_and_speed(values: Floats, step: int) -> tuple[Floats, Floats]:
    """For each frame, the mean and the mean squared change from sample to sample."""
    frames = -(-len(values) // step)
    level, speed, last = np.empty(frames, np.float32), np.empty(frames, np.float32), values[0]
    for frame in range(frames):
        part, total, squares = values[frame * step : (frame + 1) * step], 0.0, 0.0
        for value in part:
            total, squares, last = total + value, squares + (value - last) ** 2, value
        level[frame], speed[frame] = total / len(part), squares / len(part)
    return level, speed


@kernel
def _accumulate(values: Floats, centres: Floats, spreads: Floats, sums: Ints) -> None:
    frames, limit = values.shape[1], np.float32(1000 * UNIT)
    whole = np.empty(frames + 2 * MARGIN, np.int32)
    for index in range(len(values)):
        row, inner = values[index], whole[MARGIN:]
        centre, scale = np.float32(centres[index]), np.float32(UNIT / spreads[index])
        for t in range(frames):
            inner[t] = np.int32(np.rint(min(max((row[t] - centre) * scale, -limit), limit)))
        for t in range(MARGIN):
            whole[MARGIN - 1 - t] = inner[min(t, frames - 1)]
            inner[frames + t] = inner[max(frames - 1 - t, 0)]
        own, total = sums[index], np.int32(0)
        for t in range(len(whole)):
            own[t] = total
            total = np.int32(total + whole[t])
        own[len(whole)] = total
