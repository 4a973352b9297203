"""Recordings with known regions, put into a workspace without running the engine."""

import io
from itertools import count
from unittest import mock

from extract_engine.core.labels import Label
from extract_engine.storage import catalog, history, labels, searches, studies
from extract_engine.storage.regions import Change, from_label, read_regions
from extract_engine.workspace.intake import uploads
from extract_engine.workspace.intake.demos import DEMOS
from extract_engine.workspace.intake.label_import import ImportOptions

LIFTS = DEMOS["arm-lifts"].as_csv()  # 50 samples a second
_studies = count()


def own_channels(content=LIFTS):
    """With its channels renamed, so that it joins no other test's study."""
    header, newline, rows = content.partition(b"\n")
    time, *names = header.split(b",")
    number = next(_studies)
    return b",".join([time, *(b"%s%d" % (name, number) for name in names)]) + newline + rows


def region(label, start, end, status="accepted", confidence=1.0, pinned=False, **fields):
    """`status` is a label file's, "spare" or "second"."""
    unusual = {"spare": {"verdict": "spare"}, "second": {"source": "second"}}.get(status, {})
    row = Label("", start, end, "accepted" if unusual else status, confidence)
    return from_label(row, label, "engine")._replace(pinned=pinned, **unusual, **fields)


def status_of(region):
    return region.status or ("second" if region.source == "second" else "spare")


def plant(
    workspace,
    regions=(),
    *,
    content=None,
    name="lifts.csv",
    auto_update=False,
    beside=None,
    study_name="planted",
):
    """`regions` are the arguments of `region` after the label. Returns the entry.

    It joins the study of the entry `beside`. With neither that nor `content`, it stays alone.
    """
    study = beside and beside.study
    if not (study or content):
        with workspace.writing() as db:
            study = studies.add_study(db, study_name, "demo")
    with (
        uploads.received(workspace, io.BytesIO(content or LIFTS)) as upload,
        mock.patch.object(searches, "ask"),
    ):
        recording_id = uploads.add_recording(workspace, upload, name, study=study)
    with workspace.writing() as db:
        entry = catalog.find_entry(db, recording_id)
        if entry.signal:
            label = labels.read_labels(db, entry.study)[0].id
            added = [Change(None, region(label, *own)) for own in regions]
            history.change_regions(db, recording_id, added)
        with catalog.changing_settings(db, recording_id) as settings:
            settings.auto_update = auto_update
        return catalog.find_entry(db, recording_id)


def import_labels(bench, entry, content, status="weak", **options):
    """Returns what the page would tell."""
    remarks = bench.take_labels(
        entry.id, io.BytesIO(content), ImportOptions(status=status, **options)
    )
    bench.jobs.wait()
    return " ".join(remarks)


def stored(workspace, entry):
    with workspace.reading() as db:
        return list(read_regions(db, entry.id).values())


def outline(workspace, entry):
    return [(region.start, region.end, status_of(region)) for region in stored(workspace, entry)]


def files_in(folder):
    """Each file's content, by its path within the folder."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def first_label(workspace, entry):
    with workspace.reading() as db:
        return labels.read_labels(db, entry.study)[0]
