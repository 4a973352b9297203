"""What the names in a label table's header mean."""

import re
from dataclasses import dataclass, field, replace

from ..recordings.table import words
from ..recordings.timing.units import named_unit
from .entries import Convention, Measure

_QUALIFIER = re.compile(
    r"\b(samples?|index|idx|frames?|rows?|t|time|stamp|timestamp|datetime|date|at|in|event|utc|elapsed"
    r"|[nuμm]?s|m?sec|(milli|micro|nano)?seconds?|min|minutes|h|hours)\b"
)
_EDGES = {
    "start": r"t?start(ed)?|starttime|begin(ning)?|onset|from|t0",
    "end": r"t?end(ed)?|endtime|stop|offset|to|until|finish|t1",
    "duration": r"duration|dur|length",
    "point": r"|marks?|markers?|position",
}
# The first name that a header has is taken.
_FIELDS = {
    "label": "label|labels|trial type|annotation|class|event|activity|behavior|behaviour"
    "|common name|species|category|type|name|tag|description|text",
    "recording": "recording|file|filename|file name|begin file|begin path",
    "status": "status|behavior type",
    "subject": "subject",
    "offset": "file offset s",
    "confidence": "confidence",
    "count": "count|repetitions|reps",
    "selection": "selection",
    "note": "note|notes|comment|comments",
    "unsure": "unsure",
    "low": "low freq hz|low hz",
    "high": "high freq hz|high hz",
}
BIDS_MISSING = "n/a"
# ELAN ends a name with the form of its times.
_ELAN_FORM = re.compile(r"^(begin time|end time|duration) (hh mm ss ms|ss msec|msec)$")
_ELAN_UNITS = {"hh mm ss ms": "", "ss msec": " s", "msec": " ms"}
_OUR_HEADER = {"start", "end", "start time", "end time", "status"}
_RAVEN_OWN = re.compile(r"selection|view|channel|(begin|end|low|high|delta|file) .*|.* (hz|db|s)")


@dataclass(frozen=True)
class EdgeColumns:
    start: int
    end: int | None
    convention: Convention


@dataclass(frozen=True)
class LabelColumns:
    format: str
    edges: list[EdgeColumns]  # samples before times
    fields: dict[str, int] = field(default_factory=dict)
    is_points: bool = False  # a time and a label a row
    tiers: tuple[int, ...] = ()  # columns that each hold labels


def label_columns(header: list[str], separator: str) -> LabelColumns | None:
    """None if this row is no label table's header."""
    written = [re.sub(r"^# (?=onset)", "", words(cell)) for cell in header]
    names = [_ELAN_FORM.sub(lambda own: own[1] + _ELAN_UNITS[own[2]], name) for name in written]
    fields = {}
    for role, choices in _FIELDS.items():
        if name := next((name for name in choices.split("|") if name in names), None):
            fields[role] = names.index(name)
    starts, ends, durations, points = (
        [index for index in _edge_columns(names, pattern) if index not in fields.values()]
        for pattern in _EDGES.values()
    )
    others = {index for index, name in enumerate(names) if name} - {*fields.values(), *points}
    if not starts and not _are_points(names, fields, points, others):
        return None
    is_points = not starts
    format_name = "elan" if names != written else _format_of(header, names, fields, separator)
    tiers: tuple[int, ...] = ()
    if format_name == "raven":
        starts = [names.index("begin time s")]
        own = (index for index, name in enumerate(names) if not _RAVEN_OWN.fullmatch(name))
        if (label := fields.get("label", next(own, None))) is not None:
            fields["label"] = label
    elif format_name == "elan":
        timing = {*starts, *ends, *durations, fields.get("recording")}
        tiers = tuple(i for i, name in enumerate(names) if i not in timing and name != "file path")
    if format_name == "boris":  # its other columns count frames of the video
        starts, points, durations = starts[:1], points[:1], []
    edges = [_edges(start, ends, durations, names, format_name) for start in starts or points]
    if set(names) >= _OUR_HEADER:  # here the unit is not a guess, however odd the numbers
        edges = [_in_samples(own) if own.convention.measure == "plain" else own for own in edges]
    edges.sort(key=lambda own: own.convention.measure not in ("samples", "plain"))
    return LabelColumns(format_name, edges, fields, is_points, tiers)


def _are_points(
    names: list[str], fields: dict[str, int], points: list[int], others: set[int]
) -> bool:
    """A time and a label a row, where no other column could be a channel."""
    if _is_boris(names):
        return bool(points)
    is_text = "label" in fields and names[fields["label"]] == "text"
    if is_text and all("duration" in names[index] for index in others):
        return bool(points)
    return len(points) == 1 and not others


def _is_boris(names: list[str]) -> bool:
    return {"subject", "behavior"} <= set(names) and bool({"status", "behavior type"} & set(names))


def _format_of(header: list[str], names: list[str], fields: dict[str, int], separator: str) -> str:
    if "selection" in fields and "begin time s" in names:
        return "raven"
    if _is_boris(names):
        return "boris"
    if names[:2] == ["onset", "duration"] and header[0].startswith("#"):
        return "mne"
    return "bids" if names[:2] == ["onset", "duration"] and separator == "\t" else "table"


def _in_samples(edges: EdgeColumns) -> EdgeColumns:
    return replace(edges, convention=replace(edges.convention, measure="samples"))


def _edge_columns(names: list[str], pattern: str) -> list[int]:
    bare = (_QUALIFIER.sub("", name).strip() for name in names)
    return [index for index, own in enumerate(bare) if names[index] and re.fullmatch(pattern, own)]


def _measure(name: str) -> Measure:
    if re.search(r"\b(samples?|index|idx|frames?|rows?)\b", name):
        return "samples"
    if named_unit(name) or re.search(r"time|stamp|date|\bt\b", name):
        return "time"
    return "plain" if name in ("start", "end", "mark") else "unknown"


def _edges(
    start: int, ends: list[int], durations: list[int], names: list[str], format_name: str
) -> EdgeColumns:
    measure, unit = _measure(names[start]), named_unit(names[start])
    alike = [index for index in ends if _measure(names[index]) == measure]
    alike.sort(key=lambda index: named_unit(names[index]) != unit)
    end = next(iter(alike or ends), None)
    if format_name != "table":
        measure = "elapsed"
    if end is not None or not durations:
        return EdgeColumns(start, end, Convention(measure, unit))
    duration = names[durations[0]]
    if measure in ("plain", "unknown") and _measure(duration) != "unknown":
        measure = _measure(duration)  # "onset, duration (s)"
    return EdgeColumns(
        start, durations[0], Convention(measure, unit, "duration", named_unit(duration))
    )
