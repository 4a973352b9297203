"""Reviewed time. Each marking is stored apart, so that those of two windows never clash.

Clearing cuts a marking into pieces. Their ids begin with the marking's, so an undo finds them all.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...core.arrays import Interval
from ...core.hints import merged, outside
from ...storage.regions import Change, StoredRegion, bounds, differences

CUT = "~"


def cleared(regions: Iterable[StoredRegion], unseen: Interval) -> list[Change]:
    """`withoutReview` in assets/editor/model/regions.mjs shows the same before it is saved."""
    return [
        change
        for pieces in _markings(regions).values()
        for change in _recut(pieces[0], pieces, _without(bounds(pieces), [unseen]))
    ]


def replayed(changes: Sequence[Change], regions: Iterable[StoredRegion]) -> list[Change]:
    """Takes from each marking, and gives it, the time that `changes` did, whatever it is now."""
    before = _markings(change.before for change in changes)
    after, now = _markings(change.after for change in changes), _markings(regions)
    replay = []
    for key, (like, *_) in (before | after).items():
        old, new = bounds(before[key]), bounds(after[key])
        kept = _without(bounds(now[key]), _without(old, new))
        replay += _recut(like, now[key], merged([*kept, *_without(new, old)]))
    return replay


def _markings(regions: Iterable[StoredRegion | None]) -> defaultdict[str, list[StoredRegion]]:
    pieces = defaultdict(list)
    for region in regions:
        if region and region.kind == "reviewed":
            pieces[region.id.partition(CUT)[0]].append(region)
    return pieces


def _without(intervals: list[Interval], taken: Iterable[Interval]) -> tuple[Interval, ...]:
    last = max((end for _, end in intervals), default=0)
    holes = [(start, min(end, last)) for start, end in taken if start < last]
    return outside([*outside(intervals, last), *holes], last)


def _recut(
    like: StoredRegion, pieces: list[StoredRegion], intervals: Iterable[Interval]
) -> list[Change]:
    key = like.id.partition(CUT)[0]
    new = [
        like._replace(id=f"{key}{CUT}{start}" if place else key, start=start, end=end)
        for place, (start, end) in enumerate(intervals)
    ]
    return differences({piece.id: piece for piece in pieces}, new)
