"""Write label tables: our CSV, Audacity, Raven and BIDS."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence

from ...core.labels import Label
from ..recordings.binary.audio import is_sound
from ..recordings.timing.lookup import region_seconds, region_times
from ..spreadsheet import to_cell
from .columns import BIDS_MISSING
from .labelled import LabelledRecording, decimal_text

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
    recording = item.recording
    usual = 2 * HIGHEST_AUDIBLE_HZ if is_sound(recording) else recording.rate or 1
    # Readers of sound labels insist on a float.
    band = (
        "0.0" if is_sound(recording) else "0",
        decimal_text((recording._origin.sound_rate or usual) / 2),
    )
    rows = [
        (number, "Spectrogram 1", 1, decimal_text(start), decimal_text(end), *band, to_cell(name))
        for number, (start, end, name) in enumerate(_in_seconds(item), start=1)
    ]
    return _table([RAVEN_COLUMNS, *rows], "\t")


def write_bids(item: LabelledRecording) -> bytes:
    rows = [
        (decimal_text(start), decimal_text(end - start), _bids_name(name))
        for start, end, name in _in_seconds(item)
    ]
    return _table([("onset", "duration", "trial_type"), *rows], "\t")


def _bids_name(name: str) -> str:
    return f"'{name}" if name == BIDS_MISSING else to_cell(name)


def _in_seconds(item: LabelledRecording) -> list[tuple[float, float, str]]:
    """These formats cannot hold a tab or a line break in a label."""
    return [
        (*region_seconds(item.recording, label.start, label.end), " ".join(label.label.split()))
        for label in item.labels
    ]


def _table(rows: Iterable[Sequence[object]], separator: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue().encode(errors="replace")
