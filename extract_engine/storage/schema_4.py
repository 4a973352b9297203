"""The step to format 4: studies, a kind, a verdict and a source for each region, and more."""

import json
import zlib
from pathlib import PurePath
from sqlite3 import Connection
from typing import Any

STATEMENTS = (
    """CREATE TABLE studies (
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL,
        origin TEXT NOT NULL DEFAULT 'files',
        sampling INTEGER NOT NULL DEFAULT 0,
        settings TEXT NOT NULL DEFAULT '{}',
        revision INTEGER NOT NULL DEFAULT 0
    )""",
    "ALTER TABLE recordings RENAME COLUMN dataset TO study",
    "ALTER TABLE recordings RENAME COLUMN file_name TO path",
    "ALTER TABLE recordings ADD COLUMN attributes TEXT NOT NULL DEFAULT '{}'",
    "ALTER TABLE recordings ADD COLUMN assignee TEXT NOT NULL DEFAULT ''",
    "ALTER TABLE recordings ADD COLUMN due INTEGER NOT NULL DEFAULT 0",
    "UPDATE recordings SET study = id WHERE study = ''",
    "CREATE INDEX recordings_by_study "
    "ON recordings (study, name, deleted_at) WHERE deleted_at IS NULL",
    "CREATE INDEX recordings_by_path ON recordings (study, path)",
    "CREATE INDEX deleted_recordings ON recordings (deleted_at) WHERE deleted_at IS NOT NULL",
    "CREATE INDEX due_recordings ON recordings (due) WHERE due",
    """CREATE TRIGGER study_follows AFTER UPDATE OF revision ON recordings BEGIN
        UPDATE studies SET revision = revision + 1 WHERE id IN (old.study, new.study);
    END""",
    "ALTER TABLE labels RENAME COLUMN dataset TO study",
    "ALTER TABLE labels ADD COLUMN placeholder INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE labels ADD COLUMN taught INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE labels ADD COLUMN role TEXT NOT NULL DEFAULT '{}'",
    "UPDATE labels SET placeholder = 1 WHERE name = 'event'",
    "INSERT INTO labels (id, study, name, colour) VALUES (0, '-', '', '')",  # of excluded time
    """CREATE TABLE searches (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE,
        label INTEGER NOT NULL REFERENCES labels,
        taught INTEGER NOT NULL,
        PRIMARY KEY (recording, label)
    ) WITHOUT ROWID""",
    "CREATE INDEX searches_by_label ON searches (label, taught)",
    """CREATE TABLE digests (
        recording TEXT PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
        revision INTEGER NOT NULL,
        content TEXT NOT NULL
    )""",
    """CREATE TABLE samples (
        study TEXT PRIMARY KEY REFERENCES studies,
        content TEXT NOT NULL
    )""",
    "ALTER TABLE recordings ADD COLUMN sheet TEXT NOT NULL DEFAULT ''",
    """CREATE TABLE sheets (
        study TEXT NOT NULL REFERENCES studies,
        path TEXT NOT NULL,
        content TEXT NOT NULL,
        UNIQUE (study, path)
    )""",
    """CREATE TABLE arrivals (
        study TEXT NOT NULL REFERENCES studies,
        path TEXT NOT NULL,
        digest TEXT NOT NULL,
        PRIMARY KEY (study, path, digest)
    ) WITHOUT ROWID""",
    """CREATE TABLE readings (
        study TEXT NOT NULL REFERENCES studies,
        suffix TEXT NOT NULL,
        header TEXT NOT NULL,
        options TEXT NOT NULL,
        PRIMARY KEY (study, suffix, header)
    ) WITHOUT ROWID""",
    "ALTER TABLE regions RENAME TO former_regions",
    """CREATE TABLE regions (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE,
        id TEXT NOT NULL,
        label INTEGER NOT NULL REFERENCES labels,
        start INTEGER NOT NULL,
        "end" INTEGER NOT NULL,
        kind TEXT NOT NULL,
        verdict TEXT NOT NULL,
        source TEXT NOT NULL,
        confidence REAL NOT NULL,
        pinned INTEGER NOT NULL,
        held INTEGER NOT NULL,
        expected INTEGER,
        note TEXT NOT NULL,
        unsure INTEGER NOT NULL,
        settled INTEGER NOT NULL,
        author TEXT NOT NULL DEFAULT '',
        time REAL,
        attributes TEXT NOT NULL DEFAULT '',
        PRIMARY KEY (recording, id)
    ) WITHOUT ROWID""",
    "CREATE INDEX regions_by_label ON regions (label, verdict, kind)",
    "ALTER TABLE steps ADD COLUMN editor TEXT NOT NULL DEFAULT ''",
    "ALTER TABLE steps ADD COLUMN edit TEXT NOT NULL DEFAULT ''",
    "ALTER TABLE applied_edits ADD COLUMN refusals TEXT NOT NULL DEFAULT '[]'",
)
FORMER = (
    'id, label, start, "end", status, confidence, pinned, drawn, held, expected, '
    "note, unsure, settled"
)
FIELDS = (
    *("id", "label", "start", "end", "kind", "verdict", "source", "confidence"),
    *("pinned", "held", "expected", "note", "unsure", "settled"),
)
ADDED_IN_2 = ("", False, False)  # the history of format 1 lacks the last three fields


def take(db: Connection) -> None:
    for statement in STATEMENTS:
        db.execute(statement)
    _found_studies(db)
    _split_status(db)
    _keep_borrowing(db)


def _found_studies(db: Connection) -> None:
    """Recordings that shared their labels become a study, named after the first of them."""
    firsts = db.execute("SELECT study, name, min(rowid) FROM recordings GROUP BY study ORDER BY 3")
    named = [(study, PurePath(name).stem or name) for study, name, _ in firsts]
    db.executemany("INSERT INTO studies (id, name) VALUES (?, ?)", named)


def _split_status(db: Connection) -> None:
    columns = ", ".join(f'"{name}"' for name in FIELDS)
    rows = db.execute(f"SELECT recording, {FORMER} FROM former_regions").fetchall()
    db.executemany(
        f"INSERT INTO regions (recording, {columns}) VALUES (?{', ?' * len(FIELDS)})",
        ((recording, *_region(row)) for recording, *row in rows),
    )
    db.execute("DROP TABLE former_regions")
    for (number,) in db.execute("SELECT number FROM steps").fetchall():
        (packed,) = db.execute("SELECT changes FROM steps WHERE number = ?", (number,)).fetchone()
        pairs = json.loads(zlib.decompress(packed))
        regions = [[row and _region(row) for row in pair] for pair in pairs]
        step = json.dumps({"fields": FIELDS, "regions": regions, "settings": []}).encode()
        db.execute(
            "UPDATE steps SET changes = ? WHERE number = ?", (zlib.compress(step, 1), number)
        )


def _region(row: list[Any]) -> list[Any]:
    key, label, start, end, status, confidence, pinned, drawn, held, expected, *later = row
    kind = status if status in ("weak", "reviewed") else "instance"
    verdict = status if status in ("proposed", "spare", "rejected") else "accepted"
    source = "drawn" if drawn else "engine" if kind == "instance" else "file"
    place = key, label, start, end, kind, verdict, "second" if status == "second" else source
    return [*place, confidence, pinned, held, expected, *(later or ADDED_IN_2)]


def _keep_borrowing(db: Connection) -> None:
    """Each recording goes on learning from those that were applied to it, and from no others."""
    db.execute("UPDATE recordings SET settings = json_set(settings, '$.learning', 'lenders')")
