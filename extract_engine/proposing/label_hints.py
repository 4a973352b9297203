"""From labels to the engine's hints, and from its proposals back to labels."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Interval
from ..core.hints import Hints, check_hints
from ..core.labels import DEFAULT_LABEL, Band, Label
from ..core.result import Region


def hints_by_label(
    labels: Iterable[Label],
    samples: int,
    *,
    length: Interval | None = None,
    count: int | None = None,
    band: Band | None = None,
) -> dict[str, Hints]:
    """What the labels say about each event. Earlier proposals say nothing.

    Unless `band` is given, an event's band takes in those of its examples and weak labels.
    """
    groups = _by_name(labels) or {DEFAULT_LABEL: []}
    return {name: _hints(own, samples, length, count, band) for name, own in groups.items()}


def instance_labels(name: str, regions: Iterable[Region], hints: Hints) -> list[Label]:
    """The engine's regions as labels: accepted if they were examples, else proposed."""
    examples = set(hints.examples)
    return [
        Label(
            name,
            region.start,
            region.end,
            "accepted" if (region.start, region.end) in examples else "proposed",
            round(float(region.confidence), 4),
            band=hints.band,
        )
        for region in regions
    ]


def empty_weak_labels(labels: Iterable[Label]) -> list[Label]:
    """The marks that lie in no instance of their label, and the spans that hold none."""
    empty = []
    for own in _by_name(labels).values():
        starts = np.array([label.start for label in own if label.is_instance])
        ends = np.array([label.end for label in own if label.is_instance])
        for weak in (label for label in own if label.status == "weak"):
            end = max(weak.end, weak.start + 1)
            shared = np.minimum(ends, end) - np.maximum(starts, weak.start)
            # A neighbour that only reaches into a span is not its instance.
            if not np.any(2 * shared >= np.minimum(ends - starts, end - weak.start)):
                empty.append(weak)
    return empty


def _by_name(labels: Iterable[Label]) -> dict[str, list[Label]]:
    groups = defaultdict(list)
    for label in labels:
        groups[label.label].append(label)
    return groups


def _hints(
    labels: Sequence[Label],
    samples: int,
    length: Interval | None,
    count: int | None,
    band: Band | None,
) -> Hints:
    spans = [label for label in labels if label.status == "weak" and not label.is_mark]
    bands = [own.band for own in labels if own.band and own.status in ("accepted", "weak")]
    if bands and band is None:
        band = min(low for low, _ in bands), max(high for _, high in bands)
    hints = check_hints(
        samples,
        length=length,
        examples=[label for label in labels if label.status == "accepted"],
        rejected=[label for label in labels if label.status == "rejected"],
        spans=spans,
        marks=[label.start for label in labels if label.is_mark],
        count=count,
        reviewed=[label for label in labels if label.status == "reviewed"],
        band=band,
    )
    counts = {(span.start, span.end): span.count for span in spans if span.count}
    return replace(hints, span_counts=tuple(map(counts.get, hints.spans))) if counts else hints
