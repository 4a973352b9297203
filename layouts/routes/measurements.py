"""What a recording's instances measure, and the summary of its study."""

from typing import Any

from flask import Blueprint, request

from extract_engine.workspace.exports import named_entries
from extract_engine.workspace.measurements import (
    describe_measurements,
    describe_summary,
    summarise_entries,
)

from ..context import reading, workbench

routes = Blueprint("measurements", __name__, url_prefix="/_editor")
Json = dict[str, Any]


@routes.get("/recordings/<recording_id>/measurements")
def measurements(recording_id: str) -> Json:
    channels = request.args.getlist("channel")
    with reading(recording_id) as (db, entry):
        return describe_measurements(workbench().workspace, db, entry, channels)


@routes.get("/studies/<study>/summary")
def summary(study: str) -> Json:
    workspace, channels = workbench().workspace, request.args.getlist("channel")
    with workspace.reading() as db:
        entries = named_entries(db, None, study)
        return describe_summary(*summarise_entries(workspace, db, entries, channels))
