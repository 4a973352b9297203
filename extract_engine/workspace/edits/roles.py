"""Saying what kind of thing a label names, by choice or because a label file shows it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from sqlite3 import Connection
from typing import Any

from ...errors import InputError
from ...storage import history, searches
from ...storage.catalog import Entry
from ...storage.history import SettingChange
from ...storage.labels import find_label, has_examples, read_labels, read_roles, store_role
from ...storage.regions import Change, StoredRegion, find_region, read_regions
from ...storage.roles import Role, parts_of
from ...storage.values import set_value

LARGEST_PART = 0.8  # of an instance. A larger region is another name for it
MOST_VALUES = 50  # that an imported field lists. A column of free text has more


def change_role(db: Connection, entry: Entry, label: int, **values: Any) -> list[SettingChange]:
    """Proposals that were made for another kind of thing go, throughout the study."""
    old = find_label(db, entry.study, label).role
    role = Role.model_validate(old.model_dump() | values)
    check_role(db, entry.study, label, role)
    changes = set_value(db, entry.id, "role", label, role)
    if role.kind == "state":
        states = {
            key: own for key, own in read_roles(db, entry.study).items() if own.kind == "state"
        }
        giver = role if old.kind == "state" else states[min(states, key=lambda key: key == label)]
        shared = {"epoch": giver.epoch, "gaps": giver.gaps}
        shared |= {name: values[name] for name in shared if name in values}
        for key, own in states.items():
            changes += set_value(db, entry.id, "role", key, own.model_copy(update=shared))
    if (role.kind, role.parent, role.searched) != (old.kind, old.parent, old.searched):
        _drop_proposals(db, label)
    return changes


def found_parts(db: Connection, entry: Entry, changes: Sequence[Change]) -> list[SettingChange]:
    """A label whose first example is drawn within an accepted instance is a part of that one's."""
    first = changes[0] if changes else Change(None, None)
    if first.before or not (part := first.after) or not part.is_accepted:
        return []
    roles = read_roles(db, entry.study)
    role = roles[part.label]
    is_settled = role.parent or role.kind == "state" or parts_of(part.label, roles)
    if is_settled or has_examples(db, part.label):
        return []
    wholes = [
        own
        for own in read_regions(db, entry.id, part.start, part.end).values()
        if own.is_accepted
        and (roles[own.label].kind, roles[own.label].parent) == ("interval", None)
        if own.start <= part.start and part.end <= own.end
        if part.end - part.start <= LARGEST_PART * (own.end - own.start)
    ]
    if not wholes:
        return []
    parent = min(wholes, key=lambda own: own.end - own.start).label
    return set_value(db, entry.id, "role", part.label, role.model_copy(update={"parent": parent}))


def check_role(db: Connection, study: str, label: int, role: Role) -> None:
    labels = {own.id: own for own in read_labels(db, study)}
    name, roles = labels[label].name, {key: own.role for key, own in labels.items()}
    if role.parent is not None:
        parent = find_label(db, study, role.parent)
        if role.kind == "state":
            raise InputError("A state cannot be a part of another label.")
        if parent.id == label or parent.role.kind != "interval" or parent.role.parent is not None:
            raise InputError(f"“{parent.name}” cannot have parts. Only a plain interval can.")
    if (parts := parts_of(label, roles)) and (role.kind != "interval" or role.parent is not None):
        raise InputError(f"“{name}” has parts, such as “{labels[parts[0]].name}”. Free them first.")


def adopt_fields(db: Connection, study: str, regions: Iterable[StoredRegion]) -> None:
    """Labels gain the fields and values that these regions have."""
    used: defaultdict[int, dict[tuple[str, str], None]] = defaultdict(dict)
    for region in regions:
        used[region.label] |= dict.fromkeys(region.attributes.items())
    for label, role in read_roles(db, study).items():
        fields = {name: list(values) for name, values in role.fields.items()}
        for name, value in used[label]:
            values = fields.setdefault(name, [])
            if value and value not in values and len(values) < MOST_VALUES:
                values.append(value)
        if fields != role.fields:
            store_role(db, study, label, role.model_copy(update={"fields": fields}))


def _drop_proposals(db: Connection, label: int) -> None:
    query = "SELECT recording, id FROM regions WHERE label = ? AND verdict IN ('proposed', 'spare')"
    changes = defaultdict(list)
    for recording_id, key in db.execute(query, (label,)).fetchall():
        changes[recording_id].append(Change(find_region(db, recording_id, key), None))
    for recording_id, own in changes.items():
        history.change_regions(db, recording_id, own)
        searches.ask(db, recording_id)
