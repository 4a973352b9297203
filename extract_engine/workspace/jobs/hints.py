"""Stored regions as the engine's hints."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...core.arrays import Interval
from ...core.hints import Hints
from ...core.labels import Band
from ...storage.catalog import Entry
from ...storage.regions import StoredRegion, bounds, by_label
from ...storage.roles import INTERVAL, Roles, with_families
from ...study import roles as study
from ...study.known import hints_of


def labels_of(entry: Entry, roles: Roles, regions: Iterable[StoredRegion]) -> list[int]:
    """Those that the recording has: by an example or a weak label, or because it was given them."""
    shown = {region.label for region in regions if region.is_accepted or region.kind == "weak"}
    given = {key for key, own in entry.settings.labels.items() if own.asked or own.lenders}
    had = with_families((shown | given) & roles.keys(), roles)
    return with_families((label for label in had if roles[label].searched), roles)


def engine_roles(roles: Roles, rate: float | None) -> study.Roles:
    states = {str(label): role for label, role in roles.items() if role.kind == "state"}
    shared = next(iter(states.values()), INTERVAL)
    return study.Roles(
        points=frozenset(str(label) for label, role in roles.items() if role.kind == "point"),
        parents={str(label): str(role.parent) for label, role in roles.items() if role.parent},
        states=tuple(states),
        epoch=shared.epoch and max(1, shared.epoch * (rate or 1)),
        gaps=shared.gaps,
    )


def gather_hints(
    entry: Entry, labels: Sequence[int], regions: Iterable[StoredRegion]
) -> dict[int, Hints]:
    groups, hints = by_label(regions), {}
    for label in labels:
        own, settings = groups[label], entry.settings.of(label)
        length = settings.length if _suits(settings.length, own) else None
        found = label_hints(entry.samples, own, length, settings.count, settings.band)
        hints[label] = replace(found, marks_at=settings.marks_at)
    return hints


def label_hints(
    samples: int,
    regions: Sequence[StoredRegion],
    length: Interval | None = None,
    count: int | None = None,
    band: Band | None = None,
) -> Hints:
    """From one label's regions. Of several pins, which release 1 allowed, the first counts."""
    labels = [region.as_label("") for region in regions if region.status and not region.is_open]
    (hints,) = hints_of(labels, samples, length=length, count=count, band=band).values()
    pins = bounds(region for region in regions if region.pinned and region.is_accepted)
    return replace(hints, seed=min(pins, default=None))


def _suits(length: Interval | None, regions: list[StoredRegion]) -> bool:
    """An example says more than a length that was typed or chosen before it."""
    sizes = [region.end - region.start for region in regions if region.is_accepted]
    return length is None or not sizes or any(length[0] <= size <= length[1] for size in sizes)
