"""Write the samples themselves, a block at a time: as a table, or the instances cut out."""

from collections.abc import Callable
from functools import partial
from typing import IO

import numpy as np
import polars as pl
from numpy.lib import format as npy_format

from ...core.arrays import Ints
from ...core.recording import Recording
from ...errors import InputError
from ..files import Content, write_zip
from ..limits import GIGABYTE
from ..recordings.label_column import INSTANCE_COLUMN
from ..recordings.table import unique_names
from ..spreadsheet import to_cell
from .labelled import LabelledRecording

INSTANCES_VERSION = 1  # arrays may be added within a version
BLOCK_VALUES = 2**18
MOST_PADDING_BYTES = 2 * GIGABYTE


def write_labelled_recording(item: LabelledRecording, output: IO[bytes]) -> None:
    recording, (edges, numbers) = item.recording, item.stretches()
    names = pl.Series([None, *(to_cell(label.label) for label in item.labels)], dtype=pl.String)
    instances = pl.Series([None, *range(1, len(names))], dtype=pl.Int64)
    clock, rate = recording._clock, recording.rate
    header = [*[clock.name if clock else "time (s)"] * bool(clock or rate), *recording.channels]

    def columns(rows: Ints) -> list[pl.Series]:
        own = numbers[np.searchsorted(edges, rows, "right") - 1]
        times = [pl.Series(rows / rate)] if rate and not clock else []
        times += [pl.Series(clock.stamps[rows]).cast(pl.String)] if clock else []
        return [*times, *_cells(recording, rows), names.gather(own), instances.gather(own)]

    # In reverse, so that a channel called "label" is renamed and not the label column.
    header = unique_names(map(to_cell, reversed([*header, "label", INSTANCE_COLUMN])))[::-1]
    _write_table(header, columns, len(recording.values), output)


def write_plain_recording(item: LabelledRecording, output: IO[bytes]) -> None:
    """Its first column numbers the rows, so that even one channel has a separator."""
    header, samples = ["sample", *item.recording.channels], len(item.recording.values)
    _write_table(header, lambda n: [pl.Series(n), *_cells(item.recording, n)], samples, output)


def padded_instances(item: LabelledRecording) -> Content:
    """Too much padding is refused now, before anything is written."""
    lengths = [label.end - label.start for label in item.labels] or [0]
    size = 8 * len(item.recording.channels) * (len(lengths) * max(lengths) - sum(lengths))
    if size > MOST_PADDING_BYTES:
        own = item.labels[lengths.index(max(lengths))]
        raise InputError(
            f"Each instance is padded to the longest, the '{own.label}' from sample {own.start:,} "
            f"to {own.end:,}. That takes {size / GIGABYTE:,.1f} GB, and the limit is "
            f"{MOST_PADDING_BYTES // GIGABYTE} GB. Shorten or reject it, or use the label CSV."
        )
    return partial(_write_instances, item)


def _write_instances(item: LabelledRecording, output: IO[bytes]) -> None:
    """Instances × samples × channels, padded with NaN after each instance's own length."""
    recording = item.recording
    starts = np.array([label.start for label in item.labels], np.int64)
    ends = np.array([label.end for label in item.labels], np.int64)
    shape = len(starts), int((ends - starts).max(initial=0)), len(recording.channels)
    arrays = {
        "version": INSTANCES_VERSION,
        "lengths": ends - starts,
        "labels": np.array([label.label for label in item.labels], str),
        "starts": starts,
        "ends": ends,
        "channels": np.array(recording.channels, str),
        "rate": recording.rate or np.nan,
        "recording": item.name,
        "recordings": np.full(len(starts), item.name),
        "is_instance": np.array([label.is_instance for label in item.labels], bool),
    }

    def write_values(file: IO[bytes]) -> None:
        header = {"descr": "<f8", "fortran_order": False, "shape": shape}
        npy_format.write_array_header_1_0(file, header)
        step = 1 + BLOCK_VALUES // shape[2]
        for start, end in zip(starts, ends, strict=True):
            for first in range(start, start + shape[1], step):
                block = np.full((min(step, start + shape[1] - first), shape[2]), np.nan, "<f8")
                values = recording.values[first : min(end, first + step)]
                block[: len(values)] = values
                file.write(block.tobytes())

    files = {f"{name}.npy": partial(np.save, arr=np.asarray(own)) for name, own in arrays.items()}
    write_zip({**files, "values.npy": write_values}, output)


def _write_table(
    header: list[str], columns: Callable[[Ints], list[pl.Series]], samples: int, output: IO[bytes]
) -> None:
    for first in range(0, samples, step := 1 + BLOCK_VALUES // len(header)):
        cells = columns(np.arange(first, min(first + step, samples)))
        frame = pl.DataFrame(dict(zip(header, cells, strict=True)))
        output.write(frame.write_csv(include_header=first == 0).encode())


def _cells(recording: Recording, rows: Ints) -> list[pl.Series]:
    cells = [pl.Series(own.copy(), nan_to_null=True) for own in recording.values[rows].T]
    for index, texts in recording.categories.items():
        cells[index] = pl.Series(list(map(to_cell, texts))).gather(cells[index].cast(pl.UInt32))
    return cells
