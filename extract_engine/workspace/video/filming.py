"""Generated videos."""

import io
from collections.abc import Iterable, Iterator

import av
import numpy as np

from ...core.arrays import Bytes, Floats

WIDTH, HEIGHT = 320, 180
PAPER, INK, SENSOR = (232, 238, 245), (70, 84, 104), (224, 138, 0)
SHOULDER, ARM = (150, 68), 58  # pixels
BODY = [  # lines, each with its half width
    ((148, 42), (148, 43), 14),
    ((148, 68), (148, 112), 10),
    ((146, 116), (136, 166), 6),
    ((150, 116), (162, 166), 6),
    ((0, 176), (WIDTH, 176), 4),
]
HIGHEST_LIFT = 2.5  # radians from hanging


def encode(frames: Iterable[Bytes], frame_rate: int) -> bytes:
    """From frames of HEIGHT × WIDTH × RGB. WebM with VP8 needs no licence, so all play it."""
    file = io.BytesIO()
    with av.open(file, "w", format="webm") as container:
        options = {"deadline": "realtime", "cpu-used": "-16", "g": str(frame_rate), "b": "400k"}
        stream = container.add_stream("libvpx", rate=frame_rate, options=options)
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height, stream.pix_fmt = WIDTH, HEIGHT, "yuv420p"
        stream.thread_count = 1  # more only wait for one another, at this size
        for frame in frames:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(frame, format="rgb24")))
        container.mux(stream.encode())
    return file.getvalue()


def lifting_figure(lifts: Floats) -> Iterator[Bytes]:
    """A frame for each lift from 0 to 1, of a figure with a sensor on its wrist."""
    still = np.full((HEIGHT, WIDTH, 3), PAPER, np.uint8)
    for start, end, radius in BODY:
        _draw_line(still, np.array(start), np.array(end), radius, INK)
    shoulder = np.array(SHOULDER)
    for angle in 0.25 + HIGHEST_LIFT * lifts:
        frame, reach = still.copy(), ARM * np.array([np.sin(angle), np.cos(angle)])
        _draw_line(frame, shoulder, shoulder + reach, 5, INK)
        _draw_line(frame, shoulder + 0.8 * reach, shoulder + 0.82 * reach, 6, SENSOR)
        yield frame


def _draw_line(
    frame: Bytes, start: Floats, end: Floats, radius: int, colour: tuple[int, int, int]
) -> None:
    left, top = np.maximum(np.minimum(start, end).astype(int) - radius - 1, 0)
    right, bottom = np.minimum(np.maximum(start, end).astype(int) + radius + 2, (WIDTH, HEIGHT))
    y, x = np.ogrid[top:bottom, left:right]
    offsets, along = (x - start[0]) + 1j * (y - start[1]), complex(*(end - start))
    distance = np.abs(offsets - np.clip((offsets / along).real, 0, 1) * along)
    cover = np.clip(radius + 0.5 - distance, 0, 1)[..., np.newaxis]
    patch = frame[top:bottom, left:right]
    patch[:] = cover * colour + (1 - cover) * patch
