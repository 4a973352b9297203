"""Putting a caller's recordings and labels into a workspace once, and reading the labels back."""

import hashlib
import json
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from sqlite3 import Connection

from ..core.labels import Label
from ..storage import arrivals, catalog, history, studies
from ..storage.catalog import Entry
from ..storage.database import Workspace
from ..storage.disk import durable_file
from ..storage.errors import NotFoundError
from ..storage.files import ORIGINAL, scratch_folder
from ..storage.housekeeping import strays
from ..storage.labels import labels_shown, read_labels
from ..storage.regions import NO_LABEL, Change, read_regions
from ..workspace.edits.naming import give_label
from ..workspace.exports import with_joined_stretches
from ..workspace.intake import uploads
from ..workspace.intake.label_files import take_labels
from ..workspace.intake.label_roles import adopt_roles
from ..workspace.intake.membership import study_for
from ..workspace.workbench import Workbench
from .given import Given
from .originals import recording_id, write_original

STUDY_NAME = "notebook"
WINDOW = "notebook"  # takes the steps, so that no undo in the page takes a given label away


def keep(bench: Workbench, given: Sequence[Given], *, may_join: bool) -> list[Entry]:
    """New recordings join the study of those that are known, or if they `may_join`, one alike."""
    workspace, ids = bench.workspace, [recording_id(own.name, own.recording) for own in given]
    for key in set(ids).intersection(strays(workspace)):
        uploads.take_in_again(workspace, key)
    with workspace.writing() as db:
        known = catalog.signals(db)
        if found := [key for key in ids if key in known]:
            study = catalog.find_entry(db, found[0], even_deleted=True).study
        elif may_join:
            study = study_for(workspace, db, STUDY_NAME, given[0].recording.channels)
        else:
            study = studies.add_study(db, STUDY_NAME)
        deleted = set(found).difference(catalog.ids_in(db, None))
    for key in deleted:
        bench.restore(key)
    new = {key: own for key, own in zip(ids, given, strict=True) if key not in known}
    for key, own in new.items():
        _add(workspace, key, own, study)
    with workspace.writing() as db:
        left_out = sum(
            _take_new_labels(db, bench, catalog.find_entry(db, key), own.labels, key in new)
            for key, own in zip(ids, given, strict=True)
        )
        # As in `extract_all`, one of which nothing is known is searched for all that is shown.
        shown = {label for key in catalog.ids_in(db, study) for label in labels_shown(db, key)}
        for key in (key for key, own in new.items() if _says_nothing(own)):
            for label in sorted(shown):
                give_label(db, catalog.find_entry(db, key), label)
            bench.searching.request(db, key)
    bench.searching.resume()
    if left_out:
        message = f"{left_out:,} of the labels overlap an accepted one, and are left out."
        warnings.warn(message, stacklevel=3)
    return [bench.entry(key) for key in ids]


def stored_labels(db: Connection, key: str) -> list[Label]:
    """A recording that the annotator has deleted has none."""
    try:
        entry = catalog.find_entry(db, key)
    except NotFoundError:
        return []
    known = read_labels(db, entry.study)
    names = {NO_LABEL: ""} | {label.id: label.name for label in known}
    states = {label.id for label in known if label.role.kind == "state"}
    return [
        replace(
            own.as_label(names[own.label], state=own.label in states),
            band=entry.settings.of(own.label).band,
        )
        for own in with_joined_stretches(read_regions(db, key).values())
        if own.status
    ]


def _add(workspace: Workspace, key: str, given: Given, study: str) -> None:
    recording = given.recording
    values = recording.values if recording.values.dtype == "f4" else recording.values.astype(float)
    channels, rate = list(map(str, recording.channels)), recording.rate and float(recording.rate)
    recording = replace(recording, values=values, channels=channels, rate=rate)
    with scratch_folder(workspace) as scratch:
        original = scratch / key / ORIGINAL  # its folder's name becomes the recording's id
        with durable_file(original) as file:
            options, opened = write_original(file, recording)
        uploads.add_recording(workspace, original, given.name, options, study, opened=opened)


def _take_new_labels(
    db: Connection, bench: Workbench, entry: Entry, labels: Sequence[Label], is_new: bool
) -> int:
    """One that was given before stays as the annotator has left it. Returns how many clash."""
    fresh = {
        digest: label
        for digest, label in zip(map(_digest, labels), labels, strict=True)
        if is_new or not arrivals.has_arrived(db, entry.study, entry.id, digest)
    }
    if not fresh:
        return 0
    for digest in fresh:
        arrivals.note_arrival(db, entry.study, entry.id, digest)
    if len(fresh) < len(labels):  # a new part lies within an example that was given before
        accepted = [own for own in stored_labels(db, entry.id) if own.status == "accepted"]
        adopt_roles(db, entry, [*accepted, *fresh.values()])
    if not is_new:
        _take_counts(db, entry, fresh.values())
    return take_labels(db, bench.searching, entry, list(fresh.values()), WINDOW)


def _take_counts(db: Connection, entry: Entry, labels: Iterable[Label]) -> None:
    """An import leaves a span that is there already as it is, but here its count was corrected."""
    counts = {(own.label, own.start, own.end): own.count for own in labels if own.count is not None}
    names = {label.id: label.name for label in read_labels(db, entry.study)}
    changes = [
        Change(own, own._replace(expected=counts[place]))
        for own in read_regions(db, entry.id).values()
        if own.kind == "weak" and (place := (names[own.label], own.start, own.end)) in counts
    ]
    history.change_regions(db, entry.id, changes)


def _digest(own: Label) -> str:
    content = own.label, own.start, own.end, own.status, own.count, own.note, own.unsure, own.state
    text = json.dumps([*content, sorted(own.attributes.items())])
    return hashlib.sha256(text.encode()).hexdigest()


def _says_nothing(given: Given) -> bool:
    return not given.recording.weak_labels and all(own.status == "excluded" for own in given.labels)
