"""PhysioNet's WFDB records with their annotations, through the package wfdb."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import wfdb

from ...limits import check_shape
from ..options import ReadOptions
from ..table import Event, Table
from .signals import Signal, signal_table

NOTE_SYMBOLS = ("+", '"')  # a change of rhythm and a comment, whose note says more


def read(files: dict[str, bytes], options: ReadOptions) -> Table:
    """`files` holds record.hea, the files that it names, and annotations such as record.atr."""
    with TemporaryDirectory() as folder:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        path = str(Path(folder, "record"))
        header = wfdb.rdheader(path)
        check_shape(header.sig_len or 0, header.n_sig)
        record = wfdb.rdrecord(path, smooth_frames=False)
        signals = [
            Signal(name or "", values, float(record.fs * count))
            for name, values, count in zip(
                record.sig_name, record.e_p_signal, record.samps_per_frame, strict=True
            )
        ]
        events = []
        for name in sorted(files.keys() - {"record.hea", *header.file_name}):
            own = wfdb.rdann(path, name.partition(".")[2])
            for sample, symbol, note in zip(own.sample, own.symbol, own.aux_note, strict=True):
                text = note.strip("\0") if symbol in NOTE_SYMBOLS and note else str(symbol)
                events.append(Event(text, float(sample / (own.fs or record.fs))))
    return replace(signal_table(signals, "wfdb", options), events=events)
