"""What only the page can do, done through today's private code.

This is the one file here that follows the code as it changes.
"""

from contextlib import closing, contextmanager
from pathlib import Path

from extract_engine.storage import catalog, labels, regions
from extract_engine.workspace.edits.edit import Edit
from extract_engine.workspace.jobs.searching import PROPOSING
from extract_engine.workspace.jobs.teaching import members_of
from extract_engine.workspace.workbench import Workbench


@contextmanager
def opened(folder):
    """The workspace, opened as the app opens it."""
    with closing(Workbench(Path(folder))) as bench:
        yield Page(bench)


class Page:
    def __init__(self, bench):
        self.bench = bench

    def press(self, action, recording_id):
        """Undo or redo."""
        seen = self.bench.entry(recording_id).revision
        self.bench.edit(recording_id, Edit(id=regions.new_id(), action=action, seen=seen))

    def restore(self, recording_id):
        with self.bench.workspace.writing() as db:
            catalog.restore(db, recording_id)

    def is_done(self, recording_id):
        return bool(self.bench.entry(recording_id).done)

    def pins(self, recording_id):
        with self.bench.workspace.reading() as db:
            stored = regions.read_regions(db, recording_id).values()
        return [(region.start, region.end) for region in stored if region.pinned]

    def lenders(self, recording_id):
        """By label name, the recordings that it borrows from."""
        entry = self.bench.entry(recording_id)
        with self.bench.workspace.reading() as db:
            return {
                label.name: [*members_of(db, label.id)]
                if entry.settings.learning == "study"
                else [lender.recording for lender in entry.settings.of(label.id).lenders]
                for label in labels.read_labels(db, entry.study)
            }

    def propose(self, recording_id):
        """Returns whether the search ended without a failure."""
        self.bench.propose(recording_id)
        self.bench.jobs.wait()
        return self.bench.jobs.failure((PROPOSING, recording_id)) is None
