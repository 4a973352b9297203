"""Sound in M4A, AAC or WebM, through PyAV."""

import io

import av
import numpy as np

from ....errors import InputError
from ...limits import check_shape
from ..options import ReadOptions
from ..table import Table
from .audio import BYTES_A_SAMPLE, sound_table


def read(data: bytes, options: ReadOptions) -> Table:
    with av.open(io.BytesIO(data), "r") as container:
        if not container.streams.audio:
            raise InputError("The file is a video or a picture with no sound. Open the samples.")
        stream = container.streams.audio[0]
        stated = int((stream.duration or 0) * (stream.time_base or 0) * stream.rate)
        check_shape(stated, stream.channels, BYTES_A_SAMPLE)
        resampler, rate = av.AudioResampler("fltp", rate=stream.rate), stream.rate
        frames = (own for frame in container.decode(stream) for own in resampler.resample(frame))
        sound = np.hstack([frame.to_ndarray() for frame in frames]).T
    # The encoder fills up its last block.
    return sound_table(np.asarray(sound[: stated or None], np.float32), rate, options)
