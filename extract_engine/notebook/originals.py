"""A recording in memory as a file, since a workspace keeps an original of each."""

import hashlib
import json
from typing import IO, Any

import numpy as np
import polars as pl
import soundfile

from ..core.recording import Recording
from ..formats.recordings.options import NO_COLUMN, ReadOptions
from ..formats.recordings.report import ColumnReport, Opened, ReadReport, describe
from ..formats.recordings.table import unique_names

ID_LENGTH = 12


def recording_id(name: str, recording: Recording) -> str:
    """From the name and the content. Stored work is found by it, so it must never change."""
    rate = recording.rate and float(recording.rate)
    about = name, list(map(str, recording.channels)), rate, len(recording.values)
    digest = hashlib.sha256(json.dumps([*about, sorted(recording.categories.items())]).encode())
    for column in recording.values.T:
        values = column.astype("<f8")
        values[np.isnan(values)] = np.nan  # there are many NaNs
        digest.update(values.data)
    if recording._clock is not None:
        digest.update(recording._clock.seconds.astype("<f8").data)
    return digest.hexdigest()[:ID_LENGTH]


def write_original(file: IO[bytes], recording: Recording) -> tuple[dict[str, Any], Opened]:
    """A sound as WAV, and all else as Parquet. Returns the options that read it, and a report."""
    options: dict[str, Any]
    columns = [ColumnReport(name, "channel") for name in recording.channels]
    if recording._origin.is_waveform and recording.rate:
        soundfile.write(file, recording.values, round(recording.rate), "FLOAT", format="WAV")
        format_name, options = "audio", {"audio": "waveform"}
    else:
        table = _table(recording)
        table.write_parquet(file, compression="lz4")
        format_name, options = "parquet", {"label_column": NO_COLUMN, "time_column": NO_COLUMN}
        options["channels"] = table.columns[: len(columns)]
        if recording._clock is not None:
            options["time_column"] = table.columns[-1]
            columns.append(ColumnReport(table.columns[-1], "time"))
        elif recording.rate:
            options["rate"] = recording.rate
    used = ReadOptions(**options)
    report = ReadReport(format_name, describe(recording, used), columns, [], used)
    return options, Opened(recording, report)


def _table(recording: Recording) -> pl.DataFrame:
    names, columns = list(recording.channels), [pl.Series(own) for own in recording.values.T]
    for index, texts in recording.categories.items():
        columns[index] = pl.Series(texts).gather(columns[index].cast(pl.UInt32, strict=False))
    if clock := recording._clock:
        names.append(clock.name)
        columns.append(pl.Series(clock.stamps[:-1]).cast(pl.String))
    return pl.DataFrame(dict(zip(unique_names(names), columns, strict=True)))
