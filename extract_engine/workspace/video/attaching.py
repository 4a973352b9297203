"""Giving a recording a video."""

from pathlib import Path
from typing import IO

import av

from ...errors import InputError
from ...formats.limits import GIGABYTE, MAX_FILE_BYTES
from ...storage import catalog, history
from ...storage.database import Workspace
from ...storage.disk import copy_stream, move_in
from ...storage.errors import LimitError
from ...storage.files import scratch_folder
from ...storage.values import set_value
from ...storage.videos import VIDEO_PREFIX, Video, read_video, video_path

MAX_VIDEO_BYTES = MAX_FILE_BYTES  # the server takes no larger request
USUAL_FRAME_RATE = 30  # for a file that states none
REMEDY = (
    "Convert it to MP4 with H.264, with HandBrake or with “ffmpeg -i VIDEO -c:v libx264 "
    "-pix_fmt yuv420p converted.mp4”, and drop that."
)
# What at least one common browser plays, under FFmpeg's names.
MEDIA_TYPES = {"mov": "video/mp4", "matroska": "video/webm"}
CODECS = {"h264": "H.264", "hevc": "HEVC (H.265)", "vp8": "VP8", "vp9": "VP9", "av1": "AV1"}


class NoPictureError(InputError):
    """The file holds sound alone, so it may be a recording."""


def attach_video(
    workspace: Workspace, recording_id: str, stream: IO[bytes], name: str, window: str | None
) -> None:
    """It takes the place of an earlier one, which the `window` can undo.

    A file that is refused changes nothing.
    """
    name = catalog.check_name(name)
    with scratch_folder(workspace) as folder:
        upload = folder / f"{VIDEO_PREFIX}{folder.name}"
        copy_stream(stream, upload)
        if upload.stat().st_size > MAX_VIDEO_BYTES:
            raise LimitError(
                f"It is larger than the limit of {MAX_VIDEO_BYTES / GIGABYTE:g} GB for a video. "
                "Save it at a lower resolution."
            )
        video = _describe(upload, name)
        with workspace.writing() as db:
            old = read_video(db, catalog.find_entry(db, recording_id).id)
            if old and Path(old.name).stem == Path(video.name).stem:  # found again, or converted
                video.moments = old.moments
            move_in(upload, video_path(workspace, recording_id, video))
            change = set_value(db, recording_id, "video", None, video)
            step = history.Step("replace the video" if old else "add a video", settings=change)
            if window:
                history.take_step(db, recording_id, window, step)


def _describe(path: Path, name: str) -> Video:
    # A playlist names other files and addresses, and none may be opened.
    alone = {"protocol_whitelist": "none"}
    try:
        with path.open("rb") as file, av.open(file, "r", container_options=alone) as container:
            if not container.streams.video:
                raise NoPictureError("The file holds no picture. Add it as a recording instead.")
            stream, kind = container.streams.video[0], container.format
            codec = stream.codec_context.codec if stream.codec_context else None
            key, title = (codec.canonical_name, codec.long_name) if codec else ("", "unknown")
            media_type = MEDIA_TYPES.get(kind.name.partition(",")[0])
            if media_type is None:
                raise InputError(f"Browsers do not play the format {kind.long_name}. {REMEDY}")
            if key not in CODECS:
                raise InputError(f"Browsers do not play its codec, {title}. {REMEDY}")
            rate = float(stream.average_rate or stream.guessed_rate or USUAL_FRAME_RATE)
    except (av.FFmpegError, UnicodeError) as error:
        raise InputError(
            "The file is no video, or is damaged or cut short. Copy it from the camera again."
        ) from error
    return Video(
        file=path.name, name=name, media_type=media_type, codec=CODECS[key], frame_rate=rate
    )
