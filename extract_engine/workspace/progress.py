"""How much of a recording's review is left, in regions and in time."""

from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

from ..core.arrays import Interval
from ..core.hints import merged
from ..storage.regions import NO_LABEL, StoredRegion, bounds, by_label
from ..storage.roles import INTERVAL, Role, Roles, room_of
from .edits.overlaps import whole_of

SHORTEST_SHARE = 0.5  # of a label's median length: a shorter gap cannot hold an instance
LONE_POINT_SHARE = 0.01  # of the recording, for want of a distance between points


class Left(NamedTuple):
    proposals: int = 0
    unseen: int = 0  # samples
    samples: int = 0

    @property
    def unseen_share(self) -> float:
        return self.unseen / max(self.samples, 1)

    def text(self) -> str:
        if not self.proposals and not self.unseen:
            return "Every region and all of the time is reviewed."
        regions = "1 region is" if self.proposals == 1 else f"{self.proposals:,} regions are"
        percent = -(-100 * self.unseen // self.samples)  # rounded up: 0% means none
        return f"{regions} unreviewed, and {percent}% of the time is unseen."


def count_verdicts(regions: Collection[StoredRegion], roles: Roles) -> Counter[str]:
    """An instance counts once with its parts, and as proposed while any of them is."""
    wholes = by_label(region for region in regions if region.is_kept)
    verdicts = {region.id: region.verdict for region in regions if region.takes_room}
    for region in regions:
        parent = roles.get(region.label, INTERVAL).parent
        whole = parent and region.takes_room and whole_of(region, wholes[parent])
        if whole and verdicts.pop(region.id) == "proposed":
            verdicts[whole.id] = "proposed"
    return Counter(verdicts.values())


def unseen_gaps(
    regions: Collection[StoredRegion], samples: int, roles: Roles | None = None
) -> tuple[Interval, ...]:
    """Where an instance of a label in use could still hide. coverage.mjs has the same rule.

    A part is sought only within its instances, and a label that is only drawn not at all.
    """
    roles, groups = roles or {}, by_label(regions)
    covers = defaultdict(list)
    for region in regions:
        if region.is_accepted:
            covers[_layer(region.label, roles)].append((region.start, region.end))
    in_use = {
        label: own
        for label, own in groups.items()
        if (role := roles.get(label, INTERVAL)).searched and role.parent is None
        if any(region.is_kept for region in own)
    }
    gaps = []
    for label, own in (in_use or {NO_LABEL: list(regions)}).items():
        typical = _typical(own, samples, roles.get(label, INTERVAL)) if in_use else 0
        seen = bounds(region for region in own if region.kind == "reviewed")
        seen += covers[_layer(label, roles)] + bounds(groups[NO_LABEL])
        start = 0
        for low, high in [*sorted(seen), (samples, samples)]:
            gaps += [(start, low)] * (low - start >= max(1, SHORTEST_SHARE * typical))
            start = max(start, high)
    return merged(gaps)


def _layer(label: int, roles: Roles) -> int:
    """An accepted instance leaves no room for another of its layer. Events may lie on states."""
    role = roles.get(label, INTERVAL)
    return NO_LABEL if role.kind == "interval" and role.parent is None else room_of(label, roles)


def _typical(own: list[StoredRegion], samples: int, role: Role) -> float:
    """The median length of the accepted, or else of all. For points, the median distance apart."""
    kept = [region for region in own if region.is_kept]
    if role.kind == "point":
        sizes = [second - first for first, second in pairwise(sorted(r.start for r in kept))]
    else:
        sizes = [r.end - r.start for r in [r for r in kept if r.is_accepted] or kept]
    return median_high(sizes) if sizes else LONE_POINT_SHARE * samples
