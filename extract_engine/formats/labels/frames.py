"""Labels to and from a pandas or Polars frame, which has the columns of the label CSV."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal

import numpy as np
import polars as pl

from ...core.inputs import as_recording
from ...core.labels import DEFAULT_LABEL, Label, Status
from ...core.recording import Recording
from ...core.result import Region, Result
from ...errors import InputError
from ..recordings.timing.lookup import region_times
from ..spreadsheet import csv_text, to_cell
from .entries import ATTRIBUTE, attribute_cell, attribute_in
from .exporting import check_labels
from .extras import Use, with_columns, with_exclusions
from .importing import import_sheet
from .labelled import LabelledRecording, attribute_names
from .table_writers import CSV_COLUMNS
from .tables import read_label_table

AnyLabels = Iterable[Label | Region] | Result | Mapping[str, Iterable[Label]]

_SCHEMA = CSV_COLUMNS | {"count": pl.Int64, "note": pl.String, "unsure": pl.Boolean}
_UNTIMED = Recording(np.broadcast_to(0.0, (2**52, 1)), [""])  # long enough for any label


def labels_to_frame(
    labels: AnyLabels,
    recording: Any = None,
    *,
    name: str = "",
    library: Literal["polars", "pandas"] = "polars",
) -> Any:
    """A frame with a row for each label.

    Args:
        labels: of any status; or `extract`'s result or regions, which become proposals of "event";
            or `extract_all`'s result.
        recording: a Recording or a frame of samples, which gives the times. For `extract_all`'s
            result, its `recordings`. Without it, the times are empty.
        name: the recording's file name.
        library: "polars" or "pandas".

    Raises:
        InputError: with the cause and the remedy.
    """
    return in_library(frame_of(as_items(labels, recording, name)), library)


def frame_of(items: Sequence[LabelledRecording]) -> pl.DataFrame:
    every = [label for item in items for label in item.labels]
    frame = pl.DataFrame([row for own in items for row in _rows(own)], _SCHEMA, orient="row")
    if any(own.band for own in every):
        for side, key in enumerate(("low_hz", "high_hz")):
            frame = _with(frame, key, [own.band and own.band[side] for own in every], pl.Float64)
    if any(own.state for own in every):
        frame = _with(frame, "is_state", [own.state for own in every], pl.Boolean)
    for key in attribute_names(every):
        frame = _with(frame, ATTRIBUTE + key, [own.attributes.get(key) for own in every], pl.String)
    return frame


def _with(frame: pl.DataFrame, name: str, cells: list[Any], kind: Any) -> pl.DataFrame:
    return frame.with_columns(pl.Series(name, cells, kind, strict=False))


def in_library(frame: pl.DataFrame, library: str) -> Any:
    if library == "polars":
        return frame
    if library != "pandas":
        raise InputError(f"There is no library {library!r}. Use 'polars' or 'pandas'.")
    import pandas as pd

    return pd.DataFrame({own.name: own.to_numpy() for own in frame.get_columns()})


def as_items(labels: AnyLabels, recording: Any, name: str) -> list[LabelledRecording]:
    if not isinstance(labels, Mapping):
        return [_item(name, labels, recording)]
    if recording is None:
        return [_item(key, own, None) for key, own in labels.items()]
    if isinstance(recording, Mapping) and all(key in recording for key in labels):
        return [_item(key, own, recording[key]) for key, own in labels.items()]
    raise InputError("The labels are by name, so give a recording for each name, or none.")


def _item(name: str, given: Iterable[Label | Region] | Result, data: Any) -> LabelledRecording:
    labels = [
        Label(DEFAULT_LABEL, own.start, own.end, "proposed", own.confidence)
        if isinstance(own, Region)
        else own
        for own in (given.regions if isinstance(given, Result) else given)
    ]
    item = LabelledRecording(name, _UNTIMED if data is None else as_recording(data), labels)
    check_labels(item)
    return item


def _rows(item: LabelledRecording) -> list[tuple[Any, ...]]:
    return [
        (
            *(item.name, own.label, own.start, own.end),
            *region_times(item.recording, own.start, own.end),
            *(own.status, own.confidence, own.count, own.note, own.unsure),
        )
        for own in item.labels
    ]


def labels_from_frame(
    frame: Any,
    recording: Any,
    *,
    name: str | None = None,
    status: Status = "weak",
    unit: str | None = None,
    columns: Mapping[str, Use] | None = None,
    exclude_bad: bool = False,
) -> list[Label]:
    """The labels in a frame whose columns are named as in any label table.

    The arguments are those of `read_labels`, and `recording` may be a frame of samples too.
    What that function would list among its warnings is issued as a Python warning.

    Raises:
        InputError: with the cause and the remedy. "Line 2" is the frame's first row.
    """
    if not hasattr(frame, "columns"):
        raise InputError(f"Give a pandas or Polars frame, not a {type(frame).__name__}.")
    is_polars = isinstance(frame, pl.DataFrame)
    rows = frame.rows() if is_polars else frame.astype(object).where(frame.notna(), None).values
    header = list(map(str, frame.columns))
    text = csv_text([header, *(map(_cell, header, row) for row in rows)], ",", "\r\n")
    if (sheet := read_label_table(text)) is None:
        raise InputError("The frame holds no labels. It needs columns such as start and end.")
    sheet = with_exclusions(with_columns(sheet, columns or {}), exclude_bad=exclude_bad)
    imported = import_sheet(sheet, as_recording(recording), name, status, unit)
    for warning in imported.warnings:
        warnings.warn(warning, stacklevel=2)
    return imported.labels


def _cell(column: str, value: object) -> object:
    if isinstance(value, str) and attribute_in(column):
        return attribute_cell(value)
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.6f} s"
    return to_cell(value) if isinstance(value, str) and value.startswith("'") else value
