"""How much of a recording's review is left, in regions and in time."""

from collections.abc import Collection
from typing import NamedTuple

from ..core.arrays import Interval
from ..core.hints import merged
from ..storage.regions import StoredRegion, bounds, by_label

SHORTEST_SHARE = 0.5  # of a label's median length: a shorter gap cannot hold an instance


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


def unseen_gaps(regions: Collection[StoredRegion], samples: int) -> tuple[Interval, ...]:
    """Where an instance of a label in use could still hide. coverage.mjs has the same rule."""
    groups = by_label(regions)
    in_use = [own for own in groups.values() if any(region.is_kept for region in own)]
    accepted = bounds(region for region in regions if region.is_accepted)
    gaps = []
    for own in in_use or [list(regions)]:
        typical = "accepted" if any(region.is_accepted for region in own) else "proposed"
        lengths = sorted(region.end - region.start for region in own if region.status == typical)
        shortest = max(1, SHORTEST_SHARE * lengths[len(lengths) // 2]) if lengths else 1
        seen = merged(accepted + bounds(region for region in own if region.kind == "reviewed"))
        edges = [0, *(edge for stretch in seen for edge in stretch), samples]
        between = zip(edges[::2], edges[1::2], strict=True)
        gaps += [(start, end) for start, end in between if end - start >= shortest]
    return merged(gaps)
