"""Carrying out an edit once, and what follows from it."""

import json
from dataclasses import dataclass, field
from sqlite3 import Connection

from ...core.recording import Recording
from ...storage import history
from ...storage.catalog import Entry
from ...storage.errors import ConflictError
from ...storage.history import Step
from ...storage.labels import labels_shown
from ...storage.regions import Change
from .changes import changes_of, corrected_labels, is_correction, new_seeds
from .choices import Chosen
from .edit import Edit
from .retracing import retrace
from .roles import found_parts


@dataclass
class Applied:
    changes: list[Change] = field(default_factory=list)  # with the proposals that gave way
    refusals: list[str] = field(default_factory=list)
    has_settings: bool = False  # more than regions has changed
    label: int | None = None  # for the page to choose
    corrects: bool = False  # the proposals are out of date
    searches: bool = False  # the annotator has asked for new ones
    taught: set[int] = field(default_factory=set)  # the labels of which the study now knows more


def apply_edit(db: Connection, entry: Entry, recording: Recording, edit: Edit) -> Applied:
    """One that comes again has lost its reply, so it is told the same refusals."""
    query = "SELECT refusals FROM applied_edits WHERE recording = ? AND id = ?"
    if known := db.execute(query, (entry.id, edit.id)).fetchone():
        return Applied(refusals=json.loads(known[0]))
    applied = _carry_out(db, entry, recording, edit)
    row = entry.id, edit.id, json.dumps(applied.refusals)
    db.execute("INSERT INTO applied_edits VALUES (?, ?, ?)", row)
    return applied


def _carry_out(db: Connection, entry: Entry, recording: Recording, edit: Edit) -> Applied:
    if edit.action != "change":
        steps, refusals = retrace(db, entry.id, edit)
        changes = [change for step in steps for change in step.regions]
        own = [change for step in steps if not step.automatic for change in step.regions]
        has_settings = any(step.settings for step in steps)
        return Applied(changes, refusals, has_settings, taught=_decided_labels(own))
    if (edit.changes or edit.unseen) and edit.seen < entry.settings.first_revision:
        raise ConflictError("The file has since been read again, with other samples.")
    changes, refusals = changes_of(db, entry, edit)
    chosen = edit.choice.make(db, entry, recording) if edit.choice else Chosen()
    taught = corrected_labels(edit.changes) & _decided_labels(changes)
    taught |= _first_examples(db, entry.id, changes)
    if any(change.region.kind == "excluded" for change in changes):
        taught |= labels_shown(db, entry.id)
    chosen.settings += found_parts(db, entry, changes)
    step = Step(edit.name, changes, chosen.settings, edit=edit.id)
    history.take_step(db, entry.id, edit.window, step)
    return Applied(
        *(changes, refusals, bool(edit.choice or chosen.settings), chosen.label),
        corrects=chosen.corrects or (bool(changes) and is_correction(edit)),
        searches=chosen.searches or bool(new_seeds(changes)),
        taught=taught,
    )


def _decided_labels(changes: list[Change]) -> set[int]:
    regions = (region for change in changes for region in change if region)
    return {region.label for region in regions if region.takes_room and not region.is_open}


def _first_examples(db: Connection, recording_id: str, changes: list[Change]) -> set[int]:
    """Further plain accepts wait for the next correction, or for the end of the review."""
    accepted = {after.label for _, after in changes if after and after.is_accepted}
    return accepted and accepted - labels_shown(db, recording_id)
