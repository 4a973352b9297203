"""A recording's video: its upload and its bytes."""

from typing import Any

from flask import Blueprint, Response, request, send_file
from pydantic import BaseModel

from extract_engine.storage.errors import NotFoundError
from extract_engine.storage.videos import find_video, video_path
from extract_engine.workspace.video import attaching

from ..context import reading, workbench
from .bodies import parsed

routes = Blueprint("video", __name__, url_prefix="/_editor/recordings/<recording_id>")
Json = dict[str, Any]
LARGEST_REPLY = 2**23  # bytes: a paused player stops reading, and must not hold a thread


class Rate(BaseModel):
    rate: float


@routes.post("/video")
def upload(recording_id: str) -> Json:
    """The body is the file itself. One that holds sound alone is not taken."""
    name, window = request.args.get("name", ""), request.args.get("window")
    try:
        attaching.attach_video(workbench().workspace, recording_id, request.stream, name, window)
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


@routes.post("/video/rate")
def rate(recording_id: str) -> Json:
    """A recording with no time cannot follow a video."""
    options = workbench().entry(recording_id).reading.options | {"rate": parsed(Rate).rate}
    return {"recording": workbench().read_again(recording_id, options)}
