"""Tell a file's format from its first bytes, and read it into a table."""

import re
from dataclasses import replace
from importlib import import_module
from os import PathLike

from ...errors import InputError
from .. import limits
from ..files import read_file
from .archives import (
    ZIP_START,
    choose_table,
    decompressed,
    member_names,
    read_member,
    recordings_among,
)
from .options import ReadOptions
from .table import Table
from .text.delimited import read_delimited

# The module in `binary` that reads each format. It is imported on first use, with its library.
SIGNATURES = {
    "parquet": rb"PAR1",
    "npy": rb"\x93NUMPY",
    "matlab": rb"MATLAB \d\.\d MAT-file",
    "edf": rb"(0 {7}|\xffBIOSEMI).{160}\d\d.\d\d.\d\d\d\d.\d\d.\d\d",
    "audio": rb"(RIFF|RIFX|RF64)....WAVE|fLaC|OggS|FORM....AIF|ID3[\x02-\x04]",
    "workbook": rb"\xd0\xcf\x11\xe0",
}
_NOT_TABLES = rb"\s*(%PDF|<\?xml|<!doctype|<html|\{\s*\"|\[\s*[\[{])"


def read_table(path: str | PathLike[str], options: ReadOptions) -> Table:
    data = decompressed(read_file(path, limits.MAX_FILE_BYTES))
    if binary_format(data) != "zip":
        return _parse(data, options)
    names = recordings_among(member_names(data))
    if len(names) == 1:  # `table` is free to name a sheet or variable within it
        inner = options.table if options.table != names[0] else None
        return _parse(decompressed(read_member(data, names[0])), replace(options, table=inner))
    name = choose_table(names, options.table, "member")
    table = _parse(decompressed(read_member(data, name)), replace(options, table=None))
    return replace(table, tables=names, options=replace(table.options, table=name))


def binary_format(data: bytes) -> str | None:
    if data.startswith(ZIP_START):
        names = member_names(data)
        if any(re.fullmatch(r"xl/workbook\.\w+|content\.xml", name) for name in names):
            return "workbook"
        return "npy" if names and all(name.endswith(".npy") for name in names) else "zip"
    return next((own for own, start in SIGNATURES.items() if re.match(start, data, re.S)), None)


def _parse(data: bytes, options: ReadOptions) -> Table:
    if not data or data.isspace():
        raise InputError("The file is empty. Check that it was exported in full.")
    module = binary_format(data)
    if module == "zip":
        raise InputError("The archive holds another archive. Unpack it first.")
    if module is not None:
        table: Table = import_module(f".binary.{module}", __package__).read(data, options)
        return table
    if re.match(_NOT_TABLES, data[:200], re.IGNORECASE) and not re.search(rb"\n-?\d", data[:9999]):
        raise InputError("The file is a document or JSON, not a table of samples. Save it as CSV.")
    return read_delimited(data, options)
