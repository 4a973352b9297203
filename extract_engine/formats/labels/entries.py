"""A label file's rows as they are written, before they are placed in a recording."""

import math
import operator
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import polars as pl

from ...core.arrays import Floats
from ...core.labels import DEFAULT_LABEL, Band, Status
from ..names import Parts, as_uploaded, end_alike, path_parts
from ..recordings.cells.kinds import MISSING
from ..recordings.cells.numbers import to_numbers
from ..recordings.cells.stamps import parse_dates, parse_times_of_day
from ..recordings.label_column import NO_BREAK_SPACE
from ..spreadsheet import from_cell, to_cell

ATTRIBUTE = "attribute_"  # starts the name of an attribute's column, tier type or control
EXCLUDED_NAME = "BAD_excluded"  # in formats with no status; MNE leaves such time out too
STATES = "states"  # the name of their tier or control

# What a file's numbers count:
#   samples   as the header or the format says
#   elapsed   time from the first sample, as the format says
#   time      on the recording's clock, or else from its first sample
#   plain     samples if they can be, as in our own columns `start` and `end`; else time
#   unknown   whichever suits the recording
Measure = Literal["samples", "elapsed", "time", "plain", "unknown"]


@dataclass(frozen=True)
class Convention:
    measure: Measure
    unit: str | None = None  # of time, if the header names one
    end: Literal["exclusive", "inclusive", "duration"] = "exclusive"
    duration_unit: str | None = None
    counts_sound: bool = False  # of a sound, its own samples and not our frames
    may_lie_outside: bool = False  # as the format allows; such rows are left out


@dataclass(frozen=True)
class Bounds:
    start: str
    end: str  # "" for a point
    convention: Convention

    @property
    def has_length(self) -> bool:
        if self.convention.end == "duration":
            return bool(self.end) and as_number(self.end) != 0
        return bool(self.end) and (self.end != self.start or self.convention.end == "inclusive")


@dataclass(frozen=True)
class Entry:
    place: str  # where a user finds it, such as "Line 3"
    bounds: tuple[Bounds, ...]  # one region, in samples and in time or in just one; best first
    label: str = DEFAULT_LABEL
    recording: str = ""
    status: Status | None = None
    confidence: float | None = None
    count: int | None = None
    note: str = ""
    unsure: bool = False
    band: Band | None = None
    observation: str = ""  # of several that one file holds, such as each annotator's
    state: bool = False
    attributes: Mapping[str, str] = field(default_factory=dict)
    extras: Mapping[str, str] = field(default_factory=dict)  # the cells of further columns
    is_part: bool = False  # a time within another row, which counts only if that row is exact

    def part(self, name: str, bounds: tuple[Bounds, ...]) -> "Entry":
        own = self.recording, self.status
        return Entry(self.place, bounds, name, *own, observation=self.observation, is_part=True)


@dataclass(frozen=True)
class LabelSheet:
    format: str
    entries: list[Entry]
    warnings: list[str]
    observations: list[str] = field(default_factory=list)  # to choose from, if there are several

    @property
    def recordings(self) -> list[str]:
        return list(dict.fromkeys(entry.recording for entry in self.entries if entry.recording))

    def entries_for(self, name: str) -> list[Entry]:
        """The rows that name this recording most exactly, and those that name none."""
        wanted = path_parts(name) or ("",)
        own: set[str] = set()
        paths = {text: path_parts(text) or ("",) for text in self.recordings}
        ways = [operator.eq, end_alike, _lacks_only_the_suffix, _is_same_once_uploaded]
        # Another tool may have been shown a copy of the recording in its own format.
        for matches in ways + [_has_the_same_stem] * (self.format != "table"):
            own = own or {text for text, path in paths.items() if matches(path, wanted)}
        return [entry for entry in self.entries if not entry.recording or entry.recording in own]


def attribute_in(column: str) -> str:
    """The attribute that a column of this name holds, or ""."""
    return match[1] if (match := re.fullmatch(r"(?is)attribute[_ ](.+)", column)) else ""


def attribute_cell(value: str) -> str:
    """A value such as "NA" is guarded, since other programs write that in an empty cell."""
    return f"'{value}" if _looks_missing(value) else to_cell(value)


def from_further_cell(cell: str) -> str:
    if _looks_missing(cell):
        return cell[1:] if cell.startswith("'") else ""
    return from_cell(cell)


def _looks_missing(text: str) -> bool:
    bare = text.lstrip("'").casefold()
    return bool(bare) and bare in MISSING


def printable(text: str) -> str:
    """With line feeds, and without the control characters that no text file holds."""
    return re.sub(r"[\0-\x08\x0e-\x1f]", "", re.sub(r"\r+\n?", "\n", text))


def label_name(text: str) -> str:
    return unicodedata.normalize("NFC", printable(text).strip()) or DEFAULT_LABEL


def twins(names: Collection[str]) -> dict[str, str]:
    """The names that only a no-break space sets apart from another, each with that other."""
    plain = {name: re.sub(NO_BREAK_SPACE, " ", name) for name in names}
    return {name: own for name, own in plain.items() if own != name and own in names}


def as_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float("nan")


def as_times(cells: list[str]) -> Floats:
    """Numbers as they are, and dates and times of day in seconds."""
    texts = pl.Series(cells, dtype=pl.String)
    for order in ("ymd", "dmy"):
        if (dates := parse_dates(texts, order)).count():
            return np.asarray(dates.to_numpy() / 1e9)
    seconds = to_numbers(texts, None).fill_null(parse_times_of_day(texts) / 1e9)
    return np.asarray(seconds.to_numpy())


def shifted(time: str, by: float) -> str:
    """A text that is no number stays, to be refused with its line."""
    return f"{as_number(time) + by:.9f}" if by and math.isfinite(as_number(time) + by) else time


def _is_same_once_uploaded(first: Parts, second: Parts) -> bool:
    return end_alike(tuple(map(as_uploaded, first)), tuple(map(as_uploaded, second)))


def _has_the_same_stem(first: Parts, second: Parts) -> bool:
    return len({re.sub(r"\.[a-z]\w{1,6}$", "", own[-1]) for own in (first, second)}) == 1


def _lacks_only_the_suffix(first: Parts, second: Parts) -> bool:
    shorter, longer = sorted((first[-1], second[-1]), key=len)
    return re.fullmatch(rf"{re.escape(shorter)}(\.[a-z]\w{{1,6}}){{1,2}}", longer) is not None
