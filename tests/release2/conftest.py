import shutil
from pathlib import Path

import pytest

from tests.release1 import conftest as earlier

FROZEN = Path(__file__).parent / "frozen"
labeler = earlier.labeler


@pytest.fixture(autouse=True)
def frozen_copy(tmp_path, monkeypatch):
    """Each test works in a copy of frozen/, which has three of release 1's recordings too."""
    monkeypatch.chdir(shutil.copytree(FROZEN, tmp_path / "frozen"))
    for name in ("walk.csv", "run.csv", "calls.wav"):
        shutil.copy(earlier.FROZEN / "recordings" / name, "recordings")
