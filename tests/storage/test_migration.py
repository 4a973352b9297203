import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from extract_engine import InputError
from extract_engine.storage.database import DATABASE_NAME, Workspace, WorkspaceReader
from extract_engine.storage.regions import StoredRegion, read_regions
from extract_engine.storage.schema import STEPS
from tests.stocked import plant

NOW = max(STEPS)
COPY = f"workspace.version-{NOW}.sqlite"
ADD = "ALTER TABLE regions ADD COLUMN extra TEXT DEFAULT ';'; UPDATE regions SET start = start + 1"
KILLED = """
import os, sys
from pathlib import Path
from extract_engine.storage import database, migration, schema

def write_much_and_die(db):
    db.execute("PRAGMA cache_size = 1")
    db.execute("CREATE TABLE filler AS SELECT randomblob(1000000)")
    os._exit(9)

schema.STEPS[max(schema.STEPS) + 1] = sys.argv[2]
schema.STEPS[max(schema.STEPS) + 1] = write_much_and_die
if sys.argv[3] == "copying":
    migration.move_in = lambda *_: os._exit(9)
database.Workspace(Path(sys.argv[1]))
"""


@pytest.fixture
def folder(tmp_path):
    with closing(Workspace(tmp_path)) as workspace:
        plant(workspace, [(10, 50, "accepted")])
    return tmp_path


def content(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0], list(db.iterdump())


def ask(workspace, query):
    with workspace.reading() as db:
        return db.execute(query).fetchall()


def test_the_steps_are_numbered_without_a_gap():
    assert list(STEPS) == list(range(1, NOW + 1))


def test_the_regions_of_version_1_have_no_note_and_no_flags(tmp_path):
    with closing(sqlite3.connect(tmp_path / DATABASE_NAME)) as db:
        db.executescript(
            f"""{STEPS[1]}; PRAGMA user_version = 1;
            INSERT INTO recordings (id, name, file_name, reading, settings)
            VALUES (1, 1, 1, 1, '{{}}');
            INSERT INTO labels VALUES (7, '', 'step', '', 0);
            INSERT INTO regions VALUES ('1', 'a', 7, 10, 50, 'accepted', 1, 1, 0, 0, NULL);"""
        )
    with closing(Workspace(tmp_path)) as workspace, workspace.reading() as db:
        assert read_regions(db, "1") == {"a": StoredRegion("a", 7, 10, 50, pinned=True)}


def test_steps_are_taken_once_in_order_after_a_copy_is_kept(folder, monkeypatch):
    before = content(folder / DATABASE_NAME)
    monkeypatch.setitem(STEPS, NOW + 1, ADD)
    monkeypatch.setitem(
        STEPS, NOW + 2, lambda db: db.execute("UPDATE regions SET start = 2 * start")
    )
    for _ in range(2):
        with closing(Workspace(folder)) as workspace:
            assert ask(workspace, "SELECT start, extra FROM regions") == [(22, ";")]
    assert content(folder / DATABASE_NAME)[0] == NOW + 2
    assert [content(path) for path in folder.glob("*.version-*")] == [before]


def test_rebuilding_a_table_keeps_the_rows_that_cite_it(folder, monkeypatch):
    def rebuild(db):
        (sql,) = db.execute("SELECT sql FROM sqlite_master WHERE name = 'recordings'").fetchone()
        db.execute(sql.replace("recordings", "new", 1))
        db.execute("INSERT INTO new SELECT * FROM recordings")
        db.execute("DROP TABLE recordings")
        db.execute("ALTER TABLE new RENAME TO recordings")

    monkeypatch.setitem(STEPS, NOW + 1, rebuild)
    with closing(Workspace(folder)) as workspace:
        assert ask(workspace, "SELECT start FROM regions") == [(10,)]


@pytest.mark.parametrize(
    "bad", ["SELECT * FROM absent", "DELETE FROM labels", lambda db: db.executescript("SELECT 1")]
)
def test_a_step_that_fails_orphans_rows_or_commits_changes_nothing(folder, monkeypatch, bad):
    before = content(folder / DATABASE_NAME)
    monkeypatch.setitem(STEPS, NOW + 1, ADD)
    monkeypatch.setitem(STEPS, NOW + 2, bad)
    with pytest.raises(InputError, match="could not be upgraded"):
        Workspace(folder)
    assert content(folder / DATABASE_NAME) == before


@pytest.mark.parametrize("moment", ["copying", "stepping"])
def test_a_kill_midway_changes_nothing_and_the_next_start_upgrades(folder, monkeypatch, moment):
    before, root = content(folder / DATABASE_NAME), Path(__file__).parents[2]
    killed = subprocess.run([sys.executable, "-c", KILLED, folder, ADD, moment], cwd=root)
    assert killed.returncode == 9
    assert content(folder / DATABASE_NAME) == before
    monkeypatch.setitem(STEPS, NOW + 1, ADD)
    with closing(Workspace(folder)) as workspace:
        assert ask(workspace, "SELECT start FROM regions") == [(11,)]
    assert content(folder / COPY) == before
    assert not list(folder.glob("*.partial*"))


def test_a_reader_sees_the_new_format_and_leaves_the_old_one(folder, monkeypatch):
    before = content(folder / DATABASE_NAME)
    monkeypatch.setitem(STEPS, NOW + 1, ADD)
    assert ask(WorkspaceReader(folder), "SELECT start, extra FROM regions") == [(11, ";")]
    assert content(folder / DATABASE_NAME) == before
