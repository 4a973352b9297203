"""The moments at which a video and its recording are known to match."""

from ...errors import InputError
from ...storage.videos import Moment, Video

LEAST_APART = 1.0  # seconds: nearer moments say nothing about drift
MOST_STRETCH = 16  # slow motion is at most this much slower


def with_offset(video: Video, offset: float) -> Video:
    """It starts this many seconds after the recording, and does not drift."""
    return with_match(video, (offset, 0.0))


def with_match(video: Video, moment: Moment) -> Video:
    """This moment alone aligns it, in place of all before."""
    return video.model_copy(update={"moments": [moment]})


def with_drift(video: Video, moment: Moment) -> Video:
    """This moment and the farthest earlier one give the drift."""
    if not video.moments:
        raise InputError("Drift needs two moments. Match a first one.")
    farthest = max(video.moments, key=lambda own: abs(own[0] - moment[0]))
    first, second = sorted([farthest, moment])
    recorded, filmed = second[0] - first[0], second[1] - first[1]
    if min(recorded, filmed) < LEAST_APART or not (
        1 / MOST_STRETCH <= filmed / recorded <= MOST_STRETCH
    ):
        raise InputError(
            f"This moment and the earlier match are {recorded:.2f} s apart in the signal, and "
            f"{filmed:.2f} s in the video. Drift needs two right matches that are far apart."
        )
    return video.model_copy(update={"moments": [first, second]})
