"""New proposals take the place of the unreviewed ones, as one step."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from sqlite3 import Connection

import numpy as np

from ...core.arrays import Ints
from ...core.hints import Hints, covered, merged
from ...core.proposal import Proposal
from ...core.result import Region
from ...storage import history
from ...storage.regions import (
    Change,
    StoredRegion,
    Verdict,
    bounds,
    by_label,
    differences,
    new_id,
    shared_samples,
)
from ...storage.roles import INTERVAL, Roles
from ..edits.overlaps import make_room
from .outcomes import effect

STEP_NAME = "update proposals"
CONFIDENCE_DIGITS = 3
CLAIMED_SHARE = 0.05  # a guess may graze another label's region, and no more


def replacements(
    old: Mapping[str, StoredRegion],
    proposals: Mapping[int, Proposal],
    hints: Mapping[int, Hints],
    guessed: int | None = None,
    roles: Roles | None = None,
) -> list[Change]:
    """The changes that bring `proposals` in. The annotator's own regions stay as they are.

    If the label `guessed` was not searched, its proposals stay wherever no other label has come.
    They all go once points or states are sought, which would leave no trace on them.
    A proposal with a note or a flag stays.
    """
    proposed = (region for region in old.values() if region.verdict == "proposed")
    staying = {r.id: r for r in proposed if r.note or r.unsure}
    unreviewed = by_label(r for r in old.values() if r.is_open and r.id not in staying)
    stretches = by_label(r for r in old.values() if r.kind == "reviewed")
    new = [r for r in old.values() if not r.is_open or r.id in staying]
    for label, proposal in proposals.items():
        found = list(_as_regions(label, proposal, hints[label]))
        found = _doubting(found, stretches[label], hints[label])
        if standing := [region for region in staying.values() if region.label == label]:
            found = _unclaimed(found, standing, share=0)
        new += _carry_over(found, unreviewed[label])
    are_intervals = all((roles or {}).get(own, INTERVAL).kind == "interval" for own in proposals)
    if guessed is not None and guessed not in proposals and are_intervals:
        new += _unclaimed(unreviewed[guessed], new, CLAIMED_SHARE)
    return differences(old, make_room(new, roles))


def store_replacements(
    db: Connection, recording_id: str, window: str | None, changes: list[Change]
) -> None:
    if window is None:
        history.change_regions(db, recording_id, changes)
    elif any(map(effect, changes)):
        step = history.Step(STEP_NAME, changes, automatic=True)
        history.take_step(db, recording_id, window, step)
    else:
        history.extend_step(db, recording_id, window, changes)


def _unclaimed(
    guesses: list[StoredRegion], others: list[StoredRegion], share: float
) -> list[StoredRegion]:
    claimed = merged((region.start, region.stop) for region in others if region.is_kept)
    starts, ends = _edges(guesses)
    free = covered(claimed, starts, ends) <= share * (ends - starts)
    return [region for region, is_free in zip(guesses, free, strict=True) if is_free]


def _doubting(
    found: list[StoredRegion], stretches: list[StoredRegion], hints: Hints
) -> list[StoredRegion]:
    """What lies in time that was reviewed during the search is a doubt, and no proposal."""
    starts, ends = _edges(found)
    now, known = (covered(sorted(own), starts, ends) for own in (bounds(stretches), hints.reviewed))
    is_declined = (now > known) & (2 * now > ends - starts)
    return [
        region._replace(verdict="spare") if declined else region
        for region, declined in zip(found, is_declined, strict=True)
    ]


def _edges(regions: list[StoredRegion]) -> Ints:
    return np.array([(own.start, own.stop) for own in regions], np.int64).reshape(-1, 2).T


def _as_regions(label: int, proposal: Proposal, hints: Hints) -> Iterator[StoredRegion]:
    examples = set(hints.examples)
    groups: dict[Verdict, list[Region]] = {
        "proposed": proposal.regions,
        "spare": [*proposal.near_misses, *proposal.overlooked],
    }
    for verdict, regions in groups.items():
        for region in regions:
            start, end = int(region.start), int(region.end)
            if (start, end) not in examples:
                confidence = round(float(region.confidence), CONFIDENCE_DIGITS)
                yield StoredRegion(
                    new_id(), label, start, end, verdict=verdict, confidence=confidence
                )


def _carry_over(new: Iterable[StoredRegion], old: list[StoredRegion]) -> Iterator[StoredRegion]:
    """A region that only moved keeps its id, so it stays selected, and its "more" or "fewer"."""
    ends, used = [region.stop for region in old], set()
    for region in new:
        index = bisect_right(ends, (region.start + region.end) // 2)
        same = old[index] if index < len(old) and index not in used else None
        if same is None or 2 * shared_samples(same, region) <= region.stop - region.start:
            yield region
            continue
        used.add(index)
        verdict = same.verdict if same.held else region.verdict
        yield region._replace(id=same.id, verdict=verdict, held=same.held)
