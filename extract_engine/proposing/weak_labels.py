"""What marks and spans say beyond where the instances may be."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.candidates import Candidates, nearest_overlaps
from ..core.hints import MANY_MARKS, SHORTEST_EVENT, Hints, merged
from ..matching.marks import MARK_SPREAD
from ..matching.matched import Matched
from ..matching.regions import CYCLE_FILL_AS_GIVEN, close_cycles

SPAN_LENGTHS = 1.1, 4  # a span round one instance is between so many times as long as it
USUAL_SPAN = 2  # as many times, when nothing tells
SEVERAL = 1.6  # instances a span, on average
GAPS = 0.1, 0.4  # instances that hardly stand out must be twice as many
FILLS, STRENGTHS = (0.25, 0.45), (1.6, 0.8)  # several must be so strong, against one a span
LEAST_SLACK = 0.09  # of the most


def one_a_span(hints: Hints) -> Hints | None:
    """The hints if each span holds one instance, which its middle then marks; None if it cannot."""
    counts = {*hints.span_counts} - {None}
    too_many = hints.count and hints.count >= SEVERAL * len(hints.spans)
    if len(hints.spans) < MANY_MARKS or hints.marks or counts - {1} or too_many:
        return None
    width = float(np.median(np.diff(hints.spans)))
    lengths = (max(SHORTEST_EVENT, int(width / times)) for times in SPAN_LENGTHS[::-1])
    return replace(
        hints,
        marks=tuple(sorted({(start + end) // 2 for start, end in hints.spans})),
        length=hints.length or (None if hints.examples else (next(lengths), next(lengths))),
        one_a_span=True,
    )


def middles_of_spans(hints: Hints) -> Floats:
    spans = np.array(hints.spans)
    return np.asarray(spans.mean(axis=1)[:, None] + np.diff(spans) / USUAL_SPAN * [-0.5, 0.5])


def passed_over(edges: Floats | Ints, hints: Hints) -> Bools:
    """Which of these the annotator left unmarked, on the way from one mark to another."""
    before, up_to = np.searchsorted(hints.marks, edges.T)
    between = (before == up_to) & (up_to > 0) & (before < len(hints.marks))
    return np.asarray(between & hints.has_many_marks)


def hold_several(hints: Hints, freely: Matched, singly: Matched) -> bool:
    """Whether the spans are better read as each holding several instances than as holding one."""
    count = freely.candidates.count + len(hints.examples)
    # A few short strokes of one gesture repeat well too, but leave most of its span empty.
    fill = np.diff(freely.candidates.instances).sum() / np.diff(merged(hints.spans)).sum()
    bar = singly.strength * np.interp(fill, FILLS, STRENGTHS) if singly is not freely else 0
    several = np.interp(freely.gap, GAPS, (2 * SEVERAL, SEVERAL))
    return bool(count >= several * len(hints.spans) and freely.strength >= max(1, bar))


def fitted_to_weak_labels(found: Candidates, hints: Hints) -> Candidates:
    """No signal tells where a cycle begins, but many weak labels together do."""
    if hints.examples or not hints.has_many_marks or found.count < MANY_MARKS:
        return found
    labels = np.array(hints.spans if hints.one_a_span else [(mark, mark) for mark in hints.marks])
    nearest = found.instances[nearest_overlaps(labels, found.instances)[0]]
    offsets = (labels - nearest) / np.maximum(np.diff(nearest), 1)
    offsets = offsets[np.abs(offsets.mean(axis=1)) < 0.75]
    if len(offsets) < MANY_MARKS:
        return found
    if hints.one_a_span:
        inwards = np.array([_inwards(-offsets[:, 0]), _inwards(offsets[:, 1])])
        # A few instances that were matched badly look like very tight spans.
        room = max(0, 1 - np.median(np.diff(labels)) / USUAL_SPAN / np.median(np.diff(nearest)))
        shifts = (inwards - max(0, inwards.sum() - room) / 2) * [1, -1]
    else:
        shifts = np.full(2, _beyond_chance(offsets.mean(), MARK_SPREAD / np.sqrt(len(offsets))))
    edges = found.edges + shifts.clip(-0.4, 0.4) * np.diff(found.edges)
    close_cycles(edges[: found.count], CYCLE_FILL_AS_GIVEN)
    return replace(found, edges=edges)


def _inwards(slacks: Floats) -> float:
    """How far an edge should move inwards, from how far outside it each span's edge lies.

    The slack ranges down to nearly nothing, so the edge is just inside the tightest spans. But the
    less the slack varies, the likelier it is a margin that was left on purpose.
    """
    count, tightest = len(slacks), np.sort(slacks)[:2].mean()
    reach = 2 * (slacks.mean() - tightest) * (count + 1) / (count - 2)
    shift = reach * (1.5 / (count + 1) + LEAST_SLACK) - tightest
    return max(_beyond_chance(shift, 1.2 * reach / count + 0.02), -reach / 4)


def _beyond_chance(estimate: float, error: float) -> float:
    return estimate * max(0, 1 - 4 * (error / max(abs(estimate), 1e-9)) ** 2)
