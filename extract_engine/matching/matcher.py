"""Match in the plain signal, and in its other views where one may show more."""

from collections.abc import Callable, Mapping

from ..core.hints import Hints
from ..core.progress import Progress
from ..core.signal import Signal
from .events import match_events
from .matched import Matched
from .scales import Scales
from .views import compressed, levelled

LEAD = 1.2  # another view is used if it shows this much more of the event

View = Callable[[Signal], Signal | None]


class Matcher:
    def __init__(self, scales: Scales) -> None:
        self._plain = scales
        self._views: dict[View, Scales | None] = {}

    def match(self, hints: Mapping[str, Hints], progress: Progress) -> dict[str, Matched]:
        best = match_events(self._plain, hints, progress)
        for view in (levelled, compressed):
            # A change of gain can hide half of the instances and leave the others clear.
            if view is compressed and all(best[label].is_clear(hints[label]) for label in hints):
                break
            if scales := self._scales_of(view):
                others = match_events(scales, hints, lambda _: progress(1))
                best |= {
                    key: own for key, own in others.items() if own.total > LEAD * best[key].total
                }
        return best

    def _scales_of(self, view: View) -> Scales | None:
        if view not in self._views:
            signal = view(self._plain.signal)
            self._views[view] = None if signal is None else Scales(signal)
        return self._views[view]
