"""What the names in a label table's header mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..recordings.table import words
from ..recordings.timing.units import named_unit
from .entries import Convention, Measure

_QUALIFIER = re.compile(
    r"\b(samples?|index|idx|frames?|rows?|t|time|stamp|timestamp|datetime|date|at|in|event|utc|elapsed"
    r"|[nuμm]?s|m?sec|(milli|micro|nano)?seconds?|min|minutes|h|hours)\b"
)
_EDGES = {
    "start": r"t?start(ed)?|starttime|begin(ning)?|onset|from|t0|[tx]min",
    "end": r"t?end(ed)?|endtime|stop|offset|to|until|finish|t1|[tx]max",
    "duration": r"duration|dur|length",
    "point": r"|marks?|markers?|position",
}
# The first name that a header has is taken.
_FIELDS = {
    "label": "label|labels|trial type|annotation|class|event|activity|behavior|behaviour"
    "|common name|species|category|type|name|tag|description|text",
    "recording": "recording|file|filename|file name|begin file|begin path",
    "status": "status",
    "offset": "file offset s",
    "confidence": "confidence",
    "count": "count|repetitions|reps",
    "selection": "selection",
    "note": "note|notes|comment|comments",
    "unsure": "unsure",
    "state": "is state",
    "low": "low freq hz|low hz",
    "high": "high freq hz|high hz",
}
# Its other columns count frames of the video, or are the observer's own variables.
_BORIS_FIELDS = {
    "label": "behavior",
    "subject": "subject",
    "turn": "status|behavior type",
    "recording": "media file name|media file path|media file",
    "observation": "observation id",
    "offset": "time offset s",
    "sources": "source",
    "lengths": "media duration s",
    "note": "comment|comment start",
}
BIDS_MISSING = "n/a"
# ELAN ends a name with the form of its times.
_ELAN_FORM = re.compile(r"^(begin time|end time|duration) (hh mm ss ms|ss msec|msec)$")
_ELAN_UNITS = {"hh mm ss ms": "", "ss msec": " s", "msec": " ms"}
_LAYOUT = {
    "raven": r"view|channel|(begin|end|delta|file) .*",
    "boris": r"observation .*|description|(total|media) .*|fps.*|image .*|time.*|(start|stop) s"
    r"|coding duration|source|behavior type|status",
    "elan": ".*",  # its columns are tiers
    "praat": "tier",
    "bids": "sample",
}
_OUR_HEADER = {"start", "end", "start time", "end time", "status"}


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
    names: Sequence[str] = ()  # as they are written

    def others(self) -> list[int]:
        """The named columns that have no known meaning."""
        known = {*self.fields.values(), *(i for own in self.edges for i in (own.start, own.end))}
        return [index for index, name in enumerate(self.names) if name and index not in known]

    def further(self) -> list[int]:
        """The others, but for those that only repeat a time or belong to a tool's layout."""
        return [
            index
            for index in self.others()
            if not re.fullmatch(_LAYOUT.get(self.format, ""), name := words(self.names[index]))
            and not re.fullmatch(_EDGES["duration"], _QUALIFIER.sub("", name).strip())
        ]


def label_columns(header: list[str], separator: str) -> LabelColumns | None:
    """None if this row is no label table's header."""
    if not re.search(r"[^\W\d]", "".join(header)):  # asked of each line at a recording's top
        return None
    written = [re.sub(r"^# (?=onset)", "", words(cell)) for cell in header]
    names = [_ELAN_FORM.sub(lambda own: own[1] + _ELAN_UNITS[own[2]], name) for name in written]
    format_name = "elan" if names != written else _format_of(header, names, separator)
    fields = {}
    for role, choices in (_BORIS_FIELDS if format_name == "boris" else _FIELDS).items():
        if name := next((name for name in choices.split("|") if name in names), None):
            fields[role] = names.index(name)
    starts, ends, durations, points = (
        [index for index in _edge_columns(names, pattern) if index not in fields.values()]
        for pattern in _EDGES.values()
    )
    starts = _without_waves(starts, names)
    if format_name == "raven":
        starts = [names.index("begin time s")]
    elif format_name == "boris":
        starts, points, ends = starts[:1], points[-1:], ends if starts else [len(names)]
        names = [*names, ""]  # for the time of the row that stops a behaviour
    elif not starts and not _are_points(names, fields, points):
        if "label" not in fields or {*points, *durations, *fields.values()} < {*range(len(names))}:
            return None
        starts, points = points[-1:] * bool(durations), []  # a scoring's "time, duration, event"
    edges = [_edges(start, ends, durations, names, format_name) for start in starts or points]
    edges.sort(key=lambda own: own.convention.measure not in ("samples", "plain"))
    return LabelColumns(format_name, edges, fields, not starts, header) if edges else None


def _without_waves(starts: list[int], names: list[str]) -> list[int]:
    """Beside "start", "t start" is its time, but "t onset" is where an ECG's T wave begins."""
    said = {word for n in starts if not names[n].startswith("t ") for word in names[n].split()}
    return [n for n in starts if not said or not said.isdisjoint(names[n].split())]


def _are_points(names: list[str], fields: dict[str, int], points: list[int]) -> bool:
    """A time and a label a row, where no other column could be a channel."""
    others = {index for index, name in enumerate(names) if name} - {*fields.values(), *points}
    is_text = "label" in fields and names[fields["label"]] == "text"
    if is_text and all("duration" in names[index] for index in others):
        return bool(points)
    return len(points) == 1 and not others


def _format_of(header: list[str], names: list[str], separator: str) -> str:
    if {"selection", "begin time s"} <= set(names):
        return "raven"
    if {"subject", "behavior"} <= set(names) and {"status", "behavior type"} & set(names):
        return "boris"
    if {"tmin", "tmax", "text"} <= set(names):
        return "praat"
    if names[:2] == ["onset", "duration"] and header[0].startswith("#"):
        return "mne"
    return "bids" if names[:2] == ["onset", "duration"] and separator == "\t" else "table"


def _edge_columns(names: list[str], pattern: str) -> list[int]:
    bare = (_QUALIFIER.sub("", name).strip() for name in names)
    return [index for index, own in enumerate(bare) if names[index] and re.fullmatch(pattern, own)]


def measure_of(name: str) -> Measure:
    if re.search(r"\b(samples?|index|idx|frames?|rows?)\b", name):
        return "samples"
    if named_unit(name) or re.search(r"time|stamp|date|\bt\b", name):
        return "time"
    return "plain" if name in ("start", "end", "mark") else "unknown"


def _edges(
    start: int, ends: list[int], durations: list[int], names: list[str], format_name: str
) -> EdgeColumns:
    measure, unit = measure_of(names[start]), named_unit(names[start])
    alike = [index for index in ends if measure_of(names[index]) == measure]
    alike.sort(key=lambda index: named_unit(names[index]) != unit)
    end = next(iter(alike or ends), None)
    if format_name != "table":
        measure = "elapsed"
    elif measure == "plain" and set(names) >= _OUR_HEADER:
        measure = "samples"  # here the unit is not a guess, however odd the numbers
    convention = Convention(measure, unit, may_lie_outside=format_name in ("bids", "boris"))
    if end is not None or not durations:
        return EdgeColumns(start, end, convention)
    duration = names[durations[0]]
    if measure in ("plain", "unknown") and measure_of(duration) != "unknown":
        measure = measure_of(duration)  # "onset, duration (s)"
    own = replace(convention, measure=measure, end="duration", duration_unit=named_unit(duration))
    return EdgeColumns(start, durations[0], own)
