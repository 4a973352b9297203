import shutil
import sys
from importlib.metadata import entry_points
from pathlib import Path

import pytest

FROZEN = Path(__file__).parent / "frozen"


@pytest.fixture(autouse=True)
def frozen_copy(tmp_path, monkeypatch):
    """Each test works in a copy of frozen/."""
    monkeypatch.chdir(shutil.copytree(FROZEN, tmp_path / "frozen"))


@pytest.fixture
def labeler(capsys, monkeypatch):
    """Runs what `extract-labeler` is installed to run, checks its status, and gives its output."""
    (script,) = entry_points(group="console_scripts", name="extract-labeler")

    def run(line, status=0):
        monkeypatch.setattr(sys, "argv", ["extract-labeler", *line.split()])
        with pytest.raises(SystemExit) as stop:
            sys.exit(script.load()())
        out, err = capsys.readouterr()
        assert (stop.value.code or 0) == status, err
        return out

    return run
