"""The rows of the table of channels, and the draft of their steps until it is applied."""

import math
from collections.abc import Collection, Sequence
from itertools import count
from typing import Any

from pydantic import BaseModel

from extract_engine.core.recording import Recording
from extract_engine.core.steps import Steps
from extract_engine.errors import InputError
from extract_engine.filtering.applying import channel_names
from extract_engine.filtering.editing import filter_of, with_frequencies, with_window
from extract_engine.storage.settings import ChannelSettings

Rows = list[dict[str, Any]]
FREQUENCIES = {"high_pass": "High-pass", "low_pass": "Low-pass", "notch": "Notch"}
FIELDS = FREQUENCIES | {"window": "Window"}


class Draft(BaseModel):
    recording: str
    steps: Steps
    ticked: list[str] = []

    def targets(self, recording: Recording) -> list[str]:
        """What a typed filter is for. A derived channel has the filters of its sources."""
        texts = {recording.channels[index] for index in recording.categories}
        return [name for name in self.ticked or recording.channels if name not in texts]

    def values(self, recording: Recording) -> dict[str, set[float | None]]:
        """For each field, the values that the targets have."""
        filters = [filter_of(self.steps, name) for name in self.targets(recording)]
        windows = {own.window for own in self.steps.derived if own.name in self.ticked} - {None}
        return {name: {getattr(own, name) for own in filters} for name in FREQUENCIES} | {
            "window": windows
        }

    def typed(self, recording: Recording, texts: Sequence[str | None]) -> Steps:
        """An empty field leaves channels that differ as they are."""
        now, changes = self.values(recording), {}
        for name, text in zip(FIELDS, texts, strict=True):
            value = _number(FIELDS[name], text)
            if now[name] != {value} and (value or len(now[name]) == 1):
                changes[name] = value
        steps = self.steps
        if window := changes.pop("window", None):
            steps = with_window(steps, self.ticked, window)
        return with_frequencies(steps, self.targets(recording), changes)


def in_step(rows: Rows, steps: Steps, recording: Recording) -> Rows:
    """With a row for each derived channel, a new one under its sources, and every step in words."""
    indices = {name: index for index, name in enumerate(channel_names(recording, steps))}
    rows = [row for row in rows if row["name"] in indices]
    for own in steps.derived:
        names = [row["name"] for row in rows]
        if own.name not in names:
            place = 1 + max(map(names.index, own.sources))
            while place < len(rows) and rows[place]["overlaid"]:
                place += 1
            rows.insert(place, ChannelSettings(index=0).model_dump() | {"name": own.name})
    return [
        row | {"index": indices[row["name"]], "steps": _in_words(steps, row["name"])}
        for row in rows
    ]


def grouped(rows: Rows, names: Collection[str]) -> Rows:
    """These channels share a scale from now on, or no longer if they did."""
    groups = {row["group"] for row in rows if row["name"] in names}
    taken = {row["group"] for row in rows}
    unused = next(str(number) for number in count(1) if str(number) not in taken)
    group = "" if len(groups) == 1 and "" not in groups else unused
    return [row | {"group": group} if row["name"] in names else row for row in rows]


def _in_words(steps: Steps, name: str) -> str:
    own, is_timed = filter_of(steps, name), steps.unit == "seconds"
    hertz, seconds = (" Hz", "s") if is_timed else ("", "samples")
    parts = [f"{d.window:g} {seconds}" for d in steps.derived if d.name == name and d.window]
    if own.high_pass and own.low_pass:
        parts.append(f"{own.high_pass:g}–{own.low_pass:g}{hertz}")
    elif own.high_pass or own.low_pass:
        parts.append(f"{'>' if own.high_pass else '<'} {own.high_pass or own.low_pass:g}{hertz}")
    if own.notch:
        parts.append(f"not {own.notch:g}{hertz}")
    return ", ".join(parts)


def _number(title: str, text: str | None) -> float | None:
    """0 is none, so that nothing is refused on the way to 0.5."""
    try:
        value = float("0" + (text or "").strip().replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{title}: type a number above 0, such as 0.5, or leave it empty.")
    return value or None
