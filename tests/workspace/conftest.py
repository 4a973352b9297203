from contextlib import closing

import pytest

from extract_engine.workspace.editing import Edit
from extract_engine.workspace.regions import new_id
from extract_engine.workspace.workbench import Workbench


@pytest.fixture
def bench(tmp_path):
    with closing(Workbench(tmp_path / "workspace")) as bench:
        yield bench


@pytest.fixture
def workspace(bench):
    return bench.workspace


@pytest.fixture
def edit(bench):
    """Sends (before, after) pairs as a page that is up to date would."""

    def send(entry, *changes, **fields):
        fields = {"id": new_id(), "seen": bench.entry(entry.id).revision} | fields
        return bench.edit(entry.id, Edit(changes=changes, **fields))

    return send
