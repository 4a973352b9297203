"""Bring other tools' tables into the plain form: a row for each label, with its start and end."""

import re
from collections.abc import Callable
from dataclasses import replace

from ...core.labels import STATUSES
from ...errors import InputError
from ..recordings.cells.kinds import MISSING, Kind, kind_of
from ..recordings.table import counted
from .columns import EdgeColumns, LabelColumns
from .entries import Convention

Row = tuple[int, list[str]]  # its line, and its cells
Rewriting = Callable[[list[Row], LabelColumns, list[str]], tuple[list[Row], LabelColumns]]

_OUR_VALUES = {
    "status": "|".join(STATUSES),
    "confidence": r"0?\.\d+|0|1(\.0*)?",
    "count": r"[1-9]\d*",
}


def cell_at(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def as_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float("nan")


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


def without_foreign_fields(rows: list[Row], columns: LabelColumns) -> LabelColumns:
    """In BIDS any further column is the author's own, whatever it is called."""
    foreign = [
        role
        for role, pattern in _OUR_VALUES.items()
        for cells in [{cell_at(own, columns.fields.get(role)).casefold() for _, own in rows}]
        if columns.format == "bids"
        and not all(re.fullmatch(pattern, own) for own in cells - MISSING)
    ]
    return _without(columns, *foreign)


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
    for _line, cells in rows if "recording" in fields and edges.end is not None else ():
        earlier = as_number(cells[edges.start]) - as_number(cell_at(cells, fields.get("offset")))
        if abs(earlier) > 0.001:  # the offset may have fewer digits
            for index in {edges.start, edges.end or edges.start}:
                cells[index] = f"{as_number(cells[index]) - earlier:.9f}"
    return rows, columns


def _bids(
    rows: list[Row], columns: LabelColumns, warnings: list[str]
) -> tuple[list[Row], LabelColumns]:
    """An onset may be unknown, or lie before the first sample."""
    kept = []
    for line, cells in rows:
        onset, duration = as_number(cells[0]), as_number(cells[1] or "0")
        if onset < 0 < onset + duration:
            kept.append((line, ["0", repr(onset + duration), *cells[2:]]))
        elif cells[0] and not onset < 0:
            kept.append((line, cells))
    if lost := len(rows) - len(kept):
        warnings.append(f"Left out {counted(lost, 'event')} with no onset or before the recording.")
    return kept, columns


def _boris(
    rows: list[Row], columns: LabelColumns, warnings: list[str]
) -> tuple[list[Row], LabelColumns]:
    """A behaviour starts in one row and stops in a later one."""
    edges, fields = columns.edges[0], columns.fields
    if not columns.is_points:
        return rows, _without(columns, "status")
    width = max((len(cells) for _, cells in rows), default=0)
    events: list[Row] = []
    running: dict[tuple[str, str], Row] = {}
    for line, cells in rows:
        key = cell_at(cells, fields["subject"]), cell_at(cells, fields["label"])
        turn = cell_at(cells, fields["status"]).upper()
        if turn != "STOP":
            events.append((line, cells + [""] * (width + 1 - len(cells))))
        elif key in running:
            running.pop(key)[1][width] = cells[edges.start]
        else:
            raise InputError(f"Line {line} stops '{key[1]}', which never started. Export it again.")
        if turn == "START":
            running[key] = events[-1]
    if running:
        warnings.append(f"{counted(len(running), 'start')} with no stop became marks.")
    return events, replace(_without(columns, "status"), edges=[replace(edges, end=width)])


def _elan(rows: list[Row], columns: LabelColumns, _: list[str]) -> tuple[list[Row], LabelColumns]:
    """With a header, each tier has a column of its own."""
    if not columns.tiers:
        return rows, columns
    width = max((len(cells) for _, cells in rows), default=0)
    single = [
        (line, [*cells, *[""] * (width - len(cells)), name])
        for line, cells in rows
        for name in [*filter(None, (cell_at(cells, index) for index in columns.tiers))] or [""]
    ]
    plain = _without(columns, *(columns.fields.keys() - {"recording"}))
    return single, replace(plain, fields=plain.fields | {"label": width})


_REWRITINGS: dict[str, Rewriting] = {"raven": _raven, "bids": _bids, "boris": _boris, "elan": _elan}
