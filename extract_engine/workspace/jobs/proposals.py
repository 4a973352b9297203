"""From what the annotator has said to new proposals, stored as one step."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial

from ...core.hints import Hints
from ...core.progress import Progress, stage
from ...core.proposal import Proposal
from ...proposing.label_hints import hints_by_label
from ...storage import catalog
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.labels import read_labels
from ...storage.regions import UNREVIEWED, StoredRegion, by_label, read_regions
from ...storage.settings import LabelSettings, Settings, StoredLength
from .finders import finder_for
from .lenders import borrow
from .replacements import replacements, store_replacements

NOTHING_REPEATS = "Nothing seems to repeat here. Drag across one example, and the rest will follow."
NOTHING_ELSE = "No other instance was found. “More” shows near misses, if there are any."
NOTHING_WITHIN = "Nothing was found in the weak labels. Widen them, or drag across one example."
NOTHING_THAT_LONG = "Nothing of that length seems to repeat. Clear it, or drag across one example."
NOTHING_ALIKE = "Nothing here is like the examples from the other recordings."
LENGTH_SET_ASIDE = "None of your examples has the event length, so it was not used."


def propose(workspace: Workspace, recording_id: str, progress: Progress) -> None:
    with workspace.reading() as db:
        entry = catalog.find_entry(db, recording_id)
        labels = [label.id for label in read_labels(db, entry.dataset)]
        borrowed = {key: borrow(workspace, db, entry.settings.of(key).lenders) for key in labels}
        lent = {label for label, clips in borrowed.items() if clips}
        hints = gather_hints(entry, labels, read_regions(db, recording_id).values(), lent)
    found = finder_for(workspace, entry).propose_labels(
        {str(label): own for label, own in hints.items()},
        entry.settings.method,
        stage(progress, 0, 0.98),
        borrowed={str(label): borrowed[label] for label in lent},
    )
    proposals = {int(label): proposal for label, proposal in found.items()}
    guessed = None if lent else labels[0]
    plan = partial(replacements, proposals=proposals, hints=hints, guessed=guessed)
    # Planned before the write lock is taken, so that an edit does not have to wait for that.
    with workspace.reading() as db:
        planned_at = catalog.revision_of(db, recording_id)
        changes = plan(read_regions(db, recording_id))
    with workspace.writing() as db:
        progress(1.0)  # an edit cancels this job while it holds the write lock, so none slips by
        now = catalog.find_entry(db, recording_id)
        if now.signal != entry.signal:
            return
        if now.revision != planned_at:
            changes = plan(read_regions(db, recording_id))
        store_replacements(db, recording_id, changes)
        with catalog.changing_settings(db, recording_id) as settings:
            _note_outcome(settings, proposals, hints)


def gather_hints(
    entry: Entry, labels: Sequence[int], regions: Iterable[StoredRegion], lent: Container[int] = ()
) -> dict[int, Hints]:
    """For each label that has examples, here or `lent`, or weak labels, or was asked for.

    If there is none, the first label is guessed at.
    """
    decided = by_label(region for region in regions if region.status not in UNREVIEWED)
    wanted = [
        label
        for label in labels
        if label in lent
        or entry.settings.of(label).asked
        or any(region.status != "rejected" for region in decided[label])
    ]
    hints = {}
    for label in wanted or labels[:1]:
        own, settings = decided[label], entry.settings.of(label)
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


def _suits(length: tuple[int, int] | None, regions: list[StoredRegion]) -> bool:
    """An example says more than a length that was typed or chosen before it."""
    sizes = [region.end - region.start for region in regions if region.status == "accepted"]
    return length is None or not sizes or any(length[0] <= size <= length[1] for size in sizes)


def _note_outcome(
    settings: Settings, proposals: Mapping[int, Proposal], hints: Mapping[int, Hints]
) -> None:
    for own in settings.labels.values():
        own.readings, own.remark = [], ""
    for label, proposal in proposals.items():
        own = settings.of(label)
        own.readings = [StoredLength(**asdict(other)) for other in proposal.other_lengths]
        own.remark = _remark(own, proposal, hints[label])


def _remark(settings: LabelSettings, proposal: Proposal, hints: Hints) -> str:
    if len(proposal.regions) > len(hints.examples):
        return LENGTH_SET_ASIDE if settings.length and not hints.length else ""
    if hints.examples:
        return NOTHING_ELSE
    if hints.spans or hints.marks:
        return NOTHING_WITHIN
    if settings.lenders:
        return NOTHING_ALIKE
    return NOTHING_THAT_LONG if hints.length else NOTHING_REPEATS
