"""The moments at which a video and its recording are known to match."""

from sqlite3 import Connection

from ...errors import InputError
from ...storage.videos import Moment, find_video, store_video

LEAST_APART = 1.0  # seconds: a moment nearer than this to another corrects it
MOST_STRETCH = 16  # slow motion is at most this much slower


def set_offset(db: Connection, recording_id: str, offset: float) -> None:
    """The video starts this many seconds after the recording, and does not drift."""
    video = find_video(db, recording_id)
    video.moments = [(offset, 0.0)]
    store_video(db, recording_id, video)


def match_moment(db: Connection, recording_id: str, moment: Moment) -> None:
    """A first moment gives the offset and a second the drift. A third replaces the nearer."""
    video = find_video(db, recording_id)
    matched = [own for own in video.moments if own[1]]  # a typed offset is only a first guess
    others = [
        own
        for own in matched
        if min(abs(own[0] - moment[0]), abs(own[1] - moment[1])) >= LEAST_APART
    ]
    farthest = sorted(others, key=lambda own: abs(own[0] - moment[0]))[-1:]
    video.moments = sorted([*farthest, moment])
    if farthest:
        first, second = video.moments
        recorded, filmed = second[0] - first[0], second[1] - first[1]
        if not 1 / MOST_STRETCH <= filmed / recorded <= MOST_STRETCH:
            raise InputError(
                f"This moment and the earlier match are {recorded:.2f} s apart in the signal, but "
                f"{filmed:.2f} s in the video. Check both, or type an offset to start again."
            )
    store_video(db, recording_id, video)
