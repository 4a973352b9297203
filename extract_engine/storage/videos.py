"""The video that goes with a recording, and how the two are aligned."""

from pathlib import Path
from sqlite3 import Connection

from pydantic import BaseModel, FiniteFloat

from . import catalog
from .database import WorkspaceReader
from .errors import NotFoundError

VIDEO_PREFIX = "video-"
RETIRED = ".retired"  # an empty file beside a video, made when it was found to be out of use
# Seconds since the recording's first sample, and the seconds in the video that show the same.
Moment = tuple[FiniteFloat, FiniteFloat]


class Video(BaseModel):
    file: str  # in the recording's folder
    name: str  # as uploaded. It is only ever text, never a path
    media_type: str
    codec: str
    frame_rate: float
    moments: list[Moment] = []  # none: both start together; one: an offset; two: drift too


def read_video(db: Connection, recording_id: str) -> Video | None:
    row = db.execute("SELECT video FROM recordings WHERE id = ?", (recording_id,)).fetchone()
    return Video.model_validate_json(row[0]) if row and row[0] else None


def find_video(db: Connection, recording_id: str) -> Video:
    if (video := read_video(db, recording_id)) is None:
        raise NotFoundError("This recording has no video. Drop one on it.")
    return video


def video_files(db: Connection) -> dict[str, str]:
    """By recording. Those in the bin are included."""
    query = "SELECT id, json_extract(video, '$.file') FROM recordings WHERE video IS NOT NULL"
    return dict(db.execute(query))


def store_video(db: Connection, recording_id: str, video: Video | None) -> None:
    catalog.update_entry(db, recording_id, video=video.model_dump_json() if video else None)


def video_path(workspace: WorkspaceReader, recording_id: str, video: Video) -> Path:
    return workspace.recording_folder(recording_id) / video.file
