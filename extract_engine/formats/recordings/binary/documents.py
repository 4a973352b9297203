"""JSON and JSON Lines: a record for each sample, or arrays beside their names and rate."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from ....errors import InputError
from ...limits import check_shape
from ..options import ReadOptions
from ..table import Table, counted
from .parquet import frame_table
from .variables import Array, flattened, stated_rate, table_of


def read(data: bytes, options: ReadOptions) -> Table:
    warnings: list[str] = []
    parts = dict(flattened(_parsed(data, warnings)))
    lists = {name: own for name, own in parts.items() if isinstance(own, list) and own}
    records = {name: own for name, own in lists.items() if isinstance(own[0], dict)}
    arrays = {name: _array(own) for name, own in parts.items() if name not in records}
    longest = max(lists, key=lambda name: len(lists[name]), default=None)
    # Several lists of records are told apart like the rows of one, by the sensor that they name.
    rivals = [name for name, own in records.items() if len(own) > len(lists[longest or ""]) / 10]
    if longest in records:
        if records[longest][0].keys() & {"annotations", "predictions", "startIndex"}:
            raise InputError("The JSON holds labels, not samples. Open its recording first.")
        rows = [
            ({"sensor": name.rpartition(".")[2]} if rivals[1:] else {}) | row
            for name in rivals
            for row in records[name]
        ]
        table = replace(frame_table(_frame(rows), "json", options), rate=stated_rate(arrays))
    else:
        for name, own in records.items():  # a record for each channel
            if all("name" in row for row in own):
                arrays[f"{name}.names"] = np.array([str(row["name"]) for row in own])
        table = table_of(arrays, "json", options)
    return replace(table, warnings=warnings + table.warnings)


def _parsed(data: bytes, warnings: list[str]) -> Any:
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        lines, rows = [line for line in data.splitlines() if line.strip()], []
        for line in lines:
            with suppress(json.JSONDecodeError):
                rows.append(json.loads(line.rstrip(b", ")))
        rows = [row for row in rows if isinstance(row, dict | list)]
        if len(rows) < max(2, 0.5 * len(lines)):
            raise InputError(
                f"The file is not valid JSON at line {error.lineno}. Export it again."
            ) from error
    if len(rows) < len(lines):
        warnings.append(f"Left out {counted(len(lines) - len(rows), 'line')} of broken JSON.")
    return rows


def _array(value: Any) -> Array:
    with suppress(ValueError, TypeError):
        array = np.array(value)
        return array.astype(float) if array.dtype.kind == "O" and array.ndim else array
    return np.array(None)


def _frame(rows: list[dict[str, Any]]) -> pl.DataFrame:
    """As text, since a key may hold a number in one record and a text in the next."""
    flat = [dict(_cells(row)) for row in rows]
    names = list(dict.fromkeys(name for row in flat for name in row))
    check_shape(len(flat), len(names))
    return pl.DataFrame(
        [pl.Series(own, [row.get(own) for row in flat], pl.String) for own in names]
    )


def _cells(row: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in flattened(row):
        if isinstance(value, list):
            yield from ((f"{name} {n}", str(own)) for n, own in enumerate(value, start=1))
        elif value is not None:
            yield name, str(int(value) if isinstance(value, bool) else value)
