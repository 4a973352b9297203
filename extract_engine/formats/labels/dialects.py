"""Bring other tools' tables into the plain form: a row for each label, with its start and end."""

import re
from collections.abc import Callable
from dataclasses import replace

from ...core.labels import STATUSES
from ...errors import InputError
from ..recordings.cells.kinds import MISSING, Kind, kind_of
from ..recordings.table import counted, words
from .columns import EdgeColumns, LabelColumns
from .entries import Convention, as_number, shifted

Row = tuple[int, list[str]]  # its line, and its cells
Rewriting = Callable[[list[Row], LabelColumns, list[str]], tuple[list[Row], LabelColumns]]

_OUR_VALUES = {
    "status": "|".join(STATUSES),
    "confidence": r"0?\.\d+|0|1(\.0*)?",
    "count": r"[1-9]\d*",
}
_RAVEN_OWN = re.compile(
    r"(?i)^(view|channel|(begin|end|delta|file|peak) .*)$|\((hz|db|s|u|bits|samples|frames)\b"
)
_WORD = r"[^\W\d_eE]|^\D"


def cell_at(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def elan_columns(cells: list[str]) -> LabelColumns | None:
    """ELAN's export with no header: a tier, then start, end and duration in up to three forms."""
    kinds = [kind_of(cell) for cell in cells]
    if len(cells) < 4 or kinds[0] != Kind.TEXT or Kind.NUMBER not in kinds[1:3]:
        return None
    start = kinds.index(Kind.NUMBER)
    forms = [re.sub(r"\d+", "0", cell) for cell in cells]
    if forms[start] not in forms[start + 1 : start + 4]:
        return None
    end = forms.index(forms[start], start + 1)
    if (
        kinds[start:] == [Kind.NUMBER] * len(kinds[start:])
        and len(cells) - start != 3 * (end - start) + 1
    ):
        return None  # numbers to the end: samples
    has_duration = len(cells) > 3 * end - 2 * start and kinds[2 * end - start] == Kind.NUMBER
    edges = EdgeColumns(start, end, Convention("elapsed", "ms" if forms[start] == "0" else None))
    return LabelColumns("elan", [edges], {"label": start + (2 + has_duration) * (end - start)})


def as_plain_table(
    rows: list[Row], columns: LabelColumns, warnings: list[str]
) -> tuple[list[Row], LabelColumns]:
    rewrite = _REWRITINGS.get(columns.format)
    return rewrite(rows, columns, warnings) if rewrite else (rows, columns)


def _without(columns: LabelColumns, *roles: str) -> LabelColumns:
    return replace(columns, fields={k: own for k, own in columns.fields.items() if k not in roles})


def _raven(rows: list[Row], columns: LabelColumns, _: list[str]) -> tuple[list[Row], LabelColumns]:
    """A selection is listed once for each view, and its times run on from file to file."""
    edges, fields = columns.edges[0], columns.fields
    keys = fields["selection"], fields.get("recording")
    rows = list({tuple(cell_at(row[1], key) for key in keys): row for row in rows}.values())
    for _line, cells in rows if "recording" in fields else ():
        earlier = as_number(cells[edges.start]) - as_number(cell_at(cells, fields.get("offset")))
        if abs(earlier) > 0.001:  # the offset may have fewer digits
            _shift(cells, edges, -earlier)
    own = [index for index in columns.others() if not _RAVEN_OWN.search(columns.names[index])]
    # A column of the usual name, one of words, the notes, or else one of whole-number codes.
    choices = [(fields.get("label"), r"."), *((index, _WORD) for index in own)]
    choices += [(fields.get("note"), r"."), *((index, r"^\d{1,3}$") for index in own)]
    for index, pattern in choices:
        filled = list(filter(None, (cell_at(cells, index) for _, cells in rows)))
        if index is not None and 2 * sum(bool(re.search(pattern, c)) for c in filled) > len(filled):
            return rows, replace(columns, fields=fields | {"label": index})
    return rows, columns


def _shift(cells: list[str], edges: EdgeColumns, seconds: float) -> None:
    for index in {edges.start, edges.start if edges.end is None else edges.end}:
        cells[index] = shifted(cells[index], seconds)


def _bids(
    rows: list[Row], columns: LabelColumns, warnings: list[str]
) -> tuple[list[Row], LabelColumns]:
    """An onset may be unknown, and a further column is the author's own, whatever it is called."""
    foreign = [
        role
        for role, pattern in _OUR_VALUES.items()
        for cells in [{cell_at(own, columns.fields.get(role)).casefold() for _, own in rows}]
        if not all(re.fullmatch(pattern, own) for own in cells - MISSING)
    ]
    kept = [row for row in rows if row[1][0]]
    if lost := len(rows) - len(kept):
        warnings.append(f"Left out {counted(lost, 'event')} with no onset.")
    return kept, _without(columns, *foreign)


def _praat(rows: list[Row], columns: LabelColumns, _: list[str]) -> tuple[list[Row], LabelColumns]:
    """An interval with no text is a gap, and Praat writes "?" for it."""
    return [
        row for row in rows if cell_at(row[1], columns.fields["label"]) not in ("", "?")
    ], columns


def _boris(
    rows: list[Row], columns: LabelColumns, warnings: list[str]
) -> tuple[list[Row], LabelColumns]:
    edges, fields = columns.edges[0], columns.fields
    if columns.is_points:
        edges = replace(edges, end=max((len(cells) for _, cells in rows), default=0))
        rows = _paired(rows, edges.start, edges.end or 0, fields, warnings)
    for _, cells in rows:
        own = {role: cell_at(cells, index) for role, index in fields.items()}
        _shift(cells, edges, -_boris_start(own))
        if own.get("recording", "").casefold() in {*MISSING, "not found"} - {""}:
            cells[fields["recording"]] = ""  # a live observation
    return rows, replace(_without(columns, "status"), edges=[edges])


def _boris_start(row: dict[str, str]) -> float:
    """Where a row's media file starts: after the offset, and the files that are played first."""
    files = re.sub(r"^player #\d+:", "", row.get("sources", "")).partition("|")[0].split(";")
    lengths = row.get("lengths", "").partition("|")[0].split(";")
    earlier = lengths[: files.index(row["recording"])] if row.get("recording") in files else []
    return sum(map(as_number, [row.get("offset") or "0", *earlier]))


def _paired(
    rows: list[Row], time: int, width: int, fields: dict[str, int], warnings: list[str]
) -> list[Row]:
    """A behaviour starts in one row and stops in a later one, whose time becomes a last cell."""
    events: list[Row] = []
    running: dict[tuple[str, ...], Row] = {}
    for line, cells in rows:
        key = tuple(cell_at(cells, fields.get(own)) for own in ("subject", "label", "observation"))
        turn = cell_at(cells, fields["status"]).upper()
        if turn != "STOP":
            events.append((line, cells + [""] * (width + 1 - len(cells))))
        elif key in running:
            running.pop(key)[1][width] = cells[time]
        else:
            raise InputError(f"Line {line} stops '{key[1]}', which never started. Export it again.")
        if turn == "START":
            running[key] = events[-1]
    if running:
        warnings.append(f"{counted(len(running), 'start')} with no stop became marks.")
    return events


def _elan(rows: list[Row], columns: LabelColumns, _: list[str]) -> tuple[list[Row], LabelColumns]:
    """With a header, each tier has a column of its own."""
    timing = re.compile(r"(begin time|end time|duration|file)( (hh|ss|msec|path).*)?")
    tiers = [index for index, own in enumerate(columns.names) if not timing.fullmatch(words(own))]
    if not tiers:
        return rows, columns
    width = max((len(cells) for _, cells in rows), default=0)
    single = [
        (line, [*cells, *[""] * (width - len(cells)), name])
        for line, cells in rows
        for name in [*filter(None, (cell_at(cells, index) for index in tiers))] or [""]
    ]
    plain = _without(columns, *(columns.fields.keys() - {"recording"}))
    return single, replace(plain, fields=plain.fields | {"label": width})


_REWRITINGS: dict[str, Rewriting] = {
    "raven": _raven,
    "bids": _bids,
    "boris": _boris,
    "praat": _praat,
    "elan": _elan,
}
