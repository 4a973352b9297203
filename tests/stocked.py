"""Recordings with known regions, put into a workspace without running the engine."""

import io
from itertools import count

from extract_engine.storage import catalog, history, labels
from extract_engine.storage.regions import Change, StoredRegion, new_id, read_regions
from extract_engine.workspace.intake import uploads
from extract_engine.workspace.intake.demos import DEMOS

LIFTS = DEMOS["arm-lifts"].as_csv()  # 50 samples a second
_datasets = count()


def own_dataset(content=LIFTS):
    """With a channel renamed, so that it shares no labels with another test's recordings."""
    return content.replace(b"gyro", f"gyro{next(_datasets)}".encode(), 1)


def plant(workspace, regions=(), *, content=None, name="lifts.csv", auto_update=False):
    """`regions` are (start, end, status) or (start, end, status, confidence). Returns the entry."""
    with uploads.received(workspace, io.BytesIO(content or own_dataset())) as upload:
        recording_id = uploads.add_recording(workspace, upload, name)
    with workspace.writing() as db:
        entry = catalog.find_entry(db, recording_id)
        if entry.signal:
            label = labels.read_labels(db, entry.dataset)[0].id
            added = [Change(None, StoredRegion(new_id(), label, *region)) for region in regions]
            history.take_step(db, recording_id, "plant", added)
            history.forget(db, recording_id)
        with catalog.changing_settings(db, recording_id) as settings:
            settings.auto_update = auto_update
        return catalog.find_entry(db, recording_id)


def stored(workspace, entry):
    with workspace.reading() as db:
        return list(read_regions(db, entry.id).values())


def outline(workspace, entry):
    return [(region.start, region.end, region.status) for region in stored(workspace, entry)]


def files_in(folder):
    """Each file's content, by its path within the folder."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def first_label(workspace, entry):
    with workspace.reading() as db:
        return labels.read_labels(db, entry.dataset)[0]
