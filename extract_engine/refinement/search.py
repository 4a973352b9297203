"""One search: the frames at one scale, and what is known about the event."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools
from ..hints import Hints
from .background import Background
from .frames import Frames


@dataclass(frozen=True, eq=False)
class Search:
    frames: Frames
    background: Background
    hints: Hints
    typical: float  # the expected length, in frames
    limits: tuple[float, float]  # of the event's mean length, in frames
    trusts_typical: bool  # whether the user gave the length, or it is one guess among several

    @cached_property
    def in_examples(self) -> Bools:
        inside = np.zeros(self.frames.size, bool)
        for start, end in self.frames.to_frames(np.array(self.hints.examples).reshape(-1, 2)):
            inside[round(start) : round(end)] = True
        return inside

    @property
    def context(self) -> int:
        return max(1, round(P.ctx * self.typical))
from .tuning import P
