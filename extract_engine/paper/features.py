"""The feature matrix Φ and its blur."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import convolve1d, maximum_filter1d

from ..core.arrays import Bools, Bytes, Floats, Interval
from ..core.kernels import kernel
from ..core.progress import Progress
from ..core.signal import Signal, average_down
from ..core.threads import map_in_order
from .shapes import MATCH_THRESHOLD, match_shapes, sample_shapes, shape_lengths

FULL = 255  # entries are stored as bytes, and this byte stands for 1
# Pooling columns widens the recovered bounds (mean F1@0.5 0.82 unpooled, 0.65 at 16 columns an
# instance), so it is kept for recordings whose matrix would otherwise fill the memory.
MAX_COLUMNS = 100_000
FEWEST_COLUMNS_PER_SHORTEST = 16
MAX_DENSITY = 0.5  # the paper's: a shape that is present most of the time says nothing
NO_SHAPE = np.zeros(0, np.float32)


@dataclass(frozen=True, eq=False)
class Row:
    channel: int  # its index in the recording, or its column among the caller's own features
    shape: Floats  # one value a step of the signal; empty if the row is not a shape


@dataclass(frozen=True, eq=False)
class FeatureMatrix:
    """Both matrices are columns × rows, so that a window is one block of memory."""

    present: Bytes  # the share of each column in which the feature is present
    blurred: Bytes
    rows: list[Row]
    row_means: Floats  # of the blurred rows: θ₀
    pool: int  # steps of the signal in a column
    step: int  # samples in a step of the signal

    @property
    def samples_per_column(self) -> int:
        return self.pool * self.step


Block = tuple[list[Row], Bytes, Bytes]  # some rows, present and blurred, as rows × columns


def shape_features(
    signal: Signal,
    length: Interval,
    rng: np.random.Generator,
    progress: Progress,
    threshold: float = MATCH_THRESHOLD,
    most_shapes: int | None = None,
) -> FeatureMatrix:
    """One row for each sampled shape and each category. `length` is in steps of the signal."""
    shortest, longest = length
    pool = _pool(shortest, signal.size)

    def find_shapes(task: tuple[tuple[int, int], np.random.Generator]) -> Block:
        (index, size), own_rng = task
        # Extending the ends lets long shapes be centred on every sample.
        margins = (size // 2, size - size // 2 - 1)
        channel = np.pad(signal.values[index], margins, mode="edge")
        missing = np.pad(signal.missing[index], margins, mode="edge")
        count = int(np.log2(len(channel)))  # the paper's
        shapes = sample_shapes(channel, missing, size, min(count, most_shapes or count), own_rng)
        present, useful = _pool_matches(match_shapes(channel, missing, shapes, threshold), pool)
        rows = [Row(signal.channels[index], shape) for shape in shapes[useful]]
        return rows, present[useful], blur(present[useful], shortest / pool)

    tasks = [(i, size) for i in range(len(signal.channels)) for size in shape_lengths(longest)]
    seeded = zip(tasks, rng.spawn(len(tasks)), strict=True)
    blocks = map_in_order(find_shapes, seeded, size=signal.values.size, progress=progress)
    blocks.append(_plain_block(signal.one_hot, signal.one_hot_channels, shortest))
    return _assemble(blocks, pool, signal.step)


def own_features(features: Floats, step: int, shortest: int) -> FeatureMatrix:
    """A caller's samples × features matrix, blurred like any other."""
    rows = average_down(features.T, step)
    block = _plain_block(rows, list(range(len(rows))), shortest)
    return _assemble([block], _pool(shortest, rows.shape[1]), step)


def blur(present: Bytes, width: float) -> Bytes:
    """Spread each row with a Hamming window, then scale each local peak back to 1."""
    taps = 2 * int(width / 2) + 1
    spread = convolve1d(present, np.hamming(taps), axis=1, output=np.float32, mode="constant")
    peaks = maximum_filter1d(spread, taps, axis=1, mode="constant")
    return np.asarray(spread * FULL / np.maximum(peaks, 1e-6) + 0.5, np.uint8)


def _pool(shortest: int, size: int) -> int:
    return max(1, min(-(-size // MAX_COLUMNS), shortest // FEWEST_COLUMNS_PER_SHORTEST))


def _plain_block(values: Floats, channels: list[int], shortest: int) -> Block:
    pool = _pool(shortest, values.shape[1])
    present = np.asarray(average_down(values, pool) * FULL + 0.5, np.uint8)
    density = present.mean(axis=1) / FULL
    useful = (density > 0) & (density <= MAX_DENSITY)
    rows = [Row(channels[index], NO_SHAPE) for index in np.flatnonzero(useful)]
    return rows, present[useful], blur(present[useful], shortest / pool)


def _assemble(blocks: list[Block], pool: int, step: int) -> FeatureMatrix:
    rows = [row for block in blocks for row in block[0]]
    present = np.empty((blocks[0][1].shape[1], len(rows)), np.uint8)
    blurred = np.empty_like(present)
    end = len(rows)
    while blocks:  # each block is freed once copied, so the matrix is never held twice
        block_rows, block_present, block_blurred = blocks.pop()
        place = slice(end - len(block_rows), end)
        present[:, place], blurred[:, place] = block_present.T, block_blurred.T
        end = place.start
    means = (blurred.mean(axis=0) / FULL).astype(np.float32)
    return FeatureMatrix(present, blurred, rows, means, pool, step)


@kernel
def _pool_matches(matches: Bools, pool: int) -> tuple[Bytes, Bools]:
    """Pool in time, and tell which shapes recur without being everywhere."""
    count, size = matches.shape
    present = np.zeros((count, -(-size // pool)), np.uint8)
    useful = np.zeros(count, np.bool_)
    for row in range(count):
        found = matches[row]
        places, total = int(found[0]), int(found[0])
        for t in range(1, size):
            places += found[t] & ~found[t - 1]
            total += found[t]
        useful[row] = places > 1 and total <= MAX_DENSITY * size
        if useful[row]:
            for t in range(size):
                if found[t]:
                    present[row, t // pool] += 1
            for column in range(present.shape[1]):
                present[row, column] = present[row, column] * np.float32(FULL / pool) + 0.5
    return present, useful
