"""Read a file into a table, together with the files that belong to it."""

import glob
import io
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO, cast

from ...errors import InputError
from .. import limits
from ..files import as_path, opened, read_file, reading
from ..isolation import isolated
from . import archives, signatures
from .binary import audio, edf
from .joining import Stream, joined, stream_of
from .options import ReadOptions
from .signatures import FORMATS, is_wfdb_annotations
from .table import Table, listed
from .text.decoding import to_utf8
from .text.delimited import read_delimited
from .timing.units import EPOCH_SECONDS

MOST_SENSOR_FILES = 32
WFDB_ANNOTATORS = ("atr", "qrs", "ecg", "ari", "apn", "st", "ann", "man", "q1c", "pu", "wqrs")
_NO_ANNOTATORS = ".hea .xws .json .xml .eaf .textgrid .md .pdf .png .jpg .avi .mp4 .mov .mkv .webm"
# Their size is known before they are read, and their readers fail safely.
_READ_HERE = ("npy", "audio")

Sight = Callable[[bytes], bytes]  # is shown any text, and returns as much of it as is to be parsed


@dataclass(frozen=True)
class _Folder:
    """On disk or in an archive."""

    has: Callable[[str], bool]
    read: Callable[[str], bytes]
    names: Callable[[], Iterable[str]]
    is_archive: bool = False


def read_table(path: str | PathLike[str], options: ReadOptions, sight: Sight = bytes) -> Table:
    parent = as_path(path).parent
    if Path(path).is_file():
        with opened(path, limits.MAX_FILE_BYTES) as file:
            if re.match(FORMATS["edf"].start, file.read(signatures.HEAD_BYTES), re.S):
                return _read_edf(file, options, sight)
    folder = _Folder(
        lambda name: (parent / name).is_file(),
        lambda name: read_file(parent / name, limits.MAX_FILE_BYTES),
        lambda: (own.name for own in parent.glob(f"{glob.escape(Path(path).stem)}.*")),
    )
    return _read(folder, Path(path).name, options, sight)


def annotation_files(header: str, names: Iterable[str]) -> dict[str, str]:
    """By their annotator, the files beside a WFDB header that may hold its annotations."""
    stem, others = (
        header.removesuffix("hea"),
        archives.RECORDING_SUFFIXES.union(_NO_ANNOTATORS.split()),
    )
    found = {name[len(stem) :]: name for name in sorted(names) if name.startswith(stem)}
    usual = filter(found.__contains__, WFDB_ANNOTATORS)
    keys = (own for own in (*usual, *found) if f".{own.lower()}" not in others)
    return {key: found[key] for key in keys if re.fullmatch(r"\w+", key)}


def sheet_as_text(data: bytes, wanted: str | None) -> tuple[bytes, str, list[str]]:
    """The wanted or else the largest sheet, with bars between cells; its name; and those of all."""
    return tuple(isolated("a workbook", f"{__package__}.binary.workbook:read", data, wanted))


def _read(folder: _Folder, name: str, options: ReadOptions, sight: Sight) -> Table:
    header = re.sub(r"\.\w+$", ".hea", name)
    described = folder.read(header) if header != name and folder.has(header) else b""
    is_part = PurePosixPath(name).name in _signal_files(described) and FORMATS["wfdb"].is_installed
    is_part |= bool(described) and name.endswith(".dat")
    data = described if is_part else archives.decompressed(folder.read(name))
    if not data or data.isspace():
        raise InputError("The file is empty. Check that it was exported in full.")
    signatures.refuse_by_name(data)
    key = signatures.binary_format(data)
    if key == "zip":
        if folder.is_archive:
            raise InputError("The archive holds another archive. Unpack it first.")
        return _read_archive(data, options, sight)
    if key == "workbook":
        return _read_workbook(data, options, sight)
    if key == "wfdb":
        return _read_record(folder, header, data, options)
    if key == "edf":
        return _read_edf(io.BytesIO(data), options, sight)
    if key is not None:
        return _read_binary(key, data, options)
    if is_wfdb_annotations(data):
        return _read_binary("wfdb", {"record.hea": described, "record.events": data}, options)
    warnings: list[str] = []
    data, encoding = to_utf8(data, options.encoding, warnings)
    head = sight(data)
    if signatures.is_json(data):
        return cast(Table, isolated("JSON", f"{__package__}.binary.documents:read", data, options))
    return read_delimited(head, replace(options, encoding=encoding), warnings)


def _read_binary(key: str, content: object, options: ReadOptions) -> Table:
    FORMATS[key].check_installed()
    module, title = f"{__package__}.binary.{key}", FORMATS[key].title
    with reading(title):
        if key == "media":
            return audio.sound_table(isolated(title, f"{module}:decode", content), options)
        if key in _READ_HERE:
            return cast(Table, import_module(module).read(content, options))
        return cast(Table, isolated(title, f"{module}:read", content, options))


def _read_edf(file: IO[bytes], options: ReadOptions, sight: Sight) -> Table:
    file.seek(0)
    with reading("EDF"):
        return edf.read(file, options, only_top=sight is not bytes)


def _read_workbook(data: bytes, options: ReadOptions, sight: Sight) -> Table:
    """A sheet is read like a text file, titles and units included."""
    text, sheet, sheets = sheet_as_text(data, options.table)
    text = sight(to_utf8(text, "utf-8", [])[0])
    table = read_delimited(text, replace(options, separator="bar"), [])
    if len(sheets) > 1 and options.table is None:
        table.warnings.append(f"Read '{sheet}', the largest of {len(sheets)} sheets.")
    used = replace(table.options, separator=None, encoding=None, table=sheet)
    return replace(table, format="excel", tables=sheets, options=used)


def _signal_files(header: bytes) -> list[str]:
    lines = (line.split() for line in header.decode(errors="replace").splitlines())
    return list(dict.fromkeys([own[0] for own in lines if own and not own[0].startswith("#")][1:]))


def _read_record(folder: _Folder, name: str, header: bytes, options: ReadOptions) -> Table:
    """A WFDB header with the files that it names, which must lie beside it, and one annotator's."""
    files, path = {"record.hea": header}, PurePosixPath(name)
    for signal in _signal_files(header):
        is_plain = re.fullmatch(r"\w[\w.-]{0,200}", signal)
        if not is_plain or not folder.has(str(path.with_name(signal))):
            raise InputError(
                f"The file is a WFDB header, and its samples are in {signal[:200]}. Keep that "
                "file beside it, or put both into one zip archive."
            )
        files[signal] = folder.read(str(path.with_name(signal)))
    beside = (
        own for own in folder.names() if folder.has(own) and PurePosixPath(own).name not in files
    )
    found = {key: folder.read(own) for key, own in annotation_files(name, beside).items()}
    annotators, chosen = [key for key in found if is_wfdb_annotations(found[key])], None
    if annotators or options.annotator:
        wanted = (options.annotator or annotators[0]).removeprefix(".")
        chosen = archives.choose_table(annotators, wanted, "annotator")
        files["record.events"] = found[chosen]
    table = _read_binary("wfdb", files, replace(options, annotator=chosen))
    if annotators[1:] and not options.annotator:
        others = listed([f".{own}" for own in annotators[1:]], 20)
        table.warnings.append(f"Read the annotations in .{chosen}. Set the annotator for {others}.")
    if damaged := [f"{path.stem}.{own}" for own in found if own not in annotators]:
        table.warnings.append(f"Not read, being no whole annotation file: {listed(damaged)}.")
    return replace(table, annotators=annotators)


def _read_archive(data: bytes, options: ReadOptions, sight: Sight) -> Table:
    members = archives.member_names(data)
    folder = _Folder(
        members.__contains__, lambda name: archives.read_member(data, name), members.copy, True
    )
    names = archives.recordings_among(members)
    if len(names) == 1:  # `table` is free to name a sheet or variable within it
        inner = options.table if options.table != names[0] else None
        return _read(folder, names[0], replace(options, table=inner), sight)
    if options.table is None and len(names) <= MOST_SENSOR_FILES:
        streams = {}
        for name in names:
            with suppress(InputError):
                table = _read(folder, name, options, sight)
                streams[name] = stream_of(PurePosixPath(name).stem, table)
        if _are_one_recording(list(streams.values()), len(names)):
            others = [name for name in names if name not in streams]
            notes = [f"These files were not read: {listed(others)}."] if others else []
            return replace(joined(list(streams.values()), notes), tables=names)
    name = archives.choose_table(names, options.table, "member")
    table = _read(folder, name, replace(options, table=None), sight)
    return replace(table, tables=names, options=replace(table.options, table=name))


def _are_one_recording(streams: list[Stream], files: int) -> bool:
    """Sensors that ran at one time, rather than trials that each count from 0."""
    signals = [stream for stream in streams if not stream.is_events]
    if not signals or len(streams) < max(2, files / 2):
        return False
    longest = max(signals, key=lambda own: own.seconds[-1] - own.seconds[0]).seconds
    if any(own.seconds[0] > longest[-1] or own.seconds[-1] < longest[0] for own in signals):
        return False
    headers = {tuple(column.name for column in own.columns) for own in signals}
    # Files that differ only by a number are trials, even if a program stamped them alike.
    titles = {re.sub(r"\d", "", own.name) for own in signals}
    is_dated = longest[0] > EPOCH_SECONDS[0]
    is_staggered = len({own.seconds[0] for own in signals}) > 1
    return len(headers) == len(signals) or (is_dated and (is_staggered or len(titles) > 1))
