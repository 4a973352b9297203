"""Write label tables: our CSV, Audacity, Raven and BIDS."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import polars as pl

from ...core.labels import Label
from ..recordings.binary.audio import highest_frequency, is_sound
from ..recordings.timing.lookup import region_seconds, region_times
from ..spreadsheet import csv_text, to_cell
from .columns import BIDS_MISSING, label_columns
from .entries import ATTRIBUTE, attribute_cell, attribute_in, printable
from .labelled import Cell, LabelledRecording, attribute_names, decimal_text

CSV_COLUMNS = {
    "recording": pl.String,
    "label": pl.String,
    "start": pl.Int64,
    "end": pl.Int64,
    "start_time": pl.String,
    "end_time": pl.String,
    "status": pl.String,
    "confidence": pl.Float64,
}
Column = Callable[[Label], object]
OPTIONAL_COLUMNS: dict[str, Column] = {
    "count": lambda label: label.count,
    "note": lambda label: to_cell(label.note),
    "unsure": lambda label: "true" if label.unsure else "",
    "low_hz": lambda label: label.band and decimal_text(label.band[0]),
    "high_hz": lambda label: label.band and decimal_text(label.band[1]),
    "is_state": lambda label: "true" if label.state else "",
}
RAVEN_COLUMNS = (
    *("Selection", "View", "Channel", "Begin Time (s)", "End Time (s)"),
    *("Low Freq (Hz)", "High Freq (Hz)", "Annotation"),
)


def write_csv(items: Sequence[LabelledRecording]) -> bytes:
    """The optional columns are added only if some label uses them."""
    used = _used_columns([label for item in items for label in item.labels], OPTIONAL_COLUMNS)
    others = list(dict.fromkeys(name for item in items for name in item.columns))
    rows = [
        (
            *(to_cell(item.name), to_cell(label.label), label.start, label.end),
            *region_times(recording, label.start, label.end),
            *(label.status, label.confidence),
            *(cell(label) for cell in used.values()),
            *(_guarded(item.columns[name][row]) if name in item.columns else "" for name in others),
        )
        for item in items
        for recording in [item.recording]
        for row, label in enumerate(item.labels)
    ]
    return _table([_with_others([*CSV_COLUMNS, *used], others), *rows], ",")


def write_rows(rows: Sequence[Mapping[str, Cell]], first: Sequence[str]) -> bytes:
    """Any table as CSV. Its header has the `first` names, and then all others that a row has."""
    header = list(dict.fromkeys([*first, *(name for row in rows for name in row)]))
    cells = ([_guarded(row.get(name)) for name in header] for row in rows)
    return _table([list(map(to_cell, header)), *cells], ",")


def _guarded(cell: Cell) -> Cell:
    return to_cell(cell) if isinstance(cell, str) else cell


def _used_columns(labels: Sequence[Label], names: Iterable[str]) -> dict[str, Column]:
    """Those of the optional columns that some label fills, and one for each attribute."""

    def attribute(name: str) -> Column:
        return lambda label: attribute_cell(label.attributes.get(name, ""))

    used = {own: OPTIONAL_COLUMNS[own] for own in names if any(map(OPTIONAL_COLUMNS[own], labels))}
    return used | {ATTRIBUTE + name: attribute(name) for name in attribute_names(labels)}


def _with_others(header: list[str], others: list[str]) -> list[str]:
    """One that a reader would take for a label's own, such as "duration", is the recording's."""
    for name in others:
        read = label_columns([*header, name], ",")
        is_free = read and read.format == "table" and len(header) in read.others()
        is_new = name.casefold() not in {*map(str.casefold, header), *OPTIONAL_COLUMNS}
        is_new &= not attribute_in(name)
        header = [*header, to_cell(name if is_free and is_new else f"recording_{name}")]
    return header


def joined_csv(files: Iterable[bytes]) -> bytes:
    """Several of our files under one header, which has the optional columns of them all."""
    joined = pl.concat((pl.read_csv(data, infer_schema=False) for data in files), how="diagonal")
    header = [name for name in (*CSV_COLUMNS, *OPTIONAL_COLUMNS) if name in joined.columns]
    header += [name for name in joined.columns if name not in header]
    return _table([header, *joined.select(header).iter_rows()], ",")


def write_audacity(item: LabelledRecording) -> bytes:
    """Audacity's own six digits tell samples apart only under a megahertz."""
    digits, lines = 6 if (item.recording.rate or 1) < 1e6 else 9, []
    for start, end, name, own in _in_seconds(item):
        lines.append(f"{start:.{digits}f}\t{end:.{digits}f}\t{to_cell(name)}\n")
        if band := own.band:
            lines.append(f"\\\t{band[0]:.6f}\t{band[1]:.6f}\n")
    return "".join(lines).encode()


def write_raven(item: LabelledRecording) -> bytes:
    """A selection with no band takes in every frequency."""
    lowest = "0.0" if is_sound(item.recording) else "0"  # readers of sound labels insist on a float
    whole = lowest, decimal_text(highest_frequency(item.recording))
    further = _used_columns(item.labels, ["is_state"])
    rows: list[Sequence[object]] = [(*RAVEN_COLUMNS, *map(on_one_line, further))]
    for number, (start, end, name, own) in enumerate(_in_seconds(item), start=1):
        times = map(decimal_text, (start, end))
        hertz = map(decimal_text, own.band) if own.band else whole
        cells = (on_one_line(str(cell(own))) for cell in further.values())
        rows.append((number, "Spectrogram 1", 1, *times, *hertz, to_cell(name), *cells))
    return _table(rows, "\t")


def write_bids(item: LabelledRecording) -> bytes:
    further = _used_columns(item.labels, ["is_state"])
    rows = [("onset", "duration", "trial_type", *map(on_one_line, further))]
    for start, end, name, own in _in_seconds(item):
        cells = to_cell(name), *(on_one_line(str(cell(own))) for cell in further.values())
        rows.append((decimal_text(start), decimal_text(end - start), *map(_bids_cell, cells)))
    return _table(rows, "\t")


def _bids_cell(text: str) -> str:
    return f"'{text}" if text == BIDS_MISSING else text or BIDS_MISSING


def on_one_line(name: str) -> str:
    """For the formats that cannot hold a tab or a line break."""
    return re.sub(r"[\t\n]+", " ", printable(name))


def _in_seconds(item: LabelledRecording) -> Iterator[tuple[float, float, str, Label]]:
    for own in item.labels:
        yield *region_seconds(item.recording, own.start, own.end), on_one_line(own.label), own


def _table(rows: Iterable[Sequence[object]], separator: str) -> bytes:
    cells = ([printable(own) if isinstance(own, str) else own for own in row] for row in rows)
    return csv_text(cells, separator).encode(errors="replace")
