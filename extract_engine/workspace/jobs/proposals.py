"""From what the annotator has said to new proposals, stored as one step."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from functools import partial

from ...core.clips import Clip
from ...core.hints import Hints
from ...core.progress import Progress, stage
from ...core.proposal import Proposal
from ...storage import catalog
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.labels import read_labels
from ...storage.regions import read_regions
from ...storage.settings import LabelSettings, Settings, StoredLength
from .finders import finder_for
from .hints import gather_hints
from .lenders import Loans, labels_worked_on
from .outcomes import Outcome, outcome_of_update
from .replacements import STEP_NAME, replacements, store_replacements

NOTHING_REPEATS = "Nothing seems to repeat here. Drag across one example, and the rest will follow."
NOTHING_ELSE = "No other instance was found. A steps through the unseen time, and L lists doubts."
NOTHING_WITHIN = "Nothing was found in the weak labels. Widen them, or drag across one example."
NOTHING_THAT_LONG = "Nothing of that length seems to repeat. Clear it, or drag across one example."
NOTHING_ALIKE = "Nothing here is like the examples from the other recordings."
LENGTH_SET_ASIDE = "None of your examples has the event length, so it was not used."


def propose(
    workspace: Workspace, loans: Loans, recording_id: str, progress: Progress, *, applying: bool
) -> Outcome | None:
    """While `applying` another recording's examples, a label with work of its own only gains."""
    with workspace.reading() as db:
        entry = catalog.find_entry(db, recording_id)
        labels = [label.id for label in read_labels(db, entry.dataset)]
        lent = {
            key: clips
            for key in labels
            if (clips := loans.borrow(db, entry.settings.of(key).lenders))
        }
        regions = read_regions(db, recording_id).values()
    hints, worked_on = gather_hints(entry, labels, regions, lent), labels_worked_on(entry, regions)
    proposals = _search(workspace, entry, hints, lent, stage(progress, 0, 0.98))
    # Examples from elsewhere may not fit here, and must not cost what this recording's own find.
    standing = Counter(region.label for region in regions if region.status == "proposed")
    for label in lent.keys() & worked_on:
        if 2 * (len(proposals[label].regions) - len(hints[label].examples)) < standing[label]:
            others = {key: clips for key, clips in lent.items() if key != label}
            alone = _search(workspace, entry, hints, others, stage(progress, 0.98, 0.98))[label]
            proposals[label] = max(proposals[label], alone, key=lambda own: len(own.regions))
    plan = partial(
        replacements,
        proposals=proposals,
        hints=hints,
        guessed=None if lent else labels[0],
        only_added_to=worked_on if applying else (),
    )
    # Planned before the write lock is taken, so that an edit does not have to wait for that.
    with workspace.reading() as db:
        planned_at = catalog.revision_of(db, recording_id)
        changes = plan(read_regions(db, recording_id))
    with workspace.writing() as db:
        progress(1.0)  # an edit cancels this job while it holds the write lock, so none slips by
        now = catalog.find_entry(db, recording_id)
        if now.signal != entry.signal:
            return None
        if now.revision != planned_at:
            changes = plan(read_regions(db, recording_id))
        store_replacements(db, recording_id, changes)
        with catalog.changing_settings(db, recording_id) as settings:
            _note_outcome(settings, proposals, hints)
    return outcome_of_update(changes, STEP_NAME)


def _search(
    workspace: Workspace,
    entry: Entry,
    hints: Mapping[int, Hints],
    lent: Mapping[int, list[Clip]],
    progress: Progress,
) -> dict[int, Proposal]:
    found = finder_for(workspace, entry).propose_labels(
        {str(label): own for label, own in hints.items()},
        entry.settings.method,
        progress,
        borrowed={str(label): clips for label, clips in lent.items()},
    )
    return {int(label): proposal for label, proposal in found.items()}


def _note_outcome(
    settings: Settings, proposals: Mapping[int, Proposal], hints: Mapping[int, Hints]
) -> None:
    for own in settings.labels.values():
        own.readings, own.remark, own.disputed = [], "", []
    for label, proposal in proposals.items():
        own = settings.of(label)
        own.readings = [StoredLength(**asdict(other)) for other in proposal.other_lengths]
        own.disputed = [
            (int(r.start), int(r.end), round(float(r.confidence), 3)) for r in proposal.disputed
        ]
        own.remark = _remark(own, proposal, hints[label])


def _remark(settings: LabelSettings, proposal: Proposal, hints: Hints) -> str:
    if len(proposal.regions) > len(hints.examples):
        return LENGTH_SET_ASIDE if settings.length and not hints.length else ""
    if hints.reviewed:  # the review is under way, and its own progress says what is left
        return ""
    if hints.examples:
        return NOTHING_ELSE
    if hints.spans or hints.marks:
        return NOTHING_WITHIN
    if settings.lenders:
        return NOTHING_ALIKE
    return NOTHING_THAT_LONG if hints.length else NOTHING_REPEATS
