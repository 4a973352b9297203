"""Measurements and their summary as a pandas or Polars frame."""

from collections.abc import Sequence
from typing import Any, Literal

import polars as pl

from ..errors import InputError
from ..formats.labels.frames import AnyLabels, as_items, frame_of, in_library
from ..formats.labels.labelled import LabelledRecording
from ..study.parentage import top_parents
from .instances import Measurements, measure
from .summary import summarise


def measure_labels(
    labels: AnyLabels,
    recording: Any,
    *,
    channels: Sequence[str] = (),
    name: str = "",
    library: Literal["polars", "pandas"] = "polars",
) -> Any:
    """The frame of `labels_to_frame`, with a column for each thing that its instances measure.

    Times are in seconds, or in samples if the recording has neither times nor a rate.

    Args:
        labels, recording, name, library: as for `labels_to_frame`.
        channels: the names of those whose minimum, maximum, mean and RMS are wanted.

    Raises:
        InputError: with the cause and the remedy.
    """
    items = as_items(labels, recording, name)
    frames = [
        frame_of([item]).with_columns(
            pl.Series(quantity.key, values, nan_to_null=True)
            for quantity, values in own.values.items()
        )
        for item, own in zip(items, _measured(items, recording, channels), strict=True)
    ]
    return in_library(pl.concat(frames or [frame_of([])], how="diagonal"), library)


def summarise_labels(
    labels: AnyLabels,
    recording: Any,
    *,
    channels: Sequence[str] = (),
    name: str = "",
    library: Literal["polars", "pandas"] = "polars",
) -> Any:
    """A row for each label in each recording, and under "(all)" for several recordings together.

    It has the count, the rate, the share of the time, and the mean and standard deviation of each
    measurement. Excluded time does not count. The arguments are those of `measure_labels`.
    """
    items = as_items(labels, recording, name)
    measured = zip(items, _measured(items, recording, channels), strict=True)
    rows = [own.cells() for own in summarise({item.name: own for item, own in measured})]
    schema: dict[str, Any] = {"recording": pl.String, "label": pl.String, "count": pl.Int64}
    schema |= {key: pl.Float64 for row in rows for key in row if key not in schema}
    return in_library(pl.DataFrame(rows, schema), library)


def _measured(
    items: Sequence[LabelledRecording], recording: Any, channels: Sequence[str]
) -> list[Measurements]:
    if recording is None:
        raise InputError("Measurements need the samples. Give the recording.")
    channels = [channels] if isinstance(channels, str) else channels
    parents = top_parents({item.name: item.labels for item in items})
    return [measure(own.recording, own.labels, parents=parents, channels=channels) for own in items]
