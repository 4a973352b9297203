"""A workspace that release 1 wrote opens whole. Never change this file, nor frozen/."""

import csv
import hashlib
import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from tests.release1.today import opened

FROZEN = Path(__file__).parent / "frozen"
DIGEST = "dcd82759827819094399552605a4ceaf29a7c192c007e167ae559ff65c145865"
FACTS = json.loads((FROZEN / "exports/facts.json").read_bytes())
IDS, HISTORY = FACTS["ids"], FACTS["history"]  # walk.csv after each edit; two were then undone


def frozen_rows(selection="everything"):
    with Path(f"exports/{selection}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def exported(labeler):
    def rows(name=None, selection="everything", folder="workspace"):
        """In the columns that release 1 has, with `count` left out where it would be."""
        text = labeler(f"export --workspace {folder} --selection {selection}")
        own = [row for row in csv.DictReader(io.StringIO(text)) if name in (None, row["recording"])]
        columns = [*frozen_rows("kept")[0], *["count"] * any(row.get("count") for row in own)]
        return [{column: row[column] for column in columns} for row in own]

    return rows


def test_the_frozen_files_are_as_release_1_wrote_them():
    names = sorted(path.relative_to(FROZEN).as_posix() for path in FROZEN.rglob("[!.]*"))
    files = [FROZEN / name for name in names if (FROZEN / name).is_file()]
    assert hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest() == DIGEST


@pytest.mark.parametrize("selection", ["kept", "accepted", "everything"])
def test_the_labels_are_the_same_before_and_after_opening(exported, selection):
    assert exported(selection=selection) == frozen_rows(selection)
    with opened("workspace"):
        assert exported(selection=selection) == frozen_rows(selection)


def test_a_backup_has_the_labels_the_values_and_the_originals(labeler, exported):
    labeler("backup copy --workspace workspace")
    with opened("copy"):
        assert exported(folder="copy") == frozen_rows()
    labeler("export --workspace copy --format instances --selection accepted -o new.zip")
    with zipfile.ZipFile("new.zip") as new, zipfile.ZipFile("exports/instances.zip") as old:
        for name in old.namelist():
            arrays, old_arrays = (np.load(io.BytesIO(own.read(name))) for own in (new, old))
            for key in old_arrays:
                np.testing.assert_array_equal(arrays[key], old_arrays[key])
    kept = {path.read_bytes() for path in Path("copy").rglob("*") if path.is_file()}
    assert {path.read_bytes() for path in FROZEN.glob("workspace/recordings/*/original")} <= kept


def test_the_history_can_be_redone_and_undone(exported):
    with opened("workspace") as page:
        for action, states in (("redo", HISTORY[-2:]), ("undo", HISTORY[-2::-1])):
            for state in states:
                page.press(action, IDS["walk.csv"])
                assert exported("walk.csv") == state


def test_the_deleted_recording_can_be_restored(exported):
    with opened("workspace") as page:
        assert exported("deleted.csv") == []
        page.restore(IDS["deleted.csv"])
        assert exported("deleted.csv") == FACTS["deleted"]


def test_pins_borrowing_and_done_are_kept():
    with opened("workspace") as page:
        assert page.pins(IDS["walk.csv"]) == [(100, 160), (330, 390)]
        lent = [IDS["walk.csv"]]
        assert page.lenders(IDS["run.csv"]) == {"step": lent, "=pause é": lent}
        assert (page.is_done(IDS["calls.wav"]), page.is_done(IDS["walk.csv"])) == (True, False)


def test_proposing_again_leaves_the_annotators_regions(exported):
    def decided(rows):
        return [row for row in rows if row["status"] != "proposed"]

    with opened("workspace") as page:
        for name in ("walk.csv", "run.csv", "calls.wav"):
            assert page.propose(IDS[name])
    assert decided(exported()) == decided(frozen_rows())
    assert any(row["label"] == "step" for row in exported("run.csv"))
