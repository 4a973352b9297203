"""The streams of a Lab Streaming Layer session, through pyxdf."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
import pyxdf

from ...limits import check_shape
from ..archives import choose_table
from ..joining import Stream, joined
from ..options import ReadOptions
from ..table import ELAPSED, Event, Table, named_columns, unique_names


def read(data: bytes, options: ReadOptions) -> Table:
    check_shape(len(data) // 4, 1)
    found = [own for own in pyxdf.load_xdf(io.BytesIO(data))[0] if len(own["time_stamps"])]
    markers = list(filter(_holds_markers, found))
    others = [own for own in found if not _holds_markers(own)]
    signals = dict(zip(unique_names(own["info"]["name"][0] for own in others), others, strict=True))
    is_chosen = options.table is not None or not signals
    names = [choose_table(list(signals), options.table, "stream")] if is_chosen else list(signals)
    table = joined([_stream(name, signals[name], options) for name in names], [])
    first = table.columns[0].cells[0]
    events = [
        Event(" ".join(map(str, texts)), time - first)
        for own in markers
        for texts, time in zip(own["time_series"], own["time_stamps"].tolist(), strict=True)
    ]
    return replace(table, events=events, tables=list(signals) if len(signals) > 1 else [])


def _holds_markers(stream: Any) -> bool:
    info = stream["info"]
    is_named = "marker" in str(info["type"]).lower() and not float(info["nominal_srate"][0])
    return is_named or info["channel_format"] == ["string"]


def _stream(name: str, stream: Any, options: ReadOptions) -> Stream:
    order = np.argsort(stream["time_stamps"], kind="stable")
    values, seconds = stream["time_series"][order].T, stream["time_stamps"][order]
    try:
        described = stream["info"]["desc"][0]["channels"][0]["channel"]
        names = [own["label"][0] or "" for own in described]
    except (LookupError, TypeError):
        names = []
    if len(names) != len(values):
        names = [f"{name} {number + 1}" for number in range(len(values))]
    columns = named_columns(["time", *names], map(pl.Series, [seconds.round(9), *values.copy()]))
    columns[0].unit = ELAPSED
    return Stream(name, Table("xdf", columns, options), seconds, ["time"])
