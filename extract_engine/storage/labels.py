"""Label names, colours and roles. A study's recordings share them."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from sqlite3 import Connection
from typing import NamedTuple

from ..core.labels import DEFAULT_LABEL
from ..errors import InputError
from .catalog import check_name
from .errors import ConflictError, LimitError, NotFoundError
from .regions import ACCEPTED, KEPT
from .roles import INTERVAL, Role

MOST_LABELS = 1000  # in a study

# For light and dark. The first eight are told apart with any common colour blindness (after Okabe
# and Ito, and Tol). None is grey, which stands for a rejection.
COLOURS = {
    "blue": "#1f7fd0",
    "orange": "#e08a00",
    "green": "#009e73",
    "pink": "#cc79a7",
    "purple": "#8f62d6",
    "sky": "#56b4e9",
    "olive": "#999933",
    "red": "#d55e00",
    "crimson": "#d6204f",
    "lime": "#6cc32a",
    "brown": "#96603a",
    "magenta": "#d633d0",
}


class Label(NamedTuple):
    id: int
    name: str
    colour: str
    role: Role = INTERVAL


def read_labels(db: Connection, study: str, *, deleted: bool = False) -> list[Label]:
    """While a label is deleted, its parts stand on their own."""
    rows = db.execute(
        "SELECT id, name, colour, role FROM labels WHERE study = ? AND deleted = ? ORDER BY id",
        (study, deleted),
    ).fetchall()
    ids, labels = {None, *(row[0] for row in rows)}, []
    for key, name, colour, text in rows:
        role = INTERVAL if text == "{}" else Role.model_validate_json(text)
        if role.parent not in ids:
            role = role.model_copy(update={"parent": None})
        labels.append(Label(key, name, colour, role))
    return labels


def read_roles(db: Connection, study: str) -> dict[int, Role]:
    return {label.id: label.role for label in read_labels(db, study)}


def roles_in(db: Connection, recording_id: str) -> dict[int, Role]:
    (study,) = db.execute("SELECT study FROM recordings WHERE id = ?", (recording_id,)).fetchone()
    return read_roles(db, study)


def store_role(db: Connection, study: str, label_id: int, role: Role) -> None:
    labels = read_labels(db, study)
    for label in labels:
        if label.id == label_id and label.role.kind != role.kind:
            _check_kind(db, label._replace(role=role), labels)
    text = role.model_dump_json(exclude_defaults=True)
    db.execute("UPDATE labels SET role = ? WHERE id = ? AND study = ?", (text, label_id, study))
    _announce(db, study, hides=True)


def listed_labels(db: Connection, study: str) -> list[Label]:
    """Without the placeholder, if there are others and nothing is left of it."""
    labels, spare = read_labels(db, study), placeholder_id(db, study)
    if db.execute("SELECT 1 FROM regions WHERE label = ?", (spare,)).fetchone():
        return labels
    return [label for label in labels if label.id != spare] or labels


def placeholder_id(db: Connection, study: str) -> int | None:
    """The label of events that nobody has named, under which the first guess is proposed."""
    query = "SELECT id FROM labels WHERE study = ? AND name = ? AND NOT deleted AND placeholder"
    row = db.execute(query, (study, DEFAULT_LABEL)).fetchone()
    return row[0] if row else None


def label_for_guesses(db: Connection, study: str) -> int:
    """The placeholder, which is added if need be, or a label that was given its name."""
    is_new = all(label.name != DEFAULT_LABEL for label in read_labels(db, study))
    label = label_named(db, study, DEFAULT_LABEL).id
    if is_new:
        db.execute("UPDATE labels SET placeholder = 1 WHERE id = ?", (label,))
    return label


def add_label(db: Connection, study: str, name: str) -> Label:
    """One that the annotator asks for by name is listed, even if it was the placeholder."""
    label = label_named(db, study, name)
    if label not in listed_labels(db, study):
        db.execute("UPDATE labels SET placeholder = 0 WHERE id = ?", (label.id,))
        _announce(db, study)
    return label


def find_label(db: Connection, study: str, label_id: int, *, deleted: bool = False) -> Label:
    for label in read_labels(db, study, deleted=deleted):
        if label.id == label_id:
            return label
    raise NotFoundError("That label no longer exists.")


def uses(db: Connection, label_id: int) -> dict[str, int]:
    """By recording, how many instances the label has, if it has any region there."""
    query = (
        f"SELECT recording, count(*) FILTER (WHERE {KEPT}) FROM regions WHERE label = ? "
        "AND recording IN (SELECT id FROM recordings WHERE deleted_at IS NULL) GROUP BY 1"
    )
    return dict(db.execute(query, (label_id,)))


def counts(db: Connection, recording_id: str) -> dict[int, int]:
    """How many instances each label has in one recording."""
    query = f"SELECT label, count(*) FROM regions WHERE recording = ? AND {KEPT} GROUP BY +label"
    return dict(db.execute(query, (recording_id,)))


def labels_shown(db: Connection, recording_id: str) -> set[int]:
    """Those that have an example in the recording."""
    query = f"SELECT label FROM regions WHERE recording = ? AND {ACCEPTED}"
    return {label for (label,) in db.execute(query, (recording_id,))}


def has_examples(db: Connection, label_id: int) -> bool:
    """Anywhere in its study."""
    query = f"SELECT 1 FROM regions WHERE label = ? AND {ACCEPTED}"
    return bool(db.execute(query, (label_id,)).fetchone())


def label_named(db: Connection, study: str, name: str) -> Label:
    """The label with this name, which is added if need be."""
    return labels_named(db, study, [name])[name]


def labels_named(db: Connection, study: str, names: Iterable[str]) -> dict[str, Label]:
    """The label for each of these names. Those that are new are added, in this order."""
    checked = {given: check_name(given) for given in dict.fromkeys(names)}
    known = {label.name: label for label in read_labels(db, study)}
    if new := [name for name in dict.fromkeys(checked.values()) if name not in known]:
        _check_count(len(known) + len(new))
        taken = Counter(label.colour for label in known.values())
        for name in new:
            colour = min(COLOURS.values(), key=taken.__getitem__)
            taken[colour] += 1
            query = "INSERT INTO labels (study, name, colour) VALUES (?, ?, ?)"
            added = db.execute(query, (study, name, colour))
            known[name] = Label(added.lastrowid or 0, name, colour)
        _announce(db, study)
    return {given: known[name] for given, name in checked.items()}


def change_label(db: Connection, study: str, label: Label) -> None:
    name = check_name(label.name)
    if name != find_label(db, study, label.id).name:
        db.execute("UPDATE labels SET placeholder = 0 WHERE id = ?", (label.id,))
    if label.colour not in (*COLOURS.values(), find_label(db, study, label.id).colour):
        raise InputError(f"{label.colour!r} is not one of the label colours.")
    _check_unused(db, study, label.id, name)
    db.execute(
        "UPDATE labels SET name = ?, colour = ? WHERE id = ? AND study = ?",
        (name, label.colour, label.id, study),
    )
    _announce(db, study)


def delete_label(db: Connection, study: str, label_id: int) -> None:
    """Its regions are hidden with it, and come back when it is restored."""
    if [find_label(db, study, label_id)] == read_labels(db, study):
        raise InputError("This is the only label. Rename it, or add another first.")
    db.execute("UPDATE labels SET deleted = 1 WHERE id = ?", (label_id,))
    _announce(db, study, hides=True)


def restore_label(db: Connection, study: str, label_id: int) -> None:
    label, others = find_label(db, study, label_id, deleted=True), read_labels(db, study)
    _check_unused(db, study, label_id, label.name)
    _check_count(len(others) + 1)
    _check_kind(db, label, others)
    db.execute("UPDATE labels SET deleted = 0 WHERE id = ?", (label_id,))
    _announce(db, study, hides=True)


def _check_count(labels: int) -> None:
    if labels > MOST_LABELS:
        raise LimitError(
            f"That would make {labels:,} labels, and the limit is {MOST_LABELS:,} in a study. "
            "A label names a kind of event, not each instance."
        )


def _check_kind(db: Connection, label: Label, others: Iterable[Label]) -> None:
    """Whether what was decided throughout the study can be of the label's kind."""
    is_point = label.role.kind == "point"
    query = (
        "SELECT 1 FROM regions WHERE label = ? AND kind = 'instance' "
        "AND verdict IN ('accepted', 'rejected') AND (start = \"end\") != ?"
    )
    if db.execute(query, (label.id, is_point)).fetchone():
        shape = "intervals" if is_point else "points"
        raise ConflictError(f"“{label.name}” already has {shape}. Add a new label instead.")
    if label.role.kind != "state":
        return
    states = [label.id, *(own.id for own in others if own.role.kind == "state")]
    rows = db.execute(
        'SELECT r.id, r.name, start, "end" FROM regions JOIN recordings r ON r.id = recording '
        f"WHERE label IN ({', '.join('?' * len(states))}) AND {ACCEPTED} ORDER BY 1, 3",
        states,
    )
    for (key, place, _, end), (other, _, start, _) in pairwise(rows):
        if key == other and start < end:
            raise ConflictError(
                f"“{label.name}” overlaps a state at sample {start:,} of {place}. "
                "States hold one at a time."
            )


def _check_unused(db: Connection, study: str, label_id: int, name: str) -> None:
    if any(other.name == name and other.id != label_id for other in read_labels(db, study)):
        raise InputError(f"There is already a label named “{name}”.")


def _announce(db: Connection, study: str, *, hides: bool = False) -> None:
    """Make every page that shows one of the study's recordings catch up.

    Their digests hold no names, so they stay good unless it `hides` regions or shows them again.
    """
    if not hides:
        own = "SELECT id FROM recordings WHERE study = ?"
        db.execute(
            f"UPDATE digests SET revision = revision + 1 WHERE recording IN ({own})", (study,)
        )
    db.execute("UPDATE recordings SET revision = revision + 1 WHERE study = ?", (study,))
