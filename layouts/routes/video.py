"""A recording's video: its upload, its bytes, and its alignment."""

from typing import Annotated, Any

from flask import Blueprint, Response, request, send_file
from pydantic import BaseModel, Field

from extract_engine.storage.errors import NotFoundError
from extract_engine.storage.videos import find_video, video_path
from extract_engine.workspace.video import aligning, attaching

from ..context import reading, workbench, writing
from .bodies import parsed

routes = Blueprint("video", __name__, url_prefix="/_editor/recordings/<recording_id>")
Json = dict[str, Any]
Seconds = Annotated[float, Field(gt=-1e9, lt=1e9)]
LARGEST_REPLY = 2**23  # bytes: a paused player stops reading, and must not hold a thread


class Offset(BaseModel):
    seconds: Seconds


class Match(BaseModel):
    recording: Seconds
    video: Seconds


class Rate(BaseModel):
    rate: float


@routes.post("/video")
def upload(recording_id: str) -> Json:
    """The body is the file itself. One that holds sound alone is not taken."""
    name = request.args.get("name", "")
    try:
        attaching.attach_video(workbench().workspace, recording_id, request.stream, name)
    except attaching.NoPictureError:
        return {"taken": False}
    return {"taken": True}


@routes.get("/video")
def stream(recording_id: str) -> Response:
    with reading(recording_id) as (db, entry):
        video = find_video(db, entry.id)
    if request.range and (asked := request.range.ranges[0])[0] >= 0 and asked[1] is None:
        request.environ["HTTP_RANGE"] = f"bytes={asked[0]}-{asked[0] + LARGEST_REPLY - 1}"
    try:
        return send_file(video_path(workbench().workspace, entry.id, video), video.media_type)
    except OSError:
        raise NotFoundError(f"{video.name} is missing from the workspace. Drop it again.") from None


@routes.post("/video/remove")
def remove(recording_id: str) -> Json:
    attaching.remove_video(workbench().workspace, recording_id)
    return {}


@routes.post("/video/offset")
def offset(recording_id: str) -> Json:
    seconds = parsed(Offset).seconds
    with writing(recording_id) as (db, entry):
        aligning.set_offset(db, entry.id, seconds)
    return {}


@routes.post("/video/match")
def match(recording_id: str) -> Json:
    moment = parsed(Match)
    with writing(recording_id) as (db, entry):
        aligning.match_moment(db, entry.id, (moment.recording, moment.video))
    return {}


@routes.post("/video/rate")
def rate(recording_id: str) -> Json:
    """A recording with no time cannot follow a video."""
    options = workbench().entry(recording_id).reading.options | {"rate": parsed(Rate).rate}
    return {"recording": workbench().read_again(recording_id, options)}
