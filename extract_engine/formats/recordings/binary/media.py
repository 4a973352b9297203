"""The sound of an MP3, AAC, MP4 or WebM file, through PyAV."""

import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import av
import numpy as np

from ....errors import InputError
from ...limits import check_shape
from ..table import counted, cut_off
from .audio import BYTES_A_SAMPLE, Sound

STAMP_JITTER = 0.015  # seconds; less than a lost packet, and more than a stamp's rounding
RESTART_SECONDS = 1  # stamps that go back further than this count anew
FILLING_SAMPLES = 2048  # the most that an encoder adds to its last block
LENGTH_SLACK = 0.15  # seconds by which the packets of a whole file may end early


def decode(data: bytes) -> Sound:
    """Each block of samples lies at its time stamp, with silence where there is none."""
    if _lacks_its_index(data):
        raise InputError(
            "The file is cut off before the end of its index, without which an MP4 cannot be read. "
            "Copy it again, or record it again."
        )
    with av.open(io.BytesIO(data), "r", metadata_errors="ignore") as container:
        if not container.streams.audio:
            raise InputError("The file is a video or a picture with no sound. Open the samples.")
        stream, ends, kind = container.streams.audio[0], [0.0], container.format.name
        rate, start = stream.rate, max(container.start_time or 0, 0) / av.time_base
        pictures = (own.disposition for own in container.streams.video)
        is_film = any(own.attached_pic not in own for own in pictures)
        frames = _frames(container, stream, ends)
        samples, notes = _placed(frames, rate, stream.channels, start if is_film else None)
        # Other files state no length. The one that they are given is a guess from the bit rate.
        if "mp4" in kind or "webm" in kind or (kind == "mp3" and stream.start_time):
            got = ends[0] - start * ("mp4" in kind) + LENGTH_SLACK
            notes = cut_off(got, (container.duration or 0) / av.time_base) + notes
        if "mp4" in kind and stream.duration and stream.time_base:
            late = float((stream.start_time or 0) * stream.time_base - start) * is_film
            stated = round((stream.duration * stream.time_base + late) * rate)
            samples = samples[:stated] if len(samples) - stated < FILLING_SAMPLES else samples
    return Sound(samples, rate, notes)


def _lacks_its_index(data: bytes) -> bool:
    """An MP4 is a row of boxes, each after its size and name. Most have the index last."""
    place = 0
    while data[4:8] == b"ftyp" and place + 8 <= len(data):
        size, name = int.from_bytes(data[place : place + 4]), data[place + 4 : place + 8]
        if size == 1:
            size = int.from_bytes(data[place + 8 : place + 16])
        if name == b"moov" or size < 8:  # 0 stands for the rest of the file
            return name == b"moov" and place + size > len(data)
        place += size
    return place > len(data)


def _frames(container: Any, stream: Any, ends: list[float]) -> Iterator[Any]:
    """`ends` learns how far the packets of any stream reach. A damaged one leaves a gap."""
    resampler = av.AudioResampler("flt", rate=stream.rate)
    for packet in container.demux():
        if packet.pts is not None and not packet.is_corrupt:
            ends[0] = max(ends[0], float((packet.pts + (packet.duration or 0)) * packet.time_base))
        if packet.stream is stream:
            with suppress(av.InvalidDataError):
                yield from (own for frame in packet.decode() for own in resampler.resample(frame))


def _placed(
    frames: Iterator[Any], rate: int, channels: int, zero: float | None
) -> tuple[Any, list[str]]:
    """Samples × channels from the time `zero`, or else from the first frame."""
    sound, size, gaps, checked = bytearray(), 0, [], 0
    for frame in frames:
        block = frame.to_ndarray().reshape(-1, channels)
        time = (zero or 0) + size / rate if frame.time is None else frame.time
        if zero is None or time - zero < size / rate - RESTART_SECONDS:
            zero = time - size / rate
        first = round((time - zero) * rate)
        if size and abs(first - size) < STAMP_JITTER * rate:
            first = size
        if first >= checked:
            check_shape(checked := first + 60 * rate, channels, BYTES_A_SAMPLE)
        if first - size > STAMP_JITTER * rate:
            gaps.append(size / rate)
        sound += bytes(max(0, first - size) * channels * 4)
        sound += block[max(0, size - first) :].tobytes()
        size = len(sound) // (channels * 4)
    notes = [f"Silence fills {counted(len(gaps), 'gap')}, first at {at:.2f} s." for at in gaps[:1]]
    return np.frombuffer(sound, np.float32).reshape(-1, channels), notes
