"""Which recordings wait for a search. It is stored, so that a restart resumes the work.

A recording waits if a search of it is `due`, or if the study has been `taught` more about one of
its labels than the last search knew. So an example costs one write, however large the study.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from sqlite3 import Connection

from ..errors import InputError
from .catalog import Entry

# A sample is of the proposals as they stood when it was drawn, so they hold still until it ends.
_SAMPLING = "SELECT id FROM studies WHERE sampling"
_SEARCHABLE = f"deleted_at IS NULL AND signal != '' AND r.study NOT IN ({_SAMPLING})"
_DUE = f"SELECT r.id FROM recordings r WHERE due AND {_SEARCHABLE}"
_BEHIND = (
    "SELECT r.id FROM labels l CROSS JOIN searches s ON s.label = l.id AND s.taught < l.taught "
    f"CROSS JOIN recordings r ON r.id = s.recording WHERE NOT l.deleted AND {_SEARCHABLE}"
)


def ask(db: Connection, recording_id: str) -> None:
    db.execute("UPDATE recordings SET due = 1 WHERE id = ?", (recording_id,))


def teach(db: Connection, teacher: str, labels: Iterable[int]) -> None:
    """The study knows more about these labels, so each other recording that has one is behind."""
    for label in labels:
        db.execute("UPDATE labels SET taught = taught + 1 WHERE id = ?", (label,))
        query = "UPDATE searches SET taught = taught + 1 WHERE recording = ? AND label = ?"
        db.execute(query, (teacher, label))


def taught(db: Connection, study: str) -> dict[int, int]:
    return dict(db.execute("SELECT id, taught FROM labels WHERE study = ?", (study,)))


def searched_for(db: Connection, recording_id: str) -> set[int]:
    query = "SELECT label FROM searches WHERE recording = ?"
    return {label for (label,) in db.execute(query, (recording_id,))}


def record(db: Connection, recording_id: str, known: Mapping[int, int]) -> None:
    """The recording was searched for these labels, with that much `taught`."""
    db.execute("UPDATE recordings SET due = 0 WHERE id = ?", (recording_id,))
    db.execute("DELETE FROM searches WHERE recording = ?", (recording_id,))
    rows = [(recording_id, label, count) for label, count in known.items()]
    db.executemany("INSERT INTO searches VALUES (?, ?, ?)", rows)


def waive(db: Connection, recording_id: str) -> None:
    """It no longer waits, though it was not searched."""
    db.execute("UPDATE recordings SET due = 0 WHERE id = ?", (recording_id,))
    db.execute(
        "UPDATE searches SET taught = (SELECT taught FROM labels WHERE id = label) "
        "WHERE recording = ?",
        (recording_id,),
    )


def is_sampling(db: Connection, study: str) -> bool:
    return bool(db.execute(f"{_SAMPLING} AND id = ?", (study,)).fetchone())


@contextmanager
def sparing_sample(db: Connection, study: str) -> Iterator[None]:
    """Refuses a write that changes the proposals under a sample that is being checked."""
    query = (
        "SELECT recording, label, count(*) FROM regions WHERE verdict = 'proposed' "
        "AND +label IN (SELECT id FROM labels WHERE NOT deleted) AND recording "
        f"IN (SELECT id FROM recordings WHERE study IN ({_SAMPLING} AND id = ?)) GROUP BY 1, 2"
    )
    before = set(db.execute(query, (study,)))
    yield
    if before != set(db.execute(query, (study,))):
        raise InputError(
            "That would change the proposals while a sample of them is being checked. End the "
            "sample first, under “Check a sample”."
        )


def holds_still(db: Connection, entry: Entry) -> bool:
    """Whether the proposals change only when the annotator asks for that.

    Those that are being compared with a second opinion must stay what was compared.
    """
    query = "SELECT 1 FROM regions WHERE recording = ? AND source = 'second'"
    is_compared = bool(db.execute(query, (entry.id,)).fetchone())
    return is_compared or not entry.settings.auto_update or is_sampling(db, entry.study)


def is_due(db: Connection, recording_id: str) -> bool:
    return bool(db.execute(f"{_DUE} AND r.id = ?", (recording_id,)).fetchone())


def is_behind(db: Connection, recording_id: str) -> bool:
    query = (
        "SELECT 1 FROM recordings r CROSS JOIN searches s ON s.recording = r.id "
        "CROSS JOIN labels l ON s.label = l.id AND s.taught < l.taught "
        f"WHERE NOT l.deleted AND {_SEARCHABLE} AND r.id = ?"
    )
    return bool(db.execute(query, (recording_id,)).fetchone())


def is_waiting(db: Connection, recording_id: str) -> bool:
    return is_due(db, recording_id) or is_behind(db, recording_id)


def next_waiting(db: Connection, left_alone: Collection[str], first: str) -> str | None:
    """The first that is due, or else one that is furthest behind. The study `first` goes first."""
    for query in (
        f"{_DUE} AND +r.study = :first",
        f"{_BEHIND} AND l.study = :first",
        _DUE,
        _BEHIND,
    ):
        for (recording_id,) in db.execute(query, {"first": first}):
            if recording_id not in left_alone:
                return str(recording_id)
    return None


def waiting(db: Connection, study: str) -> set[str]:
    query = f"{_DUE} AND r.study = :study UNION {_BEHIND} AND l.study = :study"
    return {recording_id for (recording_id,) in db.execute(query, {"study": study})}
