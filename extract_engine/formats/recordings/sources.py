"""Read a file into a table, together with the files that belong to it."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from os import PathLike
from pathlib import Path, PurePosixPath

from ...errors import InputError
from .. import limits
from ..files import as_path, read_file
from ..isolation import isolated
from .archives import choose_table, decompressed, member_names, read_member, recordings_among
from .joining import Stream, joined, stream_of
from .options import ReadOptions
from .signatures import FORMATS, binary_format, is_json, refuse_by_name
from .table import Table
from .text.decoding import to_utf8
from .text.delimited import read_delimited
from .timing.units import EPOCH_SECONDS

MOST_SENSOR_FILES = 32
WFDB_ANNOTATORS = ("atr", "qrs", "ecg", "ari", "apn", "st", "ann", "man", "q1c", "pu", "wqrs")
# Their size is known before they are read, and their readers fail safely.
_READ_HERE = ("npy", "edf", "audio")


@dataclass(frozen=True)
class _Folder:
    """On disk or in an archive."""

    has: Callable[[str], bool]
    read: Callable[[str], bytes]
    is_archive: bool = False


def read_table(
    path: str | PathLike[str], options: ReadOptions, sight: Callable[[bytes], bytes] = bytes
) -> Table:
    """`sight` is shown any text before it is parsed, and returns as much of it as is wanted."""
    parent = as_path(path).parent
    folder = _Folder(
        lambda name: (parent / name).is_file(),
        lambda name: read_file(parent / name, limits.MAX_FILE_BYTES),
    )
    return _read(folder, Path(path).name, options, sight)


def sheet_as_text(data: bytes, wanted: str | None) -> tuple[bytes, str, list[str]]:
    """The wanted or else the largest sheet, with bars between cells; its name; and those of all."""
    text, sheet, sheets = isolated(
        "a workbook", f"{__package__}.binary.workbook:read", data, wanted
    )
    return text, sheet, sheets


def _read(
    folder: _Folder, name: str, options: ReadOptions, sight: Callable[[bytes], bytes]
) -> Table:
    header = re.sub(r"\.dat$", ".hea", name)
    data = decompressed(folder.read(header if header != name and folder.has(header) else name))
    if not data or data.isspace():
        raise InputError("The file is empty. Check that it was exported in full.")
    refuse_by_name(data)
    key = binary_format(data)
    if key == "zip":
        if folder.is_archive:
            raise InputError("The archive holds another archive. Unpack it first.")
        return _read_archive(data, options, sight)
    if key == "workbook":
        return _read_workbook(data, options, sight)
    if key is not None:
        return _read_binary(key, _record(folder, header, data) if key == "wfdb" else data, options)
    warnings: list[str] = []
    data, encoding = to_utf8(data, options.encoding, warnings)
    head = sight(data)
    if is_json(data):
        table: Table = isolated("JSON", f"{__package__}.binary.documents:read", data, options)
        return table
    return read_delimited(head, replace(options, encoding=encoding), warnings)


def _read_binary(key: str, content: object, options: ReadOptions) -> Table:
    FORMATS[key].check_installed()
    module = f"{__package__}.binary.{key}"
    table: Table = (
        import_module(module).read(content, options)
        if key in _READ_HERE
        else isolated(FORMATS[key].title, f"{module}:read", content, options)
    )
    return table


def _read_workbook(data: bytes, options: ReadOptions, sight: Callable[[bytes], bytes]) -> Table:
    """A sheet is read like a text file, titles and units included."""
    text, sheet, sheets = sheet_as_text(data, options.table)
    text = sight(to_utf8(text, "utf-8", [])[0])
    table = read_delimited(text, replace(options, separator="bar"), [])
    if len(sheets) > 1 and options.table is None:
        table.warnings.append(f"Read '{sheet}', the largest of {len(sheets)} sheets.")
    used = replace(table.options, separator=None, encoding=None, table=sheet)
    return replace(table, format="excel", tables=sheets, options=used)


def _record(folder: _Folder, name: str, header: bytes) -> dict[str, bytes]:
    """A WFDB header with the files that it names, which must lie beside it, and its annotations."""
    lines = (line.split() for line in header.decode(errors="replace").splitlines())
    _, *signals = (line[0] for line in lines if line and not line[0].startswith("#"))
    files, path = {"record.hea": header}, PurePosixPath(name)
    for signal in dict.fromkeys(signals):
        if not re.fullmatch(r"\w[\w.-]{0,200}", signal) or not folder.has(
            str(path.with_name(signal))
        ):
            raise InputError(
                f"The file is a WFDB header, and its samples are in {signal[:200]}. Keep that "
                "file beside it, or put both into one zip archive."
            )
        files[signal] = folder.read(str(path.with_name(signal)))
    for annotator in WFDB_ANNOTATORS:
        if folder.has(own := str(path.with_suffix(f".{annotator}"))):
            files[f"record.{annotator}"] = folder.read(own)
    return files


def _read_archive(data: bytes, options: ReadOptions, sight: Callable[[bytes], bytes]) -> Table:
    members = member_names(data)
    folder = _Folder(members.__contains__, lambda name: read_member(data, name), is_archive=True)
    names = recordings_among(members)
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
            notes = [f"These files were not read: {', '.join(others[:10])}."] if others else []
            return replace(joined(list(streams.values()), notes), tables=names)
    name = choose_table(names, options.table, "member")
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
