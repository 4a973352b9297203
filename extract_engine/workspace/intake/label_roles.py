"""What an imported file shows about its labels: which are points, states and parts."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from sqlite3 import Connection

from ...core.labels import Label
from ...errors import InputError
from ...storage.catalog import Entry
from ...storage.history import SettingChange
from ...storage.labels import labels_named
from ...study.roles import roles_of
from ..edits.roles import change_role, shapes_of


def adopt_roles(db: Connection, entry: Entry, labels: Sequence[Label]) -> list[SettingChange]:
    """A label that has examples already stays what it is, except that it may become a state.

    Raises:
        InputError: if the file has points of a label of intervals, or the other way round.
    """
    shown = [
        replace(own, status="accepted") if own.is_instance else own
        for own in labels
        if own.status not in ("weak", "excluded")
    ]
    roles = roles_of(shown)
    # One proposed part that overhangs must not hide what the examples show.
    roles = replace(roles, parents={**roles.parents, **roles_of(labels).parents})
    names = (own.label for own in shown if own.status != "reviewed")
    known, changes = labels_named(db, entry.study, names), []
    for name, label in known.items():
        if name in roles.states and label.role.kind != "state":
            changes += change_role(db, entry, label.id, kind="state", gaps=roles.gaps)
        elif (name in roles.points) != (label.role.kind == "point"):
            kind = "point" if name in roles.points else "interval"
            changes += change_role(db, entry, label.id, kind=kind)
    for name in roles.parents:
        label, top = known[name], known[roles.lineage(name)[-1]]
        if label.role.parent is None and not shapes_of(db, label.id):
            with suppress(InputError):  # the study's own roles do not allow it
                changes += change_role(db, entry, label.id, parent=top.id)
    return changes
