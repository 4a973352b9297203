"""What an imported file shows about its labels: which are points, states and parts."""

from collections.abc import Sequence
from contextlib import suppress
from sqlite3 import Connection

from ...core.labels import Label
from ...errors import InputError
from ...storage.catalog import Entry
from ...storage.labels import has_examples, labels_named
from ...study.parentage import as_examples, top_parents
from ...study.roles import roles_of
from ..edits.roles import change_role


def adopt_roles(db: Connection, entry: Entry, labels: Sequence[Label]) -> None:
    """A label that has examples already stays what it is, except that it may become a state.

    Like a new label's name, its role outlasts an undo, since other recordings may use it by then.

    Raises:
        InputError: if the file has points of a label of intervals, or the other way round.
    """
    roles = roles_of(as_examples(labels))
    names = (own.label for own in labels if own.is_instance or own.status == "rejected")
    known = labels_named(db, entry.study, names)
    for name, label in known.items():
        if name in roles.states and label.role.kind != "state":
            change_role(db, entry, label.id, kind="state", gaps=roles.gaps)
        elif (name in roles.points) != (label.role.kind == "point"):
            kind = "point" if name in roles.points else "interval"
            change_role(db, entry, label.id, kind=kind)
    for name, parent in top_parents({entry.name: labels}).items():
        label = known[name]
        if label.role.parent is None and not has_examples(db, label.id):
            with suppress(InputError):  # the study's own roles do not allow it
                change_role(db, entry, label.id, parent=known[parent].id)
