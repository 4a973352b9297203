"""Bring other tools' tables into the plain form: a row for each label, with its start and end."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from ...core.labels import STATUSES
from ...errors import InputError
from ..names import filmed
from ..recordings.cells.kinds import MISSING, Kind, kind_of
from ..recordings.table import counted, words
from .columns import BIDS_MISSING, EdgeColumns, LabelColumns
from .entries import ATTRIBUTE, Convention, as_number, shifted

Cells = defaultdict[int | str, str]  # of one row, by their column and by their meaning

_OUR_VALUES = {
    "status": "|".join(STATUSES),
    "confidence": r"0?\.\d+|0|1(\.0*)?",
    "count": r"[1-9]\d*",
}
_BIDS_NAMES = {BIDS_MISSING: "", f"'{BIDS_MISSING}": BIDS_MISSING}
_NO_NAMES = rf"(?i)^({ATTRIBUTE}|peak )|\((hz|db|s|u|bits|samples)\b"
_ELAN_OWN = r"(begin time|end time|duration|file)( (hh|ss|msec|path).*)?"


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
    if set(kinds[start:]) == {Kind.NUMBER} and len(cells) - start != 3 * (end - start) + 1:
        return None  # numbers to the end: samples
    has_duration = len(cells) > 3 * end - 2 * start and kinds[2 * end - start] == Kind.NUMBER
    edges = EdgeColumns(start, end, Convention("elapsed", "ms" if forms[start] == "0" else None))
    return LabelColumns("elan", [edges], {"label": start + (2 + has_duration) * (end - start)})


def _raven(rows: list[Cells], columns: LabelColumns, _: list[str]) -> Iterator[Cells]:
    """A selection is listed once for each view, and its times run on from file to file."""
    rows = list({(row["selection"], row["recording"]): row for row in rows}.values())
    own = [index for index in columns.further() if not re.search(_NO_NAMES, columns.names[index])]
    keys: list[int | str] = ["label", *own, "note"]
    filled = {key: [row[key] for row in rows if row[key]] for key in keys}
    worded = (key for key in own if Kind.TEXT in map(kind_of, filled[key][:1]))
    coded = (key for key in own if all(re.fullmatch(r"\d{1,3}", cell) for cell in filled[key]))
    keys = ["label", *worded, "note", *coded]
    names = next((key for key in keys if filled[key]), "label")
    for row in rows:
        earlier = as_number(row[columns.edges[0].start]) - as_number(row["offset"])
        row["label"] = row.pop(names, "") if isinstance(names, int) else row[names]
        # The offset may have fewer digits.
        yield _shifted(row, columns, -earlier) if row["recording"] and abs(earlier) > 0.001 else row


def _shifted(row: Cells, columns: LabelColumns, seconds: float) -> Cells:
    edges = {columns.edges[0].start, columns.edges[0].end}
    return row | {index: shifted(row[index], seconds) for index in edges if index is not None}


def _bids(rows: list[Cells], columns: LabelColumns, warnings: list[str]) -> Iterator[Cells]:
    """An onset may be unknown, and a further column is the author's own, whatever it is called."""
    foreign: dict[int | str, str] = {
        role: ""
        for role, pattern in _OUR_VALUES.items()
        if not all(re.fullmatch(pattern, c) for c in {r[role].casefold() for r in rows} - MISSING)
    }
    for role in foreign:
        columns.fields.pop(str(role), None)  # so that it is offered as a further column
    if lost := sum(not row[0] for row in rows):
        warnings.append(f"Left out {counted(lost, 'event')} with no onset.")
    for row in (own for own in rows if own[0]):
        yield row | foreign | {"label": _BIDS_NAMES.get(row["label"], row["label"])}


def _praat(rows: list[Cells], *_: object) -> Iterator[Cells]:
    """An interval with no text is a gap, and Praat writes "?" for it."""
    return (row for row in rows if row["label"] not in ("", "?"))


def _boris(rows: list[Cells], columns: LabelColumns, warnings: list[str]) -> Iterator[Cells]:
    """Its times include the observation's offset, and the media files that are played first."""
    for row in rows:
        row.update({own: " ".join(row[own].split()) for own in ("subject", "observation")})
    are_several = len({row["observation"] for row in rows}) > 1
    for row in _paired(rows, columns, warnings) if columns.is_points else rows:
        files = re.sub(r"^player #\d+:", "", row["sources"]).partition("|")[0].split(";")
        lengths = row["lengths"].partition("|")[0].split(";")
        earlier = lengths[: files.index(row["recording"])] if row["recording"] in files else []
        row["recording"] = filmed(row["recording"])
        if row["recording"].casefold() in (*MISSING, "not found"):  # live, and known by its id
            row["recording"] = row["observation"] * are_several
        if math.isnan(start := sum(map(as_number, [row["offset"].strip(" s") or "0", *earlier]))):
            raise InputError(f"{row['place']} has no readable time offset. Export it again.")
        yield _shifted(row, columns, -start)


def _paired(rows: list[Cells], columns: LabelColumns, warnings: list[str]) -> list[Cells]:
    """A behaviour starts in one row and stops in a later one."""
    running, edges = {}, columns.edges[0]
    for row in rows:
        key, turn = (row["subject"], row["label"], row["observation"]), row["turn"].upper()
        if turn == "START":
            running[key] = row
        elif turn == "STOP" and key not in running:
            raise InputError(
                f"{row['place']} stops '{key[1]}', which never started. Export it again."
            )
        elif turn == "STOP":
            running.pop(key)[edges.end or 0] = row[edges.start]
    if running:
        warnings.append(f"{counted(len(running), 'start')} with no stop became marks.")
    return [row for row in rows if row["turn"].upper() != "STOP"]


def _elan(rows: list[Cells], columns: LabelColumns, _: list[str]) -> Iterator[Cells]:
    """With a header, each tier has a column of its own."""
    tiers = [n for n, name in enumerate(columns.names) if not re.fullmatch(_ELAN_OWN, words(name))]
    for row in rows:
        for name in [row[index] for index in tiers if row[index]] or [row["label"]]:
            yield row | dict.fromkeys(columns.fields.keys() - {"recording"}, "") | {"label": name}


DIALECTS: dict[str, Callable[[list[Cells], LabelColumns, list[str]], Iterator[Cells]]] = {
    "raven": _raven,
    "bids": _bids,
    "boris": _boris,
    "praat": _praat,
    "elan": _elan,
}
