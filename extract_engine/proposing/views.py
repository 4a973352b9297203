"""What is worked out from a recording for the generators, and kept between corrections."""

from collections.abc import Iterator
from functools import cached_property

from ..core.signal import Signal
from ..learning.measures import Measures, bands_for, make_measures, step_for
from ..matching.scales import Scales
from ..matching.views import detrended, levelled, magnitude


class Views:
    def __init__(self, signal: Signal) -> None:
        self.signal, self.plain = signal, Scales(signal)
        self._measures: Measures | None = None

    def measures_for(self, length: float) -> Measures:
        """Only those at the last step are kept."""
        step = step_for(length)
        if self._measures is None or self._measures.step != step:
            self._measures = None  # free the old ones first
            self._measures = make_measures(self.signal, step, bands_for(self.signal, step))
        return self._measures

    def others(self, length: float | None) -> Iterator[tuple[str, Scales]]:
        """Views in which instances that the plain signal hides may show. Two need a length."""
        if self.levelled:
            yield "levelled", self.levelled
        if length and len(self.signal.values):
            yield "detrended", Scales(signal := detrended(self.signal, length))
            if len(signal.values) > 1:
                yield "magnitude", Scales(magnitude(signal))

    @cached_property
    def levelled(self) -> Scales | None:
        signal = levelled(self.signal)
        return None if signal is None else Scales(signal)
