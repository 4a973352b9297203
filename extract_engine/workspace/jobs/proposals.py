"""From what the annotator has said to new proposals, stored as one step."""

from collections.abc import Collection, Container, Iterable, Mapping
from dataclasses import asdict
from functools import partial
from sqlite3 import Connection

from ...core.hints import Hints
from ...core.progress import Progress, stage
from ...core.proposal import Proposal
from ...storage import catalog, searches
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.labels import label_for_guesses, placeholder_id, read_roles
from ...storage.regions import StoredRegion, read_regions
from ...storage.roles import INTERVAL, Roles
from ...storage.settings import LabelSettings, Settings, StoredLength
from ...study.competition import own_wins
from ..progress import unseen_gaps
from .hints import gather_hints, labels_of
from .outcomes import Outcome, outcome_of_update
from .replacements import STEP_NAME, replacements, store_replacements
from .teaching import Teachers, search_of

NOTHING_REPEATS = "Nothing seems to repeat here. Drag across one example, and the rest will follow."
NOTHING_ELSE = "No other instance was found. A steps through the unseen time, and L lists doubts."
NOTHING_WITHIN = "Nothing was found in the weak labels. Widen them, or drag across one example."
NOTHING_THAT_LONG = "Nothing of that length seems to repeat. Clear it, or drag across one example."
NOTHING_ALIKE = "Nothing here is like the examples from the other recordings."
NEEDS_EXAMPLE = "These are hard to tell from the rest, so some may be left out. Draw another one."
LENGTH_SET_ASIDE = "None of your examples has the event length, so it was not used."


def propose(
    workspace: Workspace,
    teachers: Teachers,
    recording_id: str,
    progress: Progress,
    *,
    window: str | None,
    is_shown: bool,
) -> Outcome | None:
    """Search the recording if it still waits for that. The update is the `window`'s to undo."""
    with workspace.reading() as db:
        entry = catalog.find_entry(db, recording_id)
        regions, taught = read_regions(db, recording_id).values(), searches.taught(db, entry.study)
        roles, guessed = read_roles(db, entry.study), placeholder_id(db, entry.study)
        labels = labels_of(entry, roles, regions)
        is_wanted = searches.is_due(db, entry.id) or _gains_from_teaching(db, entry, regions, roles)
        # Where all that is shown is only drawn, nobody is waiting for a guess.
        is_wanted &= bool(labels) or not any(region.is_accepted for region in regions)
    if not is_wanted or not (labels or guessed):
        with workspace.writing() as db:
            progress(1.0)
            if not is_wanted:
                searches.waive(db, entry.id)
                return None
            guessed = label_for_guesses(db, entry.study)
    hints = gather_hints(entry, labels or [guessed or 0], regions)
    references = teachers.references(entry, hints, progress, at_once=window is not None)
    search = search_of(workspace, entry, hints, regions, keep=is_shown)
    found = search.propose(references, stage(progress, 0, 0.98))
    if references and not labels:  # nobody has said that their event is here, so the guess competes
        guess = search.propose((), stage(progress, 0.98, 0.98))
        if own_wins(guess[str(guessed)].regions, found[str(guessed)].regions, None):
            found, references = guess, []
    proposals = {
        int(label): proposal
        for label, proposal in found.items()
        if roles.get(int(label), INTERVAL).searched
    }
    lent = {int(reference.label) for reference in references}
    plan = partial(replacements, proposals=proposals, hints=hints, guessed=guessed, roles=roles)
    # Planned before the write lock is taken, so that an edit does not have to wait for that.
    with workspace.reading() as db:
        planned_at = catalog.revision_of(db, recording_id)
        changes = plan(read_regions(db, recording_id))
    with workspace.writing() as db:
        progress(1.0)  # an edit cancels this job while it holds the write lock, so none slips by
        now = catalog.find_entry(db, recording_id)
        if now.signal != entry.signal or searches.is_sampling(db, now.study):
            return None
        if _kinds(read_roles(db, now.study), hints) != _kinds(roles, hints):
            return None  # it still waits, and is searched for what the labels are now
        if now.revision != planned_at:
            changes = plan(read_regions(db, recording_id))
        store_replacements(db, recording_id, window, changes)
        searches.record(db, recording_id, {label: taught.get(label, 0) for label in hints})
        with catalog.changing_settings(db, recording_id) as settings:
            _note_outcome(settings, proposals, hints, lent, roles)
    return outcome_of_update(changes, STEP_NAME, window)


def _kinds(roles: Roles, labels: Iterable[int]) -> list[str]:
    return [roles.get(label, INTERVAL).kind for label in labels]


def _gains_from_teaching(
    db: Connection, entry: Entry, regions: Collection[StoredRegion], roles: Roles
) -> bool:
    if entry.done or entry.settings.learning != "study" or searches.holds_still(db, entry):
        return False
    has_proposals = any(region.verdict == "proposed" for region in regions)
    new_labels = set(labels_of(entry, roles, regions)) - searches.searched_for(db, entry.id)
    is_unfinished = has_proposals or bool(new_labels or unseen_gaps(regions, entry.samples, roles))
    return is_unfinished and searches.is_behind(db, entry.id)


def _note_outcome(
    settings: Settings,
    proposals: Mapping[int, Proposal],
    hints: Mapping[int, Hints],
    lent: Container[int],
    roles: Roles,
) -> None:
    for own in settings.labels.values():
        own.readings, own.remark, own.disputed, own.borrowed = [], "", [], False
    for label, proposal in proposals.items():
        own = settings.of(label)
        own.readings = [StoredLength(**asdict(other)) for other in proposal.other_lengths]
        own.disputed = [
            (int(r.start), int(r.end), round(float(r.confidence), 3)) for r in proposal.disputed
        ]
        own.borrowed = label in lent
        if (role := roles.get(label, INTERVAL)).kind != "state" and role.parent is None:
            own.remark = _remark(own, proposal, hints[label])


def _remark(settings: LabelSettings, proposal: Proposal, hints: Hints) -> str:
    if proposal.needs_example and not hints.reviewed:
        return NEEDS_EXAMPLE
    if len(proposal.regions) > len(hints.examples):
        return LENGTH_SET_ASIDE if settings.length and not hints.length else ""
    if hints.reviewed:  # the review is under way, and its own progress says what is left
        return ""
    if hints.examples:
        return NOTHING_ELSE
    if hints.spans or hints.marks:
        return NOTHING_WITHIN
    if settings.borrowed:
        return NOTHING_ALIKE
    return NOTHING_THAT_LONG if hints.length else NOTHING_REPEATS
