"""The streams of a Lab Streaming Layer session, through pyxdf."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
import pyxdf
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ....core.arrays import Floats
from ...limits import check_shape
from ..archives import choose_table
from ..joining import Stream, joined
from ..options import ReadOptions
from ..table import ELAPSED, Event, Table, cut_off, named_columns, unique_names

JITTER_SECONDS = 2


def read(data: bytes, options: ReadOptions) -> Table:
    check_shape(len(data) // 4, 1)
    whole = _whole_chunks(data)
    # The library's own evening out draws one line through dropouts, and through markers.
    found = pyxdf.load_xdf(io.BytesIO(whole), dejitter_timestamps=False)[0]
    found = [own for own in found if len(own["time_stamps"])]
    got = sum(len(own["time_stamps"]) for own in found)
    notes = cut_off(got, sum(map(_declared, found)) if len(whole) == len(data) else np.inf)
    markers = list(filter(_holds_markers, found))
    others = [own for own in found if not _holds_markers(own)]
    signals = dict(zip(unique_names(own["info"]["name"][0] for own in others), others, strict=True))
    is_chosen = options.table is not None or not signals
    names = [choose_table(list(signals), options.table, "stream")] if is_chosen else list(signals)
    table = joined([_stream(name, signals[name], options) for name in names], notes)
    first = table.columns[0].cells[0]
    events = [
        Event(
            " ".join(map(str, texts)).removesuffix(".0" * (not isinstance(texts, list))),
            time - first,
        )
        for own in markers
        for texts, time in zip(own["time_series"], own["time_stamps"].tolist(), strict=True)
    ]
    return replace(table, events=events, tables=list(signals) if len(signals) > 1 else [])


def _whole_chunks(data: bytes) -> bytes:
    end = 4
    while end < len(data) and (digits := data[end]) in (1, 4, 8):
        size = 1 + digits + int.from_bytes(data[end + 1 : end + 1 + digits], "little")
        if end + size > len(data):
            return data[:end]
        end += size
    return data


def _declared(stream: Any) -> float:
    if "footer" not in stream:
        return np.inf
    return float(((stream["footer"]["info"] or {}).get("sample_count") or [0])[0] or 0)


def _holds_markers(stream: Any) -> bool:
    """They may declare a rate that they do not keep."""
    info, stamps = stream["info"], stream["time_stamps"]
    is_regular = 2 * (len(stamps) - 1) > float(info["nominal_srate"][0]) * np.ptp(stamps) > 0
    is_named = "marker" in str(info["type"]).lower() and not is_regular
    return is_named or info["channel_format"] == ["string"]


def _without_jitter(stamps: Floats, rate: float) -> Floats:
    """Average each stamp's delay over its neighbours, but never across a dropout."""
    rows, reach = np.arange(len(stamps)), int(min(max(JITTER_SECONDS * rate, 4), len(stamps)))
    delays = stamps - stamps[0] - rows / rate
    # After a dropout, every stamp comes later than those before it would have it.
    before = maximum_filter1d(delays, reach, mode="nearest", origin=(reach - 1) // 2)
    after = minimum_filter1d(delays, reach, mode="nearest", origin=-(reach // 2))
    is_break = (after[1:] - before[:-1] > 0.5 / rate) | (np.diff(stamps) < -JITTER_SECONDS)
    if is_break.all():
        return stamps
    delays -= rows * np.diff(delays)[~is_break].mean()  # the true rate is a little off
    edges, part = np.flatnonzero(np.r_[True, is_break, True]), np.cumsum(np.r_[0, is_break])
    low, high = np.maximum(rows - reach, edges[part]), np.minimum(rows + reach, edges[part + 1])
    sums = np.cumsum(np.r_[0, delays])
    return np.asarray(stamps - delays + (sums[high] - sums[low]) / (high - low))


def _stream(name: str, stream: Any, options: ReadOptions) -> Stream:
    seconds = stream["time_stamps"]
    if (rate := float(stream["info"]["nominal_srate"][0])) > 0:
        seconds = _without_jitter(seconds, rate)
    order = np.argsort(seconds, kind="stable")
    values, seconds = stream["time_series"][order].T, seconds[order]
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
