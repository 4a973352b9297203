"""Label names and colours. Recordings with the same channels form a data set and share them."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from sqlite3 import Connection
from typing import NamedTuple

from ..errors import InputError
from .catalog import check_name
from .errors import LimitError, NotFoundError
from .regions import KEPT

MOST_LABELS = 1000  # in a data set

# For light and dark. The first eight are told apart with any common colour blindness (after Okabe
# and Ito, and Tol). None is grey, which stands for a rejection.
COLOURS = {
    "blue": "#1f7fd0",
    "orange": "#e08a00",
    "green": "#009e73",
    "pink": "#cc79a7",
    "red": "#d55e00",
    "sky": "#56b4e9",
    "olive": "#999933",
    "purple": "#8f62d6",
    "crimson": "#d6204f",
    "lime": "#6cc32a",
    "brown": "#96603a",
    "magenta": "#d633d0",
}


class Label(NamedTuple):
    id: int
    name: str
    colour: str


def dataset_of(channels: Sequence[str]) -> str:
    return hashlib.sha256(json.dumps(sorted(channels)).encode()).hexdigest()[:16]


def read_labels(db: Connection, dataset: str, *, deleted: bool = False) -> list[Label]:
    rows = db.execute(
        "SELECT id, name, colour FROM labels WHERE dataset = ? AND deleted = ? ORDER BY id",
        (dataset, deleted),
    )
    return [Label._make(row) for row in rows]


def find_label(db: Connection, dataset: str, label_id: int, *, deleted: bool = False) -> Label:
    for label in read_labels(db, dataset, deleted=deleted):
        if label.id == label_id:
            return label
    raise NotFoundError("That label no longer exists.")


def counts(db: Connection, recording_id: str) -> dict[int, int]:
    """How many instances each label has in one recording."""
    query = (
        "SELECT label, count(*) FROM regions WHERE recording = ? AND status IN (?, ?) GROUP BY 1"
    )
    return dict(db.execute(query, (recording_id, *KEPT)))


def label_named(db: Connection, dataset: str, name: str) -> Label:
    """The label with this name, which is added if need be."""
    return labels_named(db, dataset, [name])[name]


def labels_named(db: Connection, dataset: str, names: Iterable[str]) -> dict[str, Label]:
    """The label for each of these names. Those that are new are added, in this order."""
    checked = {given: check_name(given) for given in dict.fromkeys(names)}
    known = {label.name: label for label in read_labels(db, dataset)}
    if new := [name for name in dict.fromkeys(checked.values()) if name not in known]:
        _check_count(len(known) + len(new))
        uses = Counter(label.colour for label in known.values())
        for name in new:
            colour = min(COLOURS.values(), key=uses.__getitem__)
            uses[colour] += 1
            query = "INSERT INTO labels (dataset, name, colour) VALUES (?, ?, ?)"
            added = db.execute(query, (dataset, name, colour))
            known[name] = Label(added.lastrowid or 0, name, colour)
        _announce(db, dataset)
    return {given: known[name] for given, name in checked.items()}


def change_label(db: Connection, dataset: str, label: Label) -> None:
    name = check_name(label.name)
    if label.colour not in (*COLOURS.values(), find_label(db, dataset, label.id).colour):
        raise InputError(f"{label.colour!r} is not one of the label colours.")
    _check_unused(db, dataset, label.id, name)
    db.execute(
        "UPDATE labels SET name = ?, colour = ? WHERE id = ? AND dataset = ?",
        (name, label.colour, label.id, dataset),
    )
    _announce(db, dataset)


def delete_label(db: Connection, dataset: str, label_id: int) -> None:
    """Its regions are hidden with it, and come back when it is restored."""
    if [find_label(db, dataset, label_id)] == read_labels(db, dataset):
        raise InputError("This is the only label. Rename it, or add another first.")
    db.execute("UPDATE labels SET deleted = 1 WHERE id = ?", (label_id,))
    _announce(db, dataset)


def restore_label(db: Connection, dataset: str, label_id: int) -> None:
    _check_unused(db, dataset, label_id, find_label(db, dataset, label_id, deleted=True).name)
    _check_count(len(read_labels(db, dataset)) + 1)
    db.execute("UPDATE labels SET deleted = 0 WHERE id = ?", (label_id,))
    _announce(db, dataset)


def _check_count(labels: int) -> None:
    if labels > MOST_LABELS:
        raise LimitError(
            f"That would make {labels:,} labels, and the limit is {MOST_LABELS:,} for recordings "
            "with the same channels. A label names a kind of event, not each instance."
        )


def _check_unused(db: Connection, dataset: str, label_id: int, name: str) -> None:
    if any(other.name == name and other.id != label_id for other in read_labels(db, dataset)):
        raise InputError(f"There is already a label named “{name}”.")


def _announce(db: Connection, dataset: str) -> None:
    """Make every page that shows one of the data set's recordings catch up."""
    db.execute("UPDATE recordings SET revision = revision + 1 WHERE dataset = ?", (dataset,))
