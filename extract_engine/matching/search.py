"""One search: the frames at one scale, and what is known about the event."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.hints import Hints
from .background import Background
from .frames import Frames
from .track import Track

CONTEXT = 0.18  # tuned: of the length, matched on each side, since what is there tells the edge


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
        return max(1, round(CONTEXT * self.typical))

    def straight_track(self, edges: Floats) -> Track:
        """Stretch each instance evenly over the states. `edges` is instances × 2, in frames."""
        states, context = max(2, round(self.typical)), self.context
        shares = (np.arange(-context, states + context) + 0.5) / states
        paths = (edges[:, :1] + shares * (edges[:, 1:] - edges[:, :1])).astype(np.int64)
        return Track(
            np.clip(paths, 0, self.frames.size - 1), float(context), float(context + states)
        )

    def evened_out(self, track: Track) -> Track:
        return track.evened_out(self.context, self.frames.size)
