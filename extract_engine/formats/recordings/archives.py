"""Unpack compressed files, never beyond the size limit and never onto the disk."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from ...errors import InputError
from .. import limits
from ..files import reading
from .options import AmbiguousFileError, find_name

CHUNK_BYTES = 2**24
ZIP_START = b"PK\x03\x04"
# Not .hea, which is found through its .dat file, nor .json, which mostly describes another file.
_SUFFIXES = (
    "csv tsv txt dat lvm log trc jsonl ndjson xlsx xlsm xlsb xls ods parquet feather arrow npy npz "
    "mat h5 hdf5 edf bdf xdf c3d tdms acq wav flac ogg mp3 m4a aac aif aiff gz bz2 xz zip"
)
RECORDING_SUFFIXES = frozenset(f".{suffix}" for suffix in _SUFFIXES.split())
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_SIDE_FILE = re.compile(r"(^|/)(\.|__MACOSX/|meta/|(readme|info|metadata|licen[cs]e)[^/]*$)", re.I)
PACKED_START = b"|".join(_STREAMS)


def decompressed(data: bytes) -> bytes:
    """The content of a gzip, bzip2 or xz file. Other data is returned as it is."""
    opener = next((own for start, own in _STREAMS.items() if re.match(start, data)), None)
    if opener is None:
        return data
    with reading("a compressed file"):
        return _unpacked(lambda: opener(io.BytesIO(data)))


def _unpacked(opener: Callable[[], Any]) -> bytes:
    """A stream's stated size cannot be trusted, so it is measured first, keeping nothing."""
    size = lines = cells = columns = 0
    with opener() as stream:
        while chunk := stream.read(CHUNK_BYTES):
            size += len(chunk)
            limits.check_bytes(size, limits.MAX_UNPACKED_BYTES, "Unpacked, the file")
            if b"\0" not in chunk:
                lines += chunk.count(b"\n")
                cells += next(filter(None, map(chunk.count, b"\t;, ")), 0)
            columns = min(1 + cells // max(lines, 1), limits.MAX_CHANNELS)
            limits.check_shape(lines, columns, bytes_each=0)
    limits.check_text(size, lines, columns)  # only now: no memory would help past a fixed limit
    limits.check_memory(2 * size)
    with opener() as stream:
        return bytes(stream.read(size))


def member_names(data: bytes) -> list[str]:
    """The files in a zip archive, once it is known to be within the limit."""
    with reading("a zip archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_bytes(size, limits.MAX_UNPACKED_BYTES, "Unpacked, the archive")
        return [member.filename for member in archive.infolist() if not member.is_dir()]


def recordings_among(names: list[str]) -> list[str]:
    own = [name for name in names if not _SIDE_FILE.search(name)]
    known = [name for name in own if PurePosixPath(name).suffix.lower() in RECORDING_SUFFIXES]
    return [name for name in own if name.endswith(".hea")] or known or own or names


def choose_table(names: list[str], wanted: str | None, noun: str) -> str:
    """The sheet, variable or member that the user named, or else the only one."""
    if not names:
        raise InputError(f"The file has no {noun} with anything in it. It may be cut off.")
    if wanted is not None:
        return names[find_name(wanted, names, noun)]
    if len(names) > 1:
        raise AmbiguousFileError(f"The file has several {noun}s to choose from.", "table", names)
    return names[0]


def read_member(data: bytes, name: str) -> bytes:
    with reading("a zip archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return _unpacked(lambda: archive.open(name))
