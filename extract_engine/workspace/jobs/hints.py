"""Stored regions as the engine's hints."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from ...core.arrays import Interval
from ...core.hints import Hints
from ...core.labels import Band
from ...proposing.label_hints import hints_by_label
from ...storage.catalog import Entry
from ...storage.regions import StoredRegion, bounds, by_label

TEACHING = ("accepted", "rejected", "weak", "reviewed")


def gather_hints(
    entry: Entry, labels: Sequence[int], regions: Iterable[StoredRegion], lent: Container[int] = ()
) -> dict[int, Hints]:
    """For each label that has examples, here or `lent`, or weak labels, or was asked for.

    If there is none, the first label is guessed at.
    """
    decided = by_label(region for region in regions if region.status in TEACHING)
    wanted = [
        label
        for label in labels
        if label in lent
        or entry.settings.of(label).asked
        or any(region.status in ("accepted", "weak") for region in decided[label])
    ]
    hints = {}
    for label in wanted or labels[:1]:
        own, settings = decided[label], entry.settings.of(label)
        length = settings.length if _suits(settings.length, own) else None
        hints[label] = label_hints(entry.samples, own, length, settings.count, settings.band)
    return hints


def label_hints(
    samples: int,
    regions: Sequence[StoredRegion],
    length: Interval | None = None,
    count: int | None = None,
    band: Band | None = None,
) -> Hints:
    """From one label's regions. Of several pins, which release 1 allowed, the first counts."""
    labels = [region.as_label("") for region in regions if region.status in TEACHING]
    (hints,) = hints_by_label(labels, samples, length=length, count=count, band=band).values()
    pins = bounds(region for region in regions if region.pinned and region.status == "accepted")
    return replace(hints, seed=min(pins, default=None))


def _suits(length: Interval | None, regions: list[StoredRegion]) -> bool:
    """An example says more than a length that was typed or chosen before it."""
    sizes = [region.end - region.start for region in regions if region.status == "accepted"]
    return length is None or not sizes or any(length[0] <= size <= length[1] for size in sizes)
