"""Label one, apply to the rest: one recording's accepted regions as another's examples."""

from collections.abc import Sequence
from contextlib import suppress
from sqlite3 import Connection

from ...core.clips import Clip
from ...core.hints import Hints
from ...errors import InputError
from ...proposing.finder import Finder
from ...storage import catalog
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.errors import LostFilesError, NotFoundError
from ...storage.files import load_recording
from ...storage.labels import Label, labels_named, read_labels
from ...storage.regions import read_regions
from ...storage.settings import Lender


def labels_to_lend(db: Connection, source: Entry) -> list[Label]:
    taught = {r.label for r in read_regions(db, source.id).values() if r.status == "accepted"}
    return [label for label in read_labels(db, source.dataset) if label.id in taught]


def possible_borrowers(workspace: Workspace, db: Connection, source: Entry) -> list[Entry]:
    """The other recordings that have a channel of the same name."""
    names = set(load_recording(workspace, source).channels)
    borrowers = []
    for entry in catalog.read_entries(db):
        with suppress(LostFilesError):
            if entry.id != source.id and (
                entry.dataset == source.dataset
                or names & {*load_recording(workspace, entry).channels}
            ):
                borrowers.append(entry)
    return borrowers


def lend(db: Connection, source: Entry, borrowers: Sequence[str]) -> None:
    """From now on, each search of a borrower also learns from what is accepted in `source`."""
    labels = labels_to_lend(db, source)
    if not labels:
        raise InputError("Accept or draw at least one region in this recording first.")
    if not borrowers:
        raise InputError("Choose at least one recording.")
    for recording_id in borrowers:
        dataset = catalog.find_entry(db, recording_id).dataset
        with catalog.changing_settings(db, recording_id) as settings:
            for own in settings.labels.values():
                own.asked = False  # a blind guess must not compete with the examples
            named = labels_named(db, dataset, (label.name for label in labels))
            for label in labels:
                own = settings.of(named[label.name].id)
                own.lenders = list(dict.fromkeys([*own.lenders, Lender(source.id, label.id)]))


def borrow(workspace: Workspace, db: Connection, lenders: Sequence[Lender]) -> list[Clip]:
    """What the lenders have accepted by now. One that is deleted or lost lends nothing."""
    clips = []
    for lender in lenders:
        with suppress(NotFoundError, LostFilesError):
            source = catalog.find_entry(db, lender.recording)
            instances = [
                (region.start, region.end)
                for region in read_regions(db, source.id).values()
                if region.label == lender.label and region.status == "accepted"
            ]
            clips += Finder(load_recording(workspace, source)).clips(
                Hints(source.samples, examples=tuple(instances))
            )
    return clips
