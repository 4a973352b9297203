"""Check the arrays that a caller passes and bring them into one form."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .arrays import Floats
from .recording import Recording

# A text column with more values than this is free text or an identifier, not a state.
MAX_CATEGORIES = 32


def as_recording(data: object) -> Recording:
    """Accept a Recording or any 1-D or 2-D array-like. Text columns become categorical."""
    if isinstance(data, Recording):
        values = _as_table(data.values, "The recording")
        if len(data.channels) != values.shape[1]:
            raise InputError(
                f"The recording has {values.shape[1]} channels but {len(data.channels)} channel "
                "names. Give one name a channel."
            )
        return replace(data, values=values)
    table = _as_table(data, "The recording")
    names = [str(name) for name in getattr(data, "columns", range(table.shape[1]))]
    if table.dtype.kind in "biuf":
        return Recording(table, names)
    values = np.empty(table.shape, order="F")
    categories = {}
    for index, name in enumerate(names):
        values[:, index], texts = _encode_column(table[:, index], name)
        if texts:
            categories[index] = texts
    return Recording(values, names, categories=categories)


def as_features(features: object, recording: Recording) -> Recording:
    """A caller's own feature matrix, with missing entries as 0, on the recording's clock."""
    table = _as_table(features, "`features`")
    samples = len(recording.values)
    if table.dtype.kind not in "biuf":
        raise InputError("`features` must hold numbers between 0 and 1.")
    if len(table) != samples:
        raise InputError(
            f"`features` has {len(table)} rows but the recording has {samples} samples. "
            "Pass it as samples × features."
        )
    matrix = np.nan_to_num(table.astype(np.float32))
    if matrix.min() < 0 or matrix.max() > 1:
        raise InputError("`features` has entries outside 0 to 1. Scale or threshold it first.")
    names = [f"feature {index}" for index in range(matrix.shape[1])]
    return replace(recording, values=matrix, channels=names, categories={})


def _as_table(data: object, subject: str) -> NDArray[Any]:
    if isinstance(data, str | bytes) or hasattr(data, "__fspath__"):
        raise InputError(f"{subject} must be an array. Open a file with read_recording() first.")
    if isinstance(data, np.ma.MaskedArray) and data.dtype.kind in "biuf":
        data = np.ma.filled(data.astype(float), np.nan)
    try:
        table = np.asarray(data.toarray() if hasattr(data, "toarray") else data)
    except ValueError as error:
        raise InputError(f"{subject} has rows of different lengths. Pad them with NaN.") from error
    if table.ndim not in (1, 2):
        raise InputError(
            f"{subject} has {table.ndim} dimensions. Pass a 1-D array, or samples × channels."
        )
    if table.size == 0:
        raise InputError(f"{subject} is empty. Pass at least one sample of one channel.")
    if table.dtype.kind not in "biufOUS":
        raise InputError(f"{subject} holds {table.dtype} values. Pass real numbers or text.")
    return table.reshape(len(table), -1)


def _encode_column(column: NDArray[Any], name: str) -> tuple[Floats, list[str]]:
    """The column as numbers, or as category codes with the texts that they stand for."""
    cells = column.astype(str)
    present = ~np.isin(cells, ["", "None", "nan", "<NA>", "NaT"])
    values = np.full(len(cells), np.nan)
    try:
        values[present] = cells[present].astype(float)
    except ValueError:
        texts, values[present] = np.unique(cells[present], return_inverse=True)
        if len(texts) > MAX_CATEGORIES:
            raise InputError(
                f"Channel {name} holds {len(texts)} different texts, such as '{texts[-1]}'. A "
                f"categorical channel may hold {MAX_CATEGORIES}. Leave it out or make it numeric."
            ) from None
        return values, texts.tolist()
    return values, []
