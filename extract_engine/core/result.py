"""What `extract` returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .arrays import Floats
from .clips import Clip
from .steps import Steps


@dataclass(frozen=True, order=True)
class Region:
    """One instance: samples `[start, end)`, counted from 0, with a confidence in [0, 1]."""

    start: int
    end: int
    confidence: float = 1.0


@dataclass(frozen=True, eq=False)
class Pattern:
    """What the instances have in common. Pass it to `extract` to find them in other recordings.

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
    _clips: tuple[Clip, ...] = field(default=(), repr=False)
    _steps: Steps = field(default=Steps(), repr=False)  # that made the clips' channels


@dataclass(frozen=True, eq=False)
class Result:
    """The instances, sorted by start, and their pattern. Both are empty if nothing was found.

    `needs_example` is true if the engine cannot tell the instances yet, and so proposes few.
    """

    regions: list[Region]
    _learn_pattern: Callable[[], Pattern] = field(repr=False)
    needs_example: bool = False

    @cached_property
    def pattern(self) -> Pattern:
        """Worked out when it is first read, since it can cost more than finding the regions."""
        return self._learn_pattern()


def empty_pattern() -> Pattern:
    return Pattern(np.zeros((0, 0), np.float32), [], [])
