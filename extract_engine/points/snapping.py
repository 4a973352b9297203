"""Move a point to the nearest landmark of one channel."""

from typing import Literal

import numpy as np

from ..core.arrays import Floats

Landmark = Literal["peak", "trough", "onset"]


def snap(values: Floats, at: int, reach: int, to: Landmark) -> int:
    """The landmark within `reach` samples of `at`, or `at` itself if the channel has none there.

    `values` is one whole channel. An onset is the last sample before the largest change.
    """
    first = max(0, at - reach)
    near = np.array(values[first : at + reach + 1], float)
    known = np.flatnonzero(np.isfinite(near))
    if len(known) < 3 or np.ptp(near[known]) == 0:
        return at
    near = near[known]
    if to == "onset":
        return first + int(known[_onset(near)])
    heights = near if to == "peak" else -near
    # The window's edge is no peak, however high the slope has risen there.
    tops = 1 + np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:]))
    if not len(tops):
        return at
    highest = first + known[tops[heights[tops] == heights[tops].max()]]
    return int(highest[np.abs(highest - at).argmin()])


def _onset(values: Floats) -> int:
    """Where the values part best into a quiet stretch and a livelier one (Maeda's picker).

    Only the stretch up to the farthest swing counts, or the end of a pulse would do as well.
    """
    values = values[: max(3, np.abs(values - values[0]).argmax() + 2)]
    sizes = np.arange(1, len(values))
    sums, squares = np.cumsum(values - values[0]), np.cumsum((values - values[0]) ** 2)
    level = sums[:-1] / sizes
    before = squares[:-1] / sizes - level**2
    rest = len(values) - sizes
    after = (squares[-1] - squares[:-1] - 2 * level * (sums[-1] - sums[:-1])) / rest + level**2
    floor = max(float(np.median(np.diff(values) ** 2)) / 10, 1e-6 * float(np.var(values)))
    return int(np.argmin(sizes * np.log(before + floor) + rest * np.log(after + floor)))
