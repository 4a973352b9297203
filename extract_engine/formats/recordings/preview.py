"""A quick look at how the top of a file is read, so that an annotator can mend it by eye."""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

import polars as pl

from ...core.recording import Recording
from ...errors import InputError
from .archives import PACKED_START
from .assembly import assemble, is_padding
from .events import EVENTS
from .options import AmbiguousFileError, ReadOptions
from .report import ColumnReport, ReadReport
from .signatures import binary_format
from .sources import read_table
from .table import Table
from .text.decoding import to_utf8

SHOWN_LINES, SHOWN_ROWS, SHOWN_CHARACTERS = 200, 20, 400
PARSED_BYTES, FEWEST_PARSED_LINES = 2**19, 200


@dataclass(frozen=True)
class Preview:
    lines: list[str]  # as they are in the file; none if it is not text
    fingerprint: str  # the same for files with the same header, whatever the options
    columns: list[ColumnReport] = field(default_factory=list)  # the file's own, before any split
    rows: list[list[str]] = field(default_factory=list)
    names_line: int | None = None
    first_line: int | None = None
    recording: Recording | None = None  # of a long text, only the top
    report: ReadReport | None = None
    is_partial: bool = False  # whether only the top was read
    problem: str = ""  # why the file is refused
    question: tuple[str, list[str]] | None = None  # the option that settles it, and its choices


def preview(path: str | PathLike[str], options: ReadOptions | None = None) -> Preview:
    """As much as can be shown, also of a file that is refused."""
    options, lines, is_partial = options or ReadOptions(), list[str](), False

    def top(text: bytes) -> bytes:
        nonlocal is_partial
        lines[:] = lines or _lines(text)
        end = _end_of_top(text, options)
        is_partial |= end < len(text)
        return text[:end]

    shown = Preview(lines, "")
    try:
        table = read_table(path, options, top)
        shown, is_partial = _with_table(shown, table), is_partial or table.is_partial
        opened = assemble(table)
    except AmbiguousFileError as error:
        shown = replace(shown, problem=str(error), question=(error.option, list(error.choices)))
    except InputError as error:
        shown = replace(shown, problem=str(error))
    else:
        # A column that the report lacks was split into a channel for each sensor.
        roles = {own.name: own for own in opened.report.columns}
        columns = [roles.get(own.name, own) for own in shown.columns]
        shown = replace(shown, columns=columns, recording=opened.recording, report=opened.report)
    names = [own.name for own in shown.columns] or (shown.question or ("", []))[1]
    return replace(shown, fingerprint=_fingerprint(lines, names), is_partial=is_partial)


def first_lines(path: Path) -> list[str]:
    """Of a plain text, without reading the rest of it. Any other file has none."""
    with suppress(OSError, InputError), path.open("rb") as file:
        head = file.read(PARSED_BYTES)
        if not binary_format(head) and not re.match(PACKED_START, head):
            text = to_utf8(head, None, [])[0]
            return [] if b"\0" in text else _lines(text)
    return []


def fingerprint(path: Path) -> str:
    """As a preview's, but quick for a plain text. Empty if the file shows no header."""
    lines = first_lines(path)
    return _fingerprint(lines, []) if lines else preview(path).fingerprint


def _lines(text: bytes) -> list[str]:
    head = text[:PARSED_BYTES].decode(errors="replace").removesuffix("\n").split("\n")
    return [line[:SHOWN_CHARACTERS] for line in head[:SHOWN_LINES]]


def _end_of_top(text: bytes, options: ReadOptions) -> int:
    end = 0
    skipped = max(options.first_line or 0, options.names_line or 0, options.skip_lines or 0)
    for _ in range(skipped + FEWEST_PARSED_LINES):
        if not (end := text.find(b"\n", end) + 1):
            return len(text)
    return text.find(b"\n", end + PARSED_BYTES) + 1 or len(text)


def _with_table(shown: Preview, table: Table) -> Preview:
    columns = [own for own in table.columns if not is_padding(own)]
    cells = (own.cells.head(SHOWN_ROWS).cast(pl.String).fill_null("") for own in columns)
    unused = table.options.unused or ()
    has_events = bool(table.events) and all(own.name != EVENTS for own in columns)
    return replace(
        shown,
        columns=[
            ColumnReport(own.name, "unused" if own.unused or own.name in unused else "channel")
            for own in columns
        ]
        + [ColumnReport(EVENTS, "unused")] * has_events,
        rows=[[cell[:SHOWN_CHARACTERS] for cell in row] for row in zip(*cells, strict=True)],
        names_line=table.names_line,
        first_line=int(table.lines[0]) if table.lines is not None and len(table) else None,
    )


def _fingerprint(lines: list[str], names: list[str]) -> str:
    """From the line above the first of numbers, and how that one is laid out."""
    if not (parts := lines[:1] or names):
        return ""
    for above, line in zip(["", *lines], lines, strict=False):
        cells = re.split(r"[,;\t|]| +", line.strip())
        if 2 * sum(bool(re.match(r"[-+\"'(]*\.?\d", cell)) for cell in cells) > len(cells):
            layout = "" if above else re.sub(r"[^,;\t|]", "", line)
            parts = [above, layout]
            break
    return hashlib.sha256(re.sub(r"\d{2,}", "", "\n".join(parts)).encode()).hexdigest()[:16]
