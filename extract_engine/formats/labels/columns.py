"""What the names in a label table's header mean."""

import re
from dataclasses import dataclass, field, replace

from ..recordings.table import words
from ..recordings.timing.units import named_unit
from .entries import Convention, Measure

_QUALIFIER = re.compile(
    r"\b(samples?|index|idx|frames?|rows?|t|time|stamp|timestamp|datetime|date|at|in|event|utc"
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
    "label": "label|labels|trial type|annotation|class|event|activity|behavior|behaviour|species"
    "|category|type|name|tag|description|text",
    "recording": "recording|file|filename|file name|begin file",
    "status": "status",
    "confidence": "confidence",
    "count": "count|repetitions|reps",
    "selection": "selection",
    "note": "note|notes|comment|comments",
    "unsure": "unsure",
}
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


def label_columns(header: list[str], separator: str) -> LabelColumns | None:
    """None if this row is no label table's header."""
    names = [words(cell) for cell in header]
    fields = {}
    for role, choices in _FIELDS.items():
        if name := next((name for name in choices.split("|") if name in names), None):
            fields[role] = names.index(name)
    starts, ends, durations, points = (
        [index for index in _edge_columns(names, pattern) if index not in fields.values()]
        for pattern in _EDGES.values()
    )
    is_points = (
        not starts and len(points) == 1 and len(list(filter(None, names))) == len(fields) + 1
    )
    if not starts and not is_points:
        return None

    format_name = "table"
    if "selection" in fields and "begin time s" in names:
        format_name, starts = "raven", [names.index("begin time s")]
        own = (index for index, name in enumerate(names) if not _RAVEN_OWN.fullmatch(name))
        if (label := fields.get("label", next(own, None))) is not None:
            fields["label"] = label
    elif separator == "\t" and names[:2] == ["onset", "duration"]:
        format_name = "bids"
    edges = [_edges(start, ends, durations, names, format_name) for start in starts or points]
    if set(names) >= _OUR_HEADER:  # here the unit is not a guess, however odd the numbers
        edges = [_in_samples(own) if own.convention.measure == "plain" else own for own in edges]
    edges.sort(key=lambda own: own.convention.measure not in ("samples", "plain"))
    return LabelColumns(format_name, edges, fields, is_points)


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
