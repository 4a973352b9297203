"""A workspace that release 2 wrote opens whole. Never change this file, nor frozen/."""

import csv
import hashlib
import io
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest

from tests.release1.test_workspace import frozen_rows
from tests.release2.today import opened

FROZEN = Path(__file__).parent / "frozen"
DIGEST = "2fc60e1e7c7c78063d8c5b22072a6e023839e5a1d9fda923fa3e04778c6b4d0e"
FACTS = json.loads((FROZEN / "exports/facts.json").read_bytes())
IDS, HISTORY = FACTS["ids"], FACTS["history"]  # walk.csv after each edit; two were then undone
WALK = IDS["walk.csv"]
COLUMNS = (FROZEN / "exports/everything.csv").read_text(encoding="utf-8").split()[0].split(",")


def filled(rows):
    """In the columns that release 2 has, of which it writes only those that some row needs."""
    return [{column: row.get(column, "") for column in COLUMNS} for row in rows]


@pytest.fixture
def exported(labeler):
    def rows(name=None, selection="everything", folder="workspace"):
        text = labeler(f"export --workspace {folder} --selection {selection}")
        table = csv.DictReader(io.StringIO(text))
        return filled(row for row in table if name in (None, row["recording"]))

    return rows


def test_the_frozen_files_are_as_release_2_wrote_them():
    names = sorted(path.relative_to(FROZEN).as_posix() for path in FROZEN.rglob("[!.]*"))
    content = b"".join((FROZEN / name).read_bytes() for name in names if (FROZEN / name).is_file())
    assert hashlib.sha256(content).hexdigest() == DIGEST


@pytest.mark.parametrize("selection", ["kept", "accepted", "everything"])
def test_the_labels_are_the_same_before_and_after_opening(exported, selection):
    assert exported(selection=selection) == filled(frozen_rows(selection))
    with opened("workspace"):
        assert exported(selection=selection) == filled(frozen_rows(selection))


@pytest.mark.parametrize("key", ["raven", "elan", "textgrid", "instances"])
def test_the_other_exports_are_the_same(labeler, key):
    with opened("workspace"):
        labeler(f"export --workspace workspace --format {key} --selection accepted -o new.zip")
    with zipfile.ZipFile("new.zip") as new, zipfile.ZipFile(f"exports/{key}.zip") as old:
        assert sorted(new.namelist()) == sorted(old.namelist())
        for name in old.namelist():
            if key == "instances":
                arrays, old_arrays = (np.load(io.BytesIO(own.read(name))) for own in (new, old))
                for array in old_arrays:
                    np.testing.assert_array_equal(arrays[array], old_arrays[array])
            else:
                # An ELAN file now links its sound and its video as well.
                links = rb" *<(MEDIA|LINKED_FILE)_DESCRIPTOR .*\n"
                written = re.sub(links, b"", new.read(name))
                written = re.sub(rb"(<HEADER .*)>\n *</HEADER>", rb"\1 />", written)
                assert written == old.read(name)


@pytest.mark.parametrize("upgraded", [False, True])
def test_a_backup_has_the_labels_the_originals_and_the_aligned_video(labeler, exported, upgraded):
    video = ("walk.webm", Path("recordings/walk.webm").read_bytes(), [(1.0, 0.5), (3.0, 2.75)])
    if upgraded:
        with opened("workspace") as page:
            assert page.video(WALK) == video
    labeler("backup copy --workspace workspace")
    with opened("copy") as page:
        assert exported(folder="copy") == filled(frozen_rows())
        assert page.video(WALK) == video
    kept = {path.read_bytes() for path in Path("copy").rglob("*") if path.is_file()}
    assert {path.read_bytes() for path in FROZEN.glob("workspace/recordings/*/original")} <= kept


def test_the_history_can_be_redone_and_undone(exported):
    with opened("workspace") as page:
        for action, states in (("redo", HISTORY[-2:]), ("undo", HISTORY[-2::-1])):
            for state in states:
                page.press(action, WALK)
                assert exported("walk.csv") == filled(state["rows"])
                assert page.second_opinion(WALK) == state["second"]


def test_the_deleted_recording_can_be_restored(exported):
    with opened("workspace") as page:
        assert exported("deleted.csv") == []
        page.restore(IDS["deleted.csv"])
        assert exported("deleted.csv") == filled(FACTS["deleted"])


def test_the_deleted_label_can_be_restored(exported):
    with opened("workspace") as page:
        page.restore_label(WALK, "slip")
        (row,) = (row for row in exported() if row["label"] == "slip")
    assert (row["recording"], row["start"], row["end"]) == ("walk.csv", "1300", "1340")
    assert (row["status"], row["note"]) == ("accepted", "hidden with its label")


def test_what_no_export_holds_is_kept():
    with opened("workspace") as page:
        assert page.pins(WALK) == [(100, 160)]
        assert page.second_opinion(WALK) == [[100, 160], [345, 400], [1120, 1180]]
        assert (page.held(WALK), page.answered(WALK)) == ([[1230, 1290]], [[330, 390]])
        for name, near_misses in FACTS["near misses"].items():
            assert page.near_misses(IDS[name]) == near_misses
            assert page.is_done(IDS[name]) == (name == "calls.wav")
        assert page.colour(WALK, "=pause é") == "#8f62d6"


def test_only_the_recording_that_borrowed_still_does():
    with opened("workspace") as page:
        for label in ("step", "=pause é"):
            assert WALK in page.lenders(IDS["run.csv"])[label]
        for name in ("alone.csv", "knee.csv", "wrist.csv", "battery.csv", "untouched.csv"):
            assert not any(page.lenders(IDS[name]).values())


def test_each_recording_keeps_its_settings():
    with opened("workspace") as page:
        assert page.search(WALK, "step") == ((45, 80), 6, None)
        assert page.search(WALK, "=pause é") == (None, None, None)
        assert page.search(IDS["alone.csv"], "step") == (None, None, None)
        assert page.search(IDS["knee.csv"], "step") == ((50, 70), None, None)
        assert page.search(IDS["wrist.csv"], "step") == (None, 3, None)
        assert page.search(IDS["calls.wav"], "call") == (None, None, (500, 2500))
        assert page.method(WALK) == ("auto", False)
        assert page.method(IDS["knee.csv"]) == ("paper", True)
        assert page.channels(IDS["battery.csv"]) == [
            ("y", True, False, True),
            ("x", True, True, True),
            ("battery", False, False, False),
        ]


def test_proposing_again_leaves_the_annotators_regions(exported):
    def decided(rows):
        return [row for row in rows if row["status"] != "proposed"]

    with opened("workspace") as page:
        for name in FACTS["near misses"]:
            assert page.propose(IDS[name])
        assert page.second_opinion(WALK) == HISTORY[-1]["second"]
    assert decided(exported()) == decided(filled(frozen_rows()))
    assert any(row["label"] == "step" for row in exported("run.csv"))
    proposed = [row for row in exported("walk.csv") if row["status"] == "proposed"]
    assert not any(row["label"] == "step" and int(row["end"]) <= 600 for row in proposed)
