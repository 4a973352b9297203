"""Where marks and spans lie in relation to regions, and regions made from them alone."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, spread_evenly
from ..core.candidates import nearest_overlaps
from ..core.hints import MANY_MARKS, SHORTEST_EVENT, Hints
from ..core.signal import Signal

SEVERAL = 1.6  # instances a span, on average
INSETS = 0.05, 0.11, 0.28  # the shares of a span that may be slack on each side


def one_a_span(hints: Hints, found: int = 0) -> Hints | None:
    """The hints if each span holds one instance, which its middle then marks; None if it cannot."""
    too_many = max(found, hints.count or 0) >= SEVERAL * len(hints.spans)
    if len(hints.spans) < MANY_MARKS or hints.marks or {*hints.span_counts} - {None, 1} or too_many:
        return None
    width = float(np.median(np.diff(hints.spans)))
    length = max(SHORTEST_EVENT, int(width / 4)), max(SHORTEST_EVENT, int(width / 1.1))
    return replace(
        hints,
        marks=tuple(sorted({(start + end) // 2 for start, end in hints.spans})),
        length=hints.length or (None if hints.examples else length),
        one_a_span=True,
        marks_at=0.5,
    )


def mark_places(edges: Floats, hints: Hints) -> tuple[Floats, Floats]:
    """For each region, how many marks it holds, and how far along it the nearest one lies."""
    marks = np.array(hints.marks)
    held = np.diff(np.searchsorted(marks, edges))[:, 0]
    lengths = np.maximum(edges[:, 1] - edges[:, 0], 1)
    expected = edges[:, 0] + lengths * stated_place(hints)
    nearest = np.searchsorted((marks[1:] + marks[:-1]) / 2, expected)
    return held, ((marks[nearest] + 0.5 - edges[:, 0]) / lengths).clip(-1, 2)


def above_marks(signal: Signal, hints: Hints, length: float) -> float:
    """The share of the signal within half a length of the marks that is farther out than there."""
    around = spread_evenly(np.array(hints.marks), 24)[:, None] + np.arange(-16, 17) / 32 * length
    heights = (signal.values.take(np.rint(around).astype(int), axis=1, mode="clip") ** 2).sum(0)
    return float(np.mean(heights > heights[:, 16:17])) if len(signal.values) else 0.5


def stated_place(hints: Hints) -> float:
    return 0.5 if hints.marks_at is None or hints.marks_at == "peak" else hints.marks_at


def slacks(edges: Floats, hints: Hints) -> Floats:
    """Regions × 2: the share of its span that lies before each region, and after it."""
    spans = np.array(hints.spans, float)
    own = spans[nearest_overlaps(edges, spans)[0]]
    return np.asarray(((edges - own) * [1, -1] / np.diff(own)).clip(-0.5, 1))


def inset_spans(hints: Hints, before: float, after: float) -> Floats:
    spans = np.array(hints.spans, float)
    return np.asarray(spans + np.diff(spans) * [before, -after])


def windows(marks: Floats | tuple[int, ...], length: float, place: float) -> Floats:
    return np.asarray(np.array(marks)[:, None] + length * np.array([-place, 1 - place]))
