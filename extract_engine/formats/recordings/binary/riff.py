"""What libsndfile leaves out of a WAV file: its markers, and its samples if it was never closed."""

import struct
from collections.abc import Iterator

from ..table import Event

CUE_BYTES = 24


def closed(data: bytes, warnings: list[str]) -> bytes:
    """A recorder writes the sizes last. If it lost power, the samples run to the file's end."""
    for name, start, size in _chunks(data, 12) if data.startswith(b"RIFF") else ():
        if name == b"data" and size == 0 and start < len(data) < 2**32:
            warnings.append("The file's header was never completed. All of its sound was read.")
            whole, rest = (struct.pack("<I", len(data) - own) for own in (8, start))
            return b"".join((b"RIFF", whole, data[8 : start - 4], rest, memoryview(data)[start:]))
    return data


def cue_points(data: bytes, rate: int) -> list[Event]:
    """Markers, and regions where a marker has a length."""
    starts, names, lengths = {}, {}, {}
    for name, start, size in _chunks(data, 12) if data.startswith(b"RIFF") else ():
        if name == b"cue ":
            count = max(0, min(size, len(data) - start) - 4) // CUE_BYTES
            points = data[start + 4 : start + 4 + count * CUE_BYTES]
            starts = {own[0]: own[-1] for own in struct.iter_unpack("<6I", points)}
        elif name == b"LIST" and data[start : start + 4] == b"adtl":
            body = data[start : start + size]
            for kind, first, length in _chunks(body, 4):
                key, rest = _number(body, first), body[first + 4 : first + length]
                if kind == b"labl":
                    names[key] = rest.partition(b"\0")[0].decode(errors="replace")
                elif kind == b"ltxt":
                    lengths[key] = _number(rest, 0)
    return [
        Event(names.get(key, ""), start / rate, lengths.get(key, 0) / rate)
        for key, start in starts.items()
    ]


def _chunks(data: bytes, position: int) -> Iterator[tuple[bytes, int, int]]:
    """Each one's name, and the start and size of its content."""
    while position + 8 <= len(data) and (name := data[position : position + 4]).strip(b"\0"):
        size = _number(data, position + 4)
        yield name, position + 8, size
        position += 8 + size + size % 2


def _number(data: bytes, position: int) -> int:
    return int.from_bytes(data[position : position + 4], "little")
