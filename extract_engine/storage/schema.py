"""The workspace's format, as the numbered steps that lead to it.

To change the format, add the next number to `STEPS`. A new workspace takes every step, and an
older one those that it lacks. A step is SQL, or a function of the connection. It changes the
database alone, never a recording's files, and uses no other code of this package, which moves on
while the step must not. Once released, it is never edited.

Regions are stored in the undo history too, under their fields' names. A field that is added to
`StoredRegion`, with a default, needs no change there.
"""

from collections.abc import Callable
from sqlite3 import Connection

from . import schema_4

Step = str | Callable[[Connection], None]

FIRST_TABLES = """
CREATE TABLE recordings (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    file_name TEXT NOT NULL,
    reading TEXT NOT NULL,
    settings TEXT NOT NULL,
    dataset TEXT NOT NULL DEFAULT '',
    signal TEXT NOT NULL DEFAULT '',
    samples INTEGER NOT NULL DEFAULT 0,
    done INTEGER NOT NULL DEFAULT 0,
    deleted_at REAL,
    revision INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE labels (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset TEXT NOT NULL,
    name TEXT NOT NULL,
    colour TEXT NOT NULL,
    deleted INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE regions (
    recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE,
    id TEXT NOT NULL,
    label INTEGER NOT NULL REFERENCES labels,
    start INTEGER NOT NULL,
    "end" INTEGER NOT NULL,
    status TEXT NOT NULL,
    confidence REAL NOT NULL,
    pinned INTEGER NOT NULL,
    drawn INTEGER NOT NULL,
    held INTEGER NOT NULL,
    expected INTEGER,
    PRIMARY KEY (recording, id)
) WITHOUT ROWID;
CREATE TABLE steps (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE,
    name TEXT NOT NULL,
    automatic INTEGER NOT NULL,
    undone INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    changes BLOB NOT NULL
);
CREATE INDEX steps_by_recording ON steps (recording, undone, number);
CREATE TABLE applied_edits (
    recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE,
    id TEXT NOT NULL,
    PRIMARY KEY (recording, id)
) WITHOUT ROWID;
"""

# From here on a region's status may also be "reviewed" or "second".
NOTES = """
ALTER TABLE regions ADD COLUMN note TEXT NOT NULL DEFAULT '';
ALTER TABLE regions ADD COLUMN unsure INTEGER NOT NULL DEFAULT 0;
ALTER TABLE regions ADD COLUMN settled INTEGER NOT NULL DEFAULT 0;
"""

# From here on a signal may be a sound's waveform, and a label's settings may hold a band.
VIDEOS = "ALTER TABLE recordings ADD COLUMN video TEXT;"

STEPS: dict[int, Step] = {1: FIRST_TABLES, 2: NOTES, 3: VIDEOS, 4: schema_4.take}
