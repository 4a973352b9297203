"""Giving recordings a label by name, which no blind guess ever gets by itself."""

import json
from collections.abc import Iterable
from sqlite3 import Connection

from ...core.labels import Band
from ...errors import InputError
from ...storage import catalog, history, labels
from ...storage.catalog import Entry
from ...storage.history import Step
from ...storage.labels import Label
from ...storage.regions import ACCEPTED, Change, StoredRegion, differences, read_regions
from ...storage.settings import LabelSettings
from ...storage.values import set_value, stored_value
from .overlaps import make_room


def blind_guesses(db: Connection, entry: Entry, regions: Iterable[StoredRegion]) -> set[str]:
    """The ids of the proposals for an event that nobody has named or shown here."""
    placeholder = labels.placeholder_id(db, entry.study)
    own = [region for region in regions if region.label == placeholder]
    if any(region.is_accepted or region.kind == "weak" for region in own):
        return set()
    return {region.id for region in own if region.is_open and region.source == "engine"}


def give_label(db: Connection, entry: Entry, label: int) -> None:
    """From now on the recording is searched for it, and the first guess makes way."""
    labels.find_label(db, entry.study, label)
    regions = read_regions(db, entry.id)
    with catalog.changing_settings(db, entry.id) as settings:
        own = settings.of(label)
        own.asked = True
        if entry.reading.is_waveform and not own.band:
            own.band = _band_in_study(db, label)
        if settings.learning == "lenders":
            settings.learn("study")
    guesses = blind_guesses(db, entry, regions.values())
    history.change_regions(db, entry.id, [Change(regions[key], None) for key in guesses])


def _band_in_study(db: Connection, label: int) -> Band | None:
    query = (
        "SELECT json_extract(settings, :band) FROM recordings WHERE json_extract(settings, :band) "
        f"IS NOT NULL AND id IN (SELECT recording FROM regions WHERE label = :label AND {ACCEPTED})"
    )
    row = db.execute(query, {"band": f'$.labels."{label}".band', "label": label}).fetchone()
    return tuple(json.loads(row[0])) if row else None


def recordings_without(db: Connection, entry: Entry, label: int | None) -> list[str]:
    """The study's others that a label with an example here could be found in.

    Weak labels, such as a sheet's rows, already say what is in a recording.
    """
    if entry.settings.learning == "apart" or label not in labels.labels_shown(db, entry.id):
        return []
    is_guessed = label == labels.placeholder_id(db, entry.study)  # a first search takes it anyway
    about = {"asked": f'$.labels."{label}".asked', "is_guessed": is_guessed}
    rows = db.execute(
        "SELECT id FROM recordings WHERE study = :study AND id != :own AND signal != '' "
        "AND deleted_at IS NULL AND NOT done "
        "AND NOT coalesce(json_extract(settings, :asked), 0) AND NOT (due AND :is_guessed) "
        "AND id NOT IN (SELECT recording FROM searches WHERE label = :label) "
        f"AND id NOT IN (SELECT recording FROM regions WHERE label = :label AND {ACCEPTED}) "
        "AND id NOT IN (SELECT recording FROM regions WHERE verdict = 'accepted' AND kind = 'weak' "
        "AND label IN (SELECT id FROM labels WHERE study = :study)) "
        "AND json_extract(settings, '$.learning') != 'apart'",
        {"study": entry.study, "own": entry.id, "label": label, **about},
    )
    return [recording_id for (recording_id,) in rows]


def rename_here(db: Connection, entry: Entry, label: int, name: str, window: str) -> Label:
    """This recording's regions take the label of that name. Those of the others keep theirs."""
    named, old = labels.add_label(db, entry.study, name), read_regions(db, entry.id)
    if named.id == label:
        return named
    if not labels.uses(db, named.id):
        labels.store_role(db, entry.study, named.id, labels.find_label(db, entry.study, label).role)
    elif named.role.kind != (kind := labels.find_label(db, entry.study, label).role.kind):
        raise InputError(f"“{named.name}” is a label of {named.role.kind}s, not of {kind}s.")
    new = [own._replace(label=named.id) if own.label == label else own for own in old.values()]
    settings = set_value(db, entry.id, "asked", named.id, True)
    settings += set_value(db, entry.id, "asked", label, False)
    for field in ("length", "count", "band", "lenders"):
        if own := stored_value(db, entry.id, field, label):
            if not stored_value(db, entry.id, field, named.id):
                settings += set_value(db, entry.id, field, named.id, own)
            settings += set_value(db, entry.id, field, label, getattr(LabelSettings(), field))
    step = Step(
        "name the event",
        differences(old, make_room(new, labels.read_roles(db, entry.study))),
        settings,
    )
    history.take_step(db, entry.id, window, step)
    return named


def rename_everywhere(db: Connection, study: str, label: Label) -> None:
    """Recordings that had only a guess under the placeholder are searched for it from now on."""
    was_placeholder = label.id == labels.placeholder_id(db, study)
    labels.change_label(db, study, label)
    if was_placeholder and label.id != labels.placeholder_id(db, study):
        for recording_id in labels.uses(db, label.id):
            with catalog.changing_settings(db, recording_id) as settings:
                settings.of(label.id).asked = True
