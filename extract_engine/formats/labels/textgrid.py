"""Praat's TextGrid, in and out."""

import re
from collections.abc import Iterator

from ...errors import InputError
from ..recordings.timing.lookup import region_seconds
from .entries import Bounds, Convention, Entry, LabelSheet, label_name
from .labelled import LabelledRecording, decimal_text
from .tiers import Span, by_time, is_state, on_tiers

TEXTGRID_START = re.compile(r'\s*File type = "ooTextFile[^"]*"\s+(Object class = )?"TextGrid"')
# Praat itself reads only the texts and the free-standing numbers, so long and short form are one.
_PRAAT_VALUE = re.compile(r'"((?:[^"]|"")*+)"|(?<!\S)([-+]?[\d.]+(?:[eE][-+]?\d+)?)(?!\S)')


def read_textgrid(text: str) -> LabelSheet:
    """An interval with no text is a gap."""
    values = (own[2] or own[1].replace('""', '"') for own in _PRAAT_VALUE.finditer(text))
    entries = []
    try:
        *_, tiers = [next(values) for _ in range(5)]
        for _ in range(int(tiers)):
            kind, name, _, _, size = [next(values) for _ in range(5)]
            for number in range(1, int(size) + 1):
                start, end = next(values), next(values) if kind == "IntervalTier" else ""
                if (label := next(values).strip()) or not end:
                    bounds = Bounds(start, end, Convention("elapsed"))
                    place, label = f"Item {number} of tier {name}", label_name(label or name)
                    entries.append(Entry(place, (bounds,), label, state=is_state(name, label)))
    except (StopIteration, ValueError):
        raise InputError("The TextGrid is cut off or damaged. Save it again.") from None
    return LabelSheet("textgrid", by_time(entries), [])


def write_textgrid(item: LabelledRecording) -> bytes:
    duration = region_seconds(item.recording, 0, len(item.recording.values))[1]
    tiers = on_tiers(item, lambda start, end: (start, end)) or {"labels": []}
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', ""]
    lines += [*_praat_range(0, duration), "tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, spans) in enumerate(tiers.items(), start=1):
        kind, noun, items = _items(spans, duration)
        tier = [f'class = "{kind}"', f"name = {_quoted(name)}", *_praat_range(0, duration)]
        tier.append(f"{noun}: size = {len(items)}")
        for index, own in enumerate(items, start=1):
            tier += [f"{noun} [{index}]:", *(f"    {line}" for line in own)]
        lines += [f"    item [{number}]:", *(f"        {line}" for line in tier)]
    return "".join(f"{line}\n" for line in lines).encode(errors="replace")


def _items(spans: list[Span], duration: float) -> tuple[str, str, list[list[str]]]:
    """A tier's class, what it calls its items, and the lines of each."""
    if spans and spans[0].label.is_point:
        points = [[f"number = {decimal_text(o.start)}", f"mark = {_quoted(o.text)}"] for o in spans]
        return "TextTier", "points", points
    intervals = [
        [*_praat_range(start, end), f"text = {_quoted(text)}"]
        for start, end, text in _with_gaps(spans, duration)
    ]
    return "IntervalTier", "intervals", intervals


def _with_gaps(spans: list[Span], duration: float) -> Iterator[tuple[float, float, str]]:
    position = 0.0
    for span in spans:
        if position < span.start:
            yield position, span.start, ""
        yield span.start, span.end, span.text
        position = span.end
    if position < duration:
        yield position, duration, ""


def _praat_range(start: float, end: float) -> tuple[str, str]:
    return f"xmin = {decimal_text(start)}", f"xmax = {decimal_text(end)}"


def _quoted(text: str) -> str:
    return '"{}"'.format(text.replace('"', '""'))
