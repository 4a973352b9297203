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
    places = np.append(search.frames.to_samples(matches.track.edges).mean(axis=1), [-1, hints.samples])
    typical = max(float(np.median(model.gains.mean(axis=1))), 0.1)
    scores = np.append(np.clip(matches.scores / typical, 0, 1), [0, 0])
    order = np.argsort(places)
    return model.row_shares, places[order], scores[order]
