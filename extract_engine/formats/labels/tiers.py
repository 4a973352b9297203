"""Labels on tiers, within which none overlap, as ELAN and Praat keep them."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from ...core.labels import Label
from ..recordings.table import unique_names
from ..recordings.timing.lookup import region_seconds
from .entries import STATES, Entry, as_number, label_name
from .labelled import LabelledRecording


class Span(NamedTuple):
    start: float  # seconds
    end: float
    label: Label

    @property
    def text(self) -> str:
        return label_name(self.label.label)


def on_tiers(
    item: LabelledRecording, written: Callable[[float, float], tuple[float, float]]
) -> dict[str, list[Span]]:
    """One for all states, one for each other label, and more where the written times overlap.

    A tier holds either points or intervals.
    """
    groups: dict[tuple[str, bool], list[list[Span]]] = defaultdict(list)
    for label in item.labels:
        span = Span(*region_seconds(item.recording, label.start, label.end), label)
        start = written(span.start, span.end)[0]
        tiers = groups["" if label.state else span.text, label.is_point]
        ended = (own for own in tiers if written(*own[-1][:2])[1] <= start)
        if (free := next((own for own in ended if own[-1].start < span.start), None)) is None:
            tiers.append(free := [])
        free.append(span)
    every = [(name or STATES, tier) for (name, _), tiers in groups.items() for tier in tiers]
    names = unique_names(name for name, _ in every)
    return {name: tier for name, (_, tier) in zip(names, every, strict=True)}


def is_state(tier: str, label: str) -> bool:
    return label != STATES and re.fullmatch(rf"{STATES}( \(\d+\))?", tier) is not None


def by_time(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: as_number(entry.bounds[0].start))
