"""What a label file holds beside its regions: further columns, and time that is marked as bad."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Literal, NamedTuple, get_args

import numpy as np

from ...core.arrays import Floats
from ...errors import InputError
from ..recordings.options import TIME_UNITS
from ..recordings.table import counted, listed, words
from ..recordings.timing.units import named_unit
from .entries import EXCLUDED_NAME, Bounds, Entry, LabelSheet, as_times, attribute_in, label_name

Use = Literal["attribute", "part", "ignore"]
USES: tuple[Use, ...] = get_args(Use)
MOST_VALUES = 12  # of a column that is suggested as an attribute
SHARE_WITHIN = 0.9  # of a part's times, which lie within their rows

_BAD = re.compile(r"(?i:bad_)|BAD\b")
_EDGE = re.compile(r"(?i)(.+?)[\W_]+(?:(start|onset|on|begin)|end|offset|off|stop)")
_UNIT = re.compile(r"(?i)[\W_]+((time|samples?|index|idx|frame|seconds|sec|ms|s)\)?[\W_]*)+$")
_SIGNATURES = "author", "decided"


class Offer(NamedTuple):
    """A further column, and what it could be taken as."""

    name: str
    suggested: Use
    can_be_part: bool


class _Times(NamedTuple):
    """A column's cells as times of the same kind as one of each row's bounds."""

    texts: list[str]
    bounds: int
    is_evident: bool  # it follows rows that lie apart, as no code or count would


class _Edges(NamedTuple):
    starts: Floats
    ends: Floats
    unit: str | None  # of time, if they count time


def further_columns(sheet: LabelSheet) -> list[str]:
    return list(dict.fromkeys(name for entry in sheet.entries for name in entry.extras))


def offers(sheet: LabelSheet) -> list[Offer]:
    found, names = [], further_columns(sheet)
    edges = _edges_of(sheet.entries) if names else {}
    for name in names:
        times = _as_part(sheet.entries, edges, name)
        cells = [(own.recording, own.extras.get(name, "")) for own in sheet.entries]
        values = {value for _, value in cells if value}
        # What is the same throughout each recording describes the recording.
        is_varied = len(set(cells)) > len({recording for recording, _ in cells})
        is_measured = any(re.fullmatch(r"-?\d*[.,]\d+", own) for own in values)
        is_measured |= _UNIT.search(name) is not None
        is_field = is_varied and len(values) <= MOST_VALUES and not is_measured
        suggested: Use = "attribute" if is_field and name not in _SIGNATURES else "ignore"
        is_part = times is not None and times.is_evident
        found.append(Offer(name, "part" if is_part else suggested, times is not None))
    return found


def with_columns(sheet: LabelSheet, uses: Mapping[str, str]) -> LabelSheet:
    """A column for which `uses` has nothing is left out with a warning."""
    names = further_columns(sheet)
    for name, use in uses.items():
        if use not in USES:
            raise InputError(f"The column '{name}' cannot be {use!r}. Use {', '.join(USES)}.")
        if name not in names:
            has = f"Its further columns are {listed(names)}." if names else "It has none."
            raise InputError(f"The label file has no further column '{name}'. {has}")
    fields = [name for name in names if uses.get(name) == "attribute"]
    entries = [
        replace(own, attributes={**_picked(own.extras, fields), **own.attributes})
        for own in (sheet.entries if fields else ())
    ] or sheet.entries
    if timed := [name for name in names if uses.get(name) == "part"]:
        entries = _with_parts(entries, timed)
    warnings = list(sheet.warnings)
    if left := [f"'{name}'" for name in names if name not in uses]:
        warnings.append(
            f"Left out {counted(len(left), 'further column')}: {listed(left, 6)}. "
            "Each can be taken as an attribute or as a part."
        )
    return replace(sheet, entries=entries, warnings=warnings)


def is_bad(entry: Entry) -> bool:
    """Whether MNE would leave its time out."""
    return entry.status is None and bool(_BAD.match(entry.label)) and entry.bounds[0].has_length


def with_exclusions(sheet: LabelSheet, *, exclude_bad: bool) -> LabelSheet:
    """Our own name for excluded time is always taken so."""
    entries = [
        replace(own, label="" if own.label == EXCLUDED_NAME else own.label, status="excluded")
        if is_bad(own) and (exclude_bad or own.label == EXCLUDED_NAME)
        else own
        for own in sheet.entries
    ]
    return replace(sheet, entries=entries)


def with_cells(entry: Entry, cells: Iterable[tuple[str, str]]) -> Entry:
    """Those under our own prefix are attributes, and the others wait for a choice."""
    if not (filled := {name: text for name, text in cells if text}):
        return entry
    return replace(
        entry,
        attributes={attribute_in(name): own for name, own in filled.items() if attribute_in(name)},
        extras={name: own for name, own in filled.items() if not attribute_in(name)},
    )


def _picked(cells: Mapping[str, str], names: Sequence[str]) -> dict[str, str]:
    return {name: cells[name] for name in names if name in cells}


def _with_parts(entries: list[Entry], columns: list[str]) -> list[Entry]:
    """A column gives points. Two such as "QRS start" and "QRS end" give intervals."""
    bare = {column: _UNIT.sub("", column) for column in columns}
    edges = {
        (own[1], bool(own[2])): column
        for column in columns
        if (own := _EDGE.fullmatch(bare[column]))
    }
    pairs = {
        column: (name, edges[name, False])
        for (name, is_start), column in edges.items()
        if is_start and (name, False) in edges
    }
    scales = _edges_of(entries)
    times = {column: _as_part(entries, scales, column) or _refuse(column) for column in columns}
    rows = [[entry] for entry in entries]
    for column in (own for own in columns if own not in {end for _, end in pairs.values()}):
        name, end = pairs.get(column, (bare[column], column))
        for row, first, last in zip(rows, times[column].texts, times[end].texts, strict=True):
            if first or last:
                convention = row[0].bounds[times[column].bounds].convention
                ending = "exclusive" if convention.end == "duration" else convention.end
                texts = first or last, last * bool(first and end != column)
                bounds = Bounds(*texts, replace(convention, end=ending))
                row.append(row[0].part(label_name(name), (bounds,)))
    return [entry for row in rows for entry in row]


def _refuse(column: str) -> _Times:
    raise InputError(
        f"The column '{column}' cannot be a part, since its values are no times within their "
        "rows. Take it as an attribute, or ignore it."
    )


def _as_part(entries: list[Entry], edges: dict[int, _Edges], column: str) -> _Times | None:
    """On the scale of the rows' own starts, or else counted from each row's start."""
    cells = [re.sub(r"^(\d+),(\d+)$", r"\1.\2", own.extras.get(column, "")) for own in entries]
    filled, given = np.array([bool(own) for own in cells]), as_times(cells)
    own_unit = named_unit(words(column))
    for is_relative, (place, (starts, ends, unit)) in product((False, True), edges.items()):
        if own_unit and not unit:
            continue
        scale = TIME_UNITS[own_unit] / TIME_UNITS[unit] if own_unit and unit else 1
        times = given * scale + starts * is_relative
        if np.mean(((starts <= times) & (times <= ends))[filled]) >= SHARE_WITHIN:
            texts = [
                np.format_float_positional(time, 9, trim="-") if np.isfinite(time) else cell
                for time, cell in zip(times, cells, strict=True)
            ]
            is_evident = not is_relative and bool((starts.max() >= ends).any())
            return _Times(texts if is_relative or scale != 1 else cells, place, is_evident)
    return None


def _edges_of(entries: list[Entry]) -> dict[int, _Edges]:
    """A row may have its bounds both in samples and in time."""
    return {place: _edges([own.bounds[place] for own in entries]) for place in (0, -1)}


def _edges(bounds: list[Bounds]) -> _Edges:
    convention = bounds[0].convention
    starts, ends = as_times([own.start for own in bounds]), as_times([own.end for own in bounds])
    is_counted = convention.measure in ("samples", "plain") and not (starts % 1 > 0).any()
    unit = None if is_counted else convention.unit or "s"
    if convention.end == "duration":
        own = convention.duration_unit
        ends = starts + ends * (TIME_UNITS[own] / TIME_UNITS[unit] if own and unit else 1)
    return _Edges(starts, ends, unit)
