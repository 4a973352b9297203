"""Write the samples themselves: the recording with a label column, or its instances cut out."""

import io

import numpy as np
import polars as pl

from ...core.recording import Recording
from ..recordings.label_column import INSTANCE_COLUMN
from ..recordings.table import unique_names
from ..spreadsheet import to_cell
from .labelled import LabelledRecording

INSTANCES_VERSION = 1  # arrays may be added within a version


def write_labelled_recording(item: LabelledRecording) -> bytes:
    recording, numbers = item.recording, item.label_numbers()
    names = pl.Series([None, *(to_cell(label.label) for label in item.labels)], dtype=pl.String)
    instances = pl.Series([None, *range(1, len(names))], dtype=pl.Int64)
    columns = [
        *_time_column(recording),
        *((name, _cells(recording, index)) for index, name in enumerate(recording.channels)),
        ("label", names.gather(numbers)),
        (INSTANCE_COLUMN, instances.gather(numbers)),
    ]
    # In reverse, so that a channel called "label" is renamed and not the label column.
    header = unique_names(to_cell(name) for name, _ in reversed(columns))[::-1]
    output = io.BytesIO()
    pl.DataFrame(dict(zip(header, (cells for _, cells in columns), strict=True))).write_csv(output)
    return output.getvalue()


def write_instances(item: LabelledRecording) -> bytes:
    """Instances × samples × channels, padded with NaN after each instance's own length."""
    recording = item.recording
    starts = np.array([label.start for label in item.labels], np.int64)
    ends = np.array([label.end for label in item.labels], np.int64)
    shape = len(starts), (ends - starts).max(initial=0), len(recording.channels)
    values = np.full(shape, np.nan)
    for own, start, end in zip(values, starts, ends, strict=True):
        own[: end - start] = recording.values[start:end]
    output = io.BytesIO()
    np.savez_compressed(
        output,
        version=INSTANCES_VERSION,
        values=values,
        lengths=ends - starts,
        labels=np.array([label.label for label in item.labels], str),
        starts=starts,
        ends=ends,
        channels=np.array(recording.channels, str),
        rate=recording.rate or np.nan,
        recording=item.name,
        recordings=np.full(len(starts), item.name),
        is_instance=np.array([label.is_instance for label in item.labels], bool),
    )
    return output.getvalue()


def _time_column(recording: Recording) -> list[tuple[str, pl.Series]]:
    if (clock := recording._clock) is not None:
        return [(clock.name, pl.Series(np.asarray(clock.stamps[:-1])).cast(pl.String))]
    if recording.rate is not None:
        return [("time (s)", pl.Series(np.arange(len(recording.values)) / recording.rate))]
    return []


def _cells(recording: Recording, channel: int) -> pl.Series:
    cells = pl.Series(np.array(recording.values[:, channel]), nan_to_null=True)
    if channel not in recording.categories:
        return cells
    return pl.Series(list(map(to_cell, recording.categories[channel]))).gather(
        cells.cast(pl.UInt32)
    )
