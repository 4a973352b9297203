"""Write label tables: our CSV, Audacity, Raven and BIDS."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...core.labels import Label
from ..recordings.binary.audio import CHANNELS as AUDIO_CHANNELS
from ..recordings.timing.lookup import region_seconds, region_times
from ..spreadsheet import to_cell
from .labelled import LabelledRecording

CSV_COLUMNS = (
    "recording",
    "label",
    "start",
    "end",
    "start_time",
    "end_time",
    "status",
    "confidence",
)
OPTIONAL_COLUMNS: dict[str, Callable[[Label], object]] = {
    "count": lambda label: label.count,
    "note": lambda label: to_cell(label.note),
    "unsure": lambda label: "true" if label.unsure else "",
}
RAVEN_COLUMNS = (
    *("Selection", "View", "Channel", "Begin Time (s)", "End Time (s)"),
    *("Low Freq (Hz)", "High Freq (Hz)", "Annotation"),
)
HIGHEST_AUDIBLE_HZ = 20_000


def write_csv(items: Sequence[LabelledRecording]) -> bytes:
    """The columns `count`, `note` and `unsure` are added only if some label uses them."""
    used = [
        name
        for name in OPTIONAL_COLUMNS
        if any(getattr(label, name) for item in items for label in item.labels)
    ]
    rows = [
        (
            *(to_cell(item.name), to_cell(label.label), label.start, label.end),
            *region_times(item.recording, label.start, label.end),
            *(label.status, label.confidence),
            *(OPTIONAL_COLUMNS[name](label) for name in used),
        )
        for item in items
        for label in item.labels
    ]
    return _table([(*CSV_COLUMNS, *used), *rows], ",")


def write_audacity(item: LabelledRecording) -> bytes:
    lines = (f"{start:.6f}\t{end:.6f}\t{name}\n" for start, end, name in _in_seconds(item))
    return "".join(lines).encode()


def write_raven(item: LabelledRecording) -> bytes:
    """Each selection takes in every frequency."""
    is_audio = item.recording.channels == AUDIO_CHANNELS
    highest = HIGHEST_AUDIBLE_HZ if is_audio else (item.recording.rate or 1) / 2
    rows = [
        (number, "Spectrogram 1", 1, _text(start), _text(end), 0, _text(highest), to_cell(name))
        for number, (start, end, name) in enumerate(_in_seconds(item), start=1)
    ]
    return _table([RAVEN_COLUMNS, *rows], "\t")


def write_bids(item: LabelledRecording) -> bytes:
    rows = [
        (_text(start), _text(end - start), to_cell(name)) for start, end, name in _in_seconds(item)
    ]
    return _table([("onset", "duration", "trial_type"), *rows], "\t")


def _in_seconds(item: LabelledRecording) -> list[tuple[float, float, str]]:
    """These formats cannot hold a tab or a line break in a label."""
    return [
        (*region_seconds(item.recording, label.start, label.end), " ".join(label.label.split()))
        for label in item.labels
    ]


def _text(number: float) -> str:
    return np.format_float_positional(number, precision=9, trim="0")


def _table(rows: Iterable[Sequence[object]], separator: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue().encode(errors="replace")
