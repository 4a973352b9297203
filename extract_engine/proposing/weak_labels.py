"""Where marks and spans lie in relation to regions, and regions made from them alone."""

import numpy as np

from ..core.arrays import Floats
from ..core.candidates import nearest_overlaps
from ..core.hints import Hints

# Where a mark lies, as a share of its instance's length, by what the annotator says of it.
PLACES = {"start": 0.12, "middle": 0.5, "end": 0.88}


def points_of(hints: Hints) -> Floats:
    """The marks, or else the middles of the spans, in order."""
    return np.sort(np.array(hints.marks or [sum(span) / 2 for span in hints.spans], float))


def point_places(edges: Floats, points: Floats) -> tuple[Floats, Floats]:
    """For each region, how many points it holds, and how far along it the nearest one lies."""
    held = np.diff(np.searchsorted(points, edges))[:, 0]
    nearest = np.searchsorted((points[1:] + points[:-1]) / 2, edges.mean(axis=1))
    places = (points[nearest] + 0.5 - edges[:, 0]) / np.maximum(edges[:, 1] - edges[:, 0], 1)
    return held, places.clip(-1, 2)


def stated_place(hints: Hints) -> float | None:
    """Where the marks lie, as the examples show or else as the annotator says."""
    if hints.marks and hints.examples:
        held, places = point_places(np.array(hints.examples, float), points_of(hints))
        if held.any() and (hints.marks_at not in PLACES or np.sum(held > 0) > 2):
            return float(places[held > 0].mean())
    return PLACES.get(hints.marks_at or "")


def slacks(edges: Floats, hints: Hints) -> Floats:
    """Regions × 2: the share of its span that lies before each region, and after it."""
    spans = np.array(hints.spans, float)
    own = spans[nearest_overlaps(edges, spans)[0]]
    return np.asarray(((edges - own) * [1, -1] / np.diff(own)).clip(-0.5, 1))


def inset_spans(hints: Hints, before: float, after: float) -> Floats:
    spans = np.array(hints.spans, float)
    return np.asarray(spans + np.diff(spans) * [before, -after])


def windows(points: Floats, lengths: Floats | float, place: float) -> Floats:
    return np.column_stack((points - place * lengths, points + (1 - place) * lengths))


def cycles(points: Floats, place: float) -> Floats:
    """Windows that each reach to the next, unless that is far off."""
    steps = np.diff(points)
    usual = np.median(steps)
    steps = np.r_[usual, np.where(steps < 1.6 * usual, steps, usual), usual]
    return np.column_stack((points - place * steps[:-1], points + (1 - place) * steps[1:]))
