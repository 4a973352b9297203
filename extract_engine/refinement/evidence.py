"""What the search sees in a given set of instances."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Interval
from ..hints import Hints
from .alignment import find_matches
from .examples import aligned_model
from .scales import Scales


def weigh_evidence(scales: Scales, instances: Sequence[Interval]) -> tuple[Floats, Floats, Floats]:
    """Each signal row's share of the evidence; and places with their match scores, from 0 to 1."""
    if not scales.signal.rows:
        return np.zeros(0), np.zeros(1), np.zeros(1)
    hints = Hints(scales.signal.size, examples=tuple(instances))
    search = scales.search(hints, hints.example_length)
    model = aligned_model(search)
    matches = find_matches(search.frames, model)
    track, frames = model.track, search.frames
    # The profile is known by a match's last frame, and is shown at the match's middle.
    places = (
        frames.origin + 1 - track.paths.shape[1] + (track.start + track.end) / 2
    ) * frames.step
    typical = max(float(np.median(model.gains.mean(axis=1))), 0.1)
    return model.row_shares, places, np.clip(matches.profile / typical, 0, 1)
