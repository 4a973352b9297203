"""What a review asks for: what is left, the gallery, a second opinion, and searches."""

from typing import Annotated, Any

import numpy as np
from flask import Blueprint, Response, request
from pydantic import BaseModel, Field

from extract_engine.errors import InputError
from extract_engine.storage.catalog import ids_in
from extract_engine.storage.files import load_recording
from extract_engine.storage.regions import read_regions
from extract_engine.workspace.digests import digests_of, total_left
from extract_engine.workspace.views import gallery
from extract_engine.workspace.views.comparison import compare

from ..context import reading, workbench
from .bodies import parsed
from .views import number, raw

routes = Blueprint("review", __name__, url_prefix="/_editor")
Json = dict[str, Any]
Place = Annotated[int, Field(gt=-(2**48), lt=2**48)]  # a plot may begin before the recording
MOST_CHANNELS = 4
MOST_PLOTS = 1000


class Plots(BaseModel):
    channels: Annotated[list[str], Field(max_length=MOST_CHANNELS)]
    instances: Annotated[list[tuple[str, Place, Place]], Field(max_length=MOST_PLOTS)]


@routes.get("/left")
def left() -> Json:
    """Of the `recording`, or else of the `study`, or else of all."""
    workspace, recording_id = workbench().workspace, request.args.get("recording")
    with workspace.reading() as db:
        ids = [recording_id] if recording_id else ids_in(db, request.args.get("study"))
    total = total_left(digests_of(workspace, ids).values())
    finished = not total.proposals and not total.unseen
    return {"text": total.text(), "finished": finished, "proposals": total.proposals}


@routes.post("/recordings/<recording_id>/finish")
def finish(recording_id: str) -> Json:
    workbench().finish_review(recording_id, request.args.get("window", "page"))
    return {}


@routes.post("/recordings/<recording_id>/recut")
def recut(recording_id: str) -> Json:
    label, window = number("label", 0, 2**62), request.args.get("window", "page")
    workbench().recut(workbench().entry(recording_id).id, label, window)
    return {}


@routes.get("/recordings/<recording_id>/comparison")
def comparison(recording_id: str) -> Json:
    with reading(recording_id) as (db, entry):
        regions = read_regions(db, entry.id).values()
    return compare(regions, entry.samples, load_recording(workbench().workspace, entry).rate)


@routes.get("/recordings/<recording_id>/gallery")
def instances(recording_id: str) -> Json:
    label, channels = number("label", 0, 2**62), request.args.getlist("channel")[:MOST_CHANNELS]
    everywhere = request.args.get("scope") == "all"
    with reading(recording_id) as (db, entry):
        found = gallery.list_instances(
            workbench().workspace, db, entry, label, channels, everywhere=everywhere
        )
    return {"recordings": found, "bins": gallery.BINS, "context": gallery.CONTEXT}


@routes.post("/plots")
def plots() -> Response:
    asked = parsed(Plots)
    if any(start >= end for _, start, end in asked.instances):
        raise InputError("An instance must end after it starts.")
    keys = {own[0] for own in asked.instances}
    recordings = {key: workbench().channels(key).having(asked.channels) for key in keys}
    drawn = [
        gallery.plot(recordings[key], asked.channels, (start, end))
        for key, start, end in asked.instances
    ]
    return raw(np.array(drawn, "<f8"))
