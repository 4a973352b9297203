"""PhysioNet's WFDB records and their annotations, through the package wfdb."""

import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import wfdb

from ....core.recording import Origin
from ...limits import check_shape
from ..options import ReadOptions
from ..table import Event, Table, cut_off
from .signals import Signal, signal_table

NOTE_SYMBOLS = ("+", '"')  # a change of rhythm and a comment, whose note says more
_RECORD_LINE = re.compile(r"^[ \t]*[^#\s]\S*([ \t]+\S+(?:[ \t]+\S+)?)([ \t]+\d+)?(.*)", re.M)
_START = re.compile(r"(\d+:\d+:[\d.]+)(?: (\d+)/(\d+)/(\d{4}))?")


def read(files: dict[str, bytes], options: ReadOptions) -> Table:
    """`files` holds record.hea and those that it names, record.events, or both.

    Annotations alone give no columns, and no rate if their times count samples.
    """
    with TemporaryDirectory() as folder:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        path = Path(folder, "record")
        has_signals = files.keys() - {"record.hea", "record.events"}
        table = _signals(path, options) if has_signals else Table("wfdb", [], options)
        if "record.events" not in files:
            return table
        annotations = wfdb.rdann(str(path), "events")
    rate = table.rate or annotations.fs
    return replace(table, rate=rate, events=_events(annotations, annotations.fs or 1))


def _signals(path: Path, options: ReadOptions) -> Table:
    header = path.with_suffix(".hea")
    text = header.read_text("latin-1")
    [(*_, declared, rest)] = _RECORD_LINE.findall(text)[:1]
    # The library refuses a record's name or date that is written in another way.
    header.write_text(_RECORD_LINE.sub(r"record\1\2", text, count=1), "latin-1")
    check_shape(int(declared or 0), wfdb.rdheader(str(path)).n_sig)
    try:
        record = wfdb.rdrecord(str(path), smooth_frames=False)
    except ValueError:  # with no length, it reads what there is
        header.write_text(_RECORD_LINE.sub(r"record\1", text, count=1), "latin-1")
        record = wfdb.rdrecord(str(path), smooth_frames=False)
    own = zip(record.sig_name, record.e_p_signal, record.samps_per_frame, strict=True)
    signals = [Signal(name or "", values, float(record.fs * count)) for name, values, count in own]
    table, start = signal_table(signals, "wfdb", options), _START.search(rest)
    stamp = start.expand(r"\4-\3-\2 \1" if start[2] else r"\1") if start else ""
    notes = cut_off(record.sig_len, int(declared or 0))
    return replace(table, warnings=notes + table.warnings, origin=Origin(start=stamp))


def _events(own: wfdb.Annotation, rate: float) -> list[Event]:
    """A wave between "(" and ")" is a span with its peak. With only one, it is a mark there."""
    given = zip(own.chan, own.sample.tolist(), own.symbol, own.aux_note, strict=True)
    rows = [(0, 0, "", ""), *sorted(given, key=lambda row: row[0]), (0, 0, "", "")]
    events = []
    for before, (_, sample, symbol, note), after in zip(rows, rows[1:], rows[2:], strict=False):
        name = note.strip("\0") if symbol in NOTE_SYMBOLS and note else str(symbol)
        if (symbol, after[2]) == ("(", ")"):
            events.append(Event("", sample / rate, (after[1] - sample) / rate))
        elif symbol not in ("(", ")"):
            is_wave = (before[2], after[2]) == ("(", ")")
            start, end = (before[1], after[1]) if is_wave else (sample, sample)
            peak = sample / rate if is_wave else None
            events.append(Event(name, start / rate, (end - start) / rate, peak))
    return events
