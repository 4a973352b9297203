"""From what the annotator has said to new proposals, stored as one step."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from sqlite3 import Connection

from ..finder import Proposal
from ..hints import Hints
from ..labelling import hints_by_label
from ..result import Region
from ..runtime import Progress, stage
from . import catalog, history
from .catalog import Entry
from .database import Workspace
from .finders import finder_for
from .labels import read_labels
from .overlaps import make_room
from .regions import (
    UNREVIEWED,
    Change,
    Status,
    StoredRegion,
    differences,
    new_id,
    read_regions,
    shared_samples,
)
from .settings import OtherReading, Settings

STEP_NAME = "update proposals"
CONFIDENCE_DIGITS = 3
NOTHING_REPEATS = "Nothing seems to repeat here. Drag across one example, and the rest will follow."
NOTHING_ELSE = "No other instance was found. “More” shows near misses, if there are any."
LENGTH_SET_ASIDE = "None of your examples has the event length, so it was not used."


def propose(workspace: Workspace, recording_id: str, progress: Progress) -> None:
    with workspace.reading() as db:
        entry = catalog.find_entry(db, recording_id)
        labels = [label.id for label in read_labels(db, entry.dataset)]
        hints = gather_hints(entry, labels, read_regions(db, recording_id).values())
    found = finder_for(workspace, entry).propose_labels(
        {str(label): own for label, own in hints.items()},
        entry.settings.method,
        stage(progress, 0, 0.98),
    )
    proposals = {int(label): proposal for label, proposal in found.items()}
    with workspace.writing() as db:
        progress(1.0)  # an edit cancels this job while it holds the write lock, so none slips by
        if catalog.find_entry(db, recording_id).signal != entry.signal:
            return
        store_proposals(db, recording_id, proposals, hints)
        with catalog.changing_settings(db, recording_id) as settings:
            _note_outcome(settings, proposals, hints)


def gather_hints(
    entry: Entry, labels: Iterable[int], regions: Iterable[StoredRegion]
) -> dict[int, Hints]:
    """For each label that has an example or a weak label here, or that was asked for."""
    decided = _by_label(region for region in regions if region.status not in UNREVIEWED)
    hints = {}
    for label in labels:
        own, settings = decided[label], entry.settings.of(label)
        if not settings.asked and all(region.status == "rejected" for region in own):
            continue
        (hints[label],) = hints_by_label(
            [region.as_label("") for region in own],
            entry.samples,
            length=settings.length if _suits(settings.length, own) else None,
            count=settings.count,
        ).values()
        pinned = tuple((region.start, region.end) for region in own if region.pinned)
        if pinned and entry.settings.method == "paper":
            hints[label] = replace(hints[label], examples=pinned)
    return hints


def store_proposals(
    db: Connection, recording_id: str, proposals: Mapping[int, Proposal], hints: Mapping[int, Hints]
) -> None:
    """Replace the unreviewed regions. The annotator's own stay as they are."""
    old = read_regions(db, recording_id)
    unreviewed = _by_label(region for region in old.values() if region.status in UNREVIEWED)
    new = [region for region in old.values() if region.status not in UNREVIEWED]
    for label, proposal in proposals.items():
        new += _carry_over(_as_regions(label, proposal, hints[label]), unreviewed[label])
    changes = differences(old, make_room(new))
    if any(map(_shows, changes)):
        history.take_step(db, recording_id, STEP_NAME, changes, automatic=True)
    else:
        history.extend_step(db, recording_id, STEP_NAME, changes)


def _by_label(regions: Iterable[StoredRegion]) -> dict[int, list[StoredRegion]]:
    groups = defaultdict(list)
    for region in regions:
        groups[region.label].append(region)
    return groups


def _suits(length: tuple[int, int] | None, regions: list[StoredRegion]) -> bool:
    """An example says more than a length that was typed or chosen before it."""
    sizes = [region.end - region.start for region in regions if region.status == "accepted"]
    return not (length and sizes) or any(length[0] <= size <= length[1] for size in sizes if length)


def _as_regions(label: int, proposal: Proposal, hints: Hints) -> Iterator[StoredRegion]:
    examples = set(hints.examples)
    groups: dict[Status, list[Region]] = {
        "proposed": proposal.regions,
        "spare": proposal.near_misses,
    }
    for status, regions in groups.items():
        for region in regions:
            start, end = int(region.start), int(region.end)
            if (start, end) not in examples:
                confidence = round(float(region.confidence), CONFIDENCE_DIGITS)
                yield StoredRegion(new_id(), label, start, end, status, confidence)


def _carry_over(new: Iterable[StoredRegion], old: list[StoredRegion]) -> Iterator[StoredRegion]:
    """A region that only moved keeps its id, so it stays selected, and its "more" or "fewer"."""
    ends, used = [region.end for region in old], set()
    for region in new:
        index = bisect_right(ends, (region.start + region.end) // 2)
        same = old[index] if index < len(old) and index not in used else None
        if same is None or 2 * shared_samples(same, region) <= region.end - region.start:
            yield region
            continue
        used.add(index)
        status = same.status if same.held else region.status
        yield region._replace(id=same.id, status=status, held=same.held)


def _shows(change: Change) -> bool:
    before, after = (
        (region.start, region.end) if region and region.status != "spare" else None
        for region in change
    )
    return before != after


def _note_outcome(
    settings: Settings, proposals: Mapping[int, Proposal], hints: Mapping[int, Hints]
) -> None:
    for own in settings.labels.values():
        own.readings, own.remark = [], ""
    for label, proposal in proposals.items():
        own, examples = settings.of(label), len(hints[label].examples)
        own.readings = [OtherReading(**asdict(reading)) for reading in proposal.readings]
        if len(proposal.regions) <= examples:
            own.remark = NOTHING_ELSE if examples else NOTHING_REPEATS
        elif own.length and not hints[label].length:
            own.remark = LENGTH_SET_ASIDE
