"""What is worked out from a recording for the generators, and kept between corrections."""

from collections.abc import Iterator
from functools import cached_property

from ..core.signal import Signal
from ..learning.measures import Measures, bands_for, make_measures, step_for
from ..matching.scales import Scales
from ..matching.views import detrended, is_jumpy, levelled, magnitude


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

    def each(self, length: float | None, *, local: bool) -> Iterator[tuple[str, Scales]]:
        """The plain signal, and then views in which instances that it hides may show."""
        for name in ("plain", *["local"] * local, "levelled", "detrended", "magnitude"):
            if scales := self.named(name, length):
                yield name, scales

    def named(self, name: str, length: float | None) -> Scales | None:
        """None if the signal has no need of it, or if it is made for a length and there is none."""
        if name in ("detrended", "magnitude"):
            if not (length and len(self.signal.values)):
                return None
            signal = detrended(self.signal, length)
            return Scales(magnitude(signal) if name == "magnitude" else signal)
        return self.plain if name == "plain" else self._at_any_length.get(name)

    @cached_property
    def _at_any_length(self) -> dict[str, Scales]:
        views = {"local": Scales(self.signal, local=True)} if is_jumpy(self.signal) else {}
        return views | ({"levelled": Scales(own)} if (own := levelled(self.signal)) else {})
