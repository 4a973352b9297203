from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from extract_engine.storage import catalog
from extract_engine.storage.regions import new_id
from extract_engine.workspace.edits.edit import Edit
from extract_engine.workspace.workbench import Workbench

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Real recordings and device files, kept beside the repository for their licences' sake."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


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
        with bench.workspace.reading() as db:
            fields = {"id": new_id(), "seen": catalog.revision_of(db, entry.id)} | fields
        return bench.edit(entry.id, Edit(changes=changes, **fields))

    return send
