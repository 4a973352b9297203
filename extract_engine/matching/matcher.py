"""Match in the plain signal, and again with its gain levelled if that changes."""

from collections.abc import Mapping
from functools import cached_property

from ..core.hints import Hints
from ..core.progress import Progress
from .events import match_events
from .matched import Matched
from .scales import Scales
from .views import levelled

LEAD = 1.2  # the levelled signal is used if it shows this much more of the event


class Matcher:
    def __init__(self, scales: Scales) -> None:
        self._plain = scales

    @cached_property
    def _levelled(self) -> Scales | None:
        signal = levelled(self._plain.signal)
        return None if signal is None else Scales(signal)

    def match(self, hints: Mapping[str, Hints], progress: Progress) -> dict[str, Matched]:
        best = match_events(self._plain, hints, progress)
        if self._levelled is None:
            return best
        others = match_events(self._levelled, hints, lambda _: progress(1))
        return best | {
            key: own for key, own in others.items() if own.total > LEAD * best[key].total
        }
