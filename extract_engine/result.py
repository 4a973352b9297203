"""What `extract` returns."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats


@dataclass(frozen=True, order=True)
class Region:
    """One instance: samples `[start, end)`, counted from 0, with a confidence in [0, 1]."""

    start: int
    end: int
    confidence: float = 1.0


@dataclass(frozen=True, eq=False)
class Pattern:
    """What the instances have in common.

    Attributes:
        weights: rows × columns. The columns run evenly from an instance's start to its end. A
            weight is the log of how much likelier that row's feature is there than elsewhere.
        channels: for each row, the name of its channel.
        shapes: for each row, its shape as a mean-free stretch of the channel, one value a
            sample. It is empty for a category or a caller's own feature.
    """

    weights: Floats
    channels: list[str]
    shapes: list[Floats]


@dataclass(frozen=True, eq=False)
class Result:
    """The instances, sorted by start, and their pattern. Both are empty if nothing was found."""

    regions: list[Region]
    pattern: Pattern


def empty_pattern() -> Pattern:
    return Pattern(np.zeros((0, 0), np.float32), [], [])
