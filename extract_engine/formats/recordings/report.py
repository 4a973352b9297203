"""How a file was read, for `inspect` and the page."""

from dataclasses import dataclass, field
from typing import Literal

from ...core.recording import Recording
from .options import ReadOptions

Role = Literal["channel", "time", "fraction", "label", "split", "unused"]
NOT_CHOSEN = "not chosen"
_SHOWN_OPTIONS = "time_unit", "date_order", "table", "annotator", "separator", "decimal", "encoding"


@dataclass(frozen=True)
class ColumnReport:
    name: str
    role: Role
    note: str = ""


@dataclass(frozen=True)
class ReadReport:
    format: str
    facts: list[tuple[str, str]]  # a title and a text, ready to show
    columns: list[ColumnReport]
    tables: list[str]  # what `table` may be set to
    options: ReadOptions  # as given, or as worked out
    annotators: list[str] = field(default_factory=list)  # what `annotator` may be set to


@dataclass(frozen=True)
class Opened:
    recording: Recording
    report: ReadReport


def describe(recording: Recording, used: ReadOptions) -> list[tuple[str, str]]:
    """The facts that a user checks first."""
    samples, rate, clock = len(recording.values), recording.rate, recording._clock
    facts = [("Samples", f"{samples:,}"), ("Channels", f"{len(recording.channels):,}")]
    if rate is None:
        facts.append(("Rate", "not known" if clock is None else "uneven"))
    else:
        step = f" (a sample every {_duration(1 / rate)})" if rate < 1 else ""
        facts.append(("Rate", f"{rate:.6g} Hz{step}"))
    if clock is not None:
        facts.append(("Duration", _duration(float(clock.seconds[-1]))))
        first, last = clock.stamps[0].decode(), clock.stamps[-2].decode()
        facts.append(("Time column", f"{clock.name}, from {first} to {last}"))
    else:
        facts += [("Duration", _duration(samples / rate))] if rate else []
        facts.append(("Time column", "none"))
    facts += [("Start", recording._origin.start)] * bool(recording._origin.start)
    if recording.weak_labels:
        facts.append(("Weak labels", f"{len(recording.weak_labels):,} from {used.label_column}"))
    for option in _SHOWN_OPTIONS:
        if value := getattr(used, option):
            facts.append((option.replace("_", " ").capitalize(), value))
    return facts


def _duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.4g} {unit}"
    return f"{seconds:.4g} s"
