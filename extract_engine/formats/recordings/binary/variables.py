"""Make a table of the named arrays in a NumPy, MATLAB, HDF5 or JSON file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ....errors import InputError
from ...limits import check_shape
from ..archives import choose_table
from ..label_column import is_label_name
from ..options import TIME_UNITS, ReadOptions
from ..table import Table, listed, named_columns, words
from ..timing.column import may_hold_time
from ..timing.units import named_unit
from .parquet import as_cells

_RATE_NAME = re.compile(r"(.* )?(fs|sr|srate|sfreq|hz|rate|sampl(e|ing) ?(rate|freq(uency)?))")
_NAMES_NAME = re.compile(r"(.* )?(channels|columns|names)")
_STEP_NAME = re.compile(r"(.* )?(dt|interval|sampl(e|ing) period)( (s|ms|us))?")

Array = NDArray[Any]


def table_of(variables: Mapping[str, Array], format_name: str, options: ReadOptions) -> Table:
    """One matrix, or vectors of one length, with the time, labels, names and rate beside them."""
    variables = dict(_without_objects(variables))
    arrays = {name: np.squeeze(array) for name, array in variables.items()}
    signals = {
        name: array
        for name, array in arrays.items()
        if array.ndim in (1, 2) and array.size > 1 and not _NAMES_NAME.fullmatch(words(name))
    }
    if not signals:
        shapes = ", ".join(f"{name or 'its array'} is {a.shape}" for name, a in variables.items())
        raise InputError(
            f"The file holds no array of samples × channels ({shapes[:200] or 'it is empty'}). "
            "Save a 1-D or 2-D array of real numbers."
        )
    companions = [name for name, array in signals.items() if _is_companion(name, array)]
    choices = [name for name in signals if name not in companions] or list(signals)
    chosen = _chosen({name: signals[name] for name in choices}, options.table)
    samples = max(signals[chosen[0]].shape)
    chosen = [n for n in companions if len(signals[n]) == samples and n not in chosen] + chosen

    warnings: list[str] = []
    columns = [own for name in chosen for own in _columns(name, signals[name], arrays, warnings)]
    check_shape(samples, len(columns))
    if left_out := [name for name in signals if name not in chosen]:
        warnings.append(f"These variables were not read: {listed(left_out)}.")
    return Table(
        format_name,
        named_columns([name for name, _ in columns], [cells for _, cells in columns]),
        replace(options, table=options.table and chosen[-1]),
        stated_rate(arrays),
        tables=choices if len(choices) > 1 else [],
        warnings=warnings,
    )


def flattened(value: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """What nested objects or structs hold, under dotted names."""
    if not isinstance(value, dict):
        yield name, value
    elif value and all(key.isdigit() for key in value):  # pandas keys a column by its index
        yield "index" if "0" in value else "time", list(map(int, value))
        yield name, list(value.values())
    else:
        for key, own in value.items():
            yield from flattened(own, f"{name}.{key}" if name else key)


def _without_objects(variables: Mapping[str, Array]) -> Iterator[tuple[str, Array]]:
    """Readers give texts of any length as objects. Other objects are left out."""
    for name, array in variables.items():
        if array.dtype.kind != "O":
            yield name, array
        elif all(isinstance(own, str | bytes) for own in array.flat):
            texts = [c if isinstance(c, str) else c.decode(errors="replace") for c in array.flat]
            yield name, np.array(texts, str).reshape(array.shape)


def _is_companion(name: str, array: Array) -> bool:
    own_name = name.rpartition(".")[2]
    return array.ndim == 1 and (may_hold_time(own_name) or is_label_name(own_name))


def _chosen(signals: Mapping[str, Array], wanted: str | None) -> list[str]:
    """The variable that was asked for; else all of the longest, which are sampled together."""
    if wanted is not None:
        return [choose_table(list(signals), wanted, "variable")]
    samples = max(max(array.shape) for array in signals.values())
    longest = [name for name, array in signals.items() if max(array.shape) == samples]
    rivals = [name for name, array in signals.items() if max(array.shape) > samples / 10]
    return longest if rivals == longest else [choose_table(rivals, None, "variable")]


def _columns(
    name: str, array: Array, arrays: Mapping[str, Array], warnings: list[str]
) -> list[tuple[str, pl.Series]]:
    path, name = name, name.rpartition(".")[2]
    if sum(own.rpartition(".")[2] == name for own in arrays) > 1 and not may_hold_time(name):
        name = path
    if array.dtype.names and array.ndim == 1:
        return [(field, vector_cells(array[field], field)) for field in array.dtype.names]
    if array.ndim == 1:
        return [(name, vector_cells(array, name))]
    if array.shape[0] < array.shape[1]:
        warnings.append(f"The {array.shape} array was taken as channels × samples.")
        array = array.T
    check_shape(*array.shape)
    names = [f"{name} {number + 1}" if name else "" for number in range(array.shape[1])]
    for own_name, own in arrays.items():
        if _NAMES_NAME.fullmatch(words(own_name)) and own.shape == (len(names),):
            names = [text.strip() for text in own.astype(str)]
    return [(own, vector_cells(array[:, index], name)) for index, own in enumerate(names)]


def vector_cells(vector: Array, name: str) -> pl.Series:
    kind = vector.dtype.kind
    if kind not in "biufUSMm" or vector.ndim != 1:
        raise InputError(f"'{name or 'The array'}' holds {vector.dtype} values. Save real numbers.")
    if kind in "Mm":
        vector = vector.astype(f"{kind}8[ns]")
    elif kind == "f":
        vector = vector.astype(np.float32 if vector.itemsize <= 4 else np.float64, copy=False)
    elif kind == "S":
        vector = np.char.decode(vector, errors="replace")
    return as_cells(pl.Series(np.ascontiguousarray(vector, vector.dtype.newbyteorder("="))))


def stated_rate(arrays: Mapping[str, Array]) -> float | None:
    numbers = {
        words(name): float(array)
        for name, array in arrays.items()
        if array.ndim == 0 and array.dtype.kind in "iuf" and 0 < array < np.inf
    }
    rates = [own for name, own in numbers.items() if _RATE_NAME.fullmatch(name)]
    for name in filter(_STEP_NAME.fullmatch, numbers):
        rates.append(1 / (numbers[name] * TIME_UNITS[named_unit(name) or "s"]))
    return next(iter(rates), None)
