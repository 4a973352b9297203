"""A signal's frames at each scale, made when first needed and kept within a memory budget."""

from functools import cached_property

from ..core.hints import Hints
from ..core.progress import Progress, no_progress
from ..core.signal import Signal
from .background import Background, study_background
from .frames import Frames, make_frames, step_for
from .search import Search
from .views import is_jumpy

MOST_VALUES = 30_000_000  # kept besides the newest scale


class Scales:
    def __init__(self, signal: Signal, *, local: bool = False) -> None:
        """With `local`, each frame is measured against those around it."""
        self.signal, self.local = signal, local
        self._kept: dict[float, tuple[Frames, dict[int, Background]]] = {}

    @cached_property
    def local_view(self) -> "Scales | None":
        """A signal that moves in jumps may hide a small, common one among large, rare ones."""
        return Scales(self.signal, local=True) if is_jumpy(self.signal) else None

    def search(
        self,
        hints: Hints,
        typical: float,
        limits: tuple[float, float] | None = None,
        *,
        trusted: bool = True,
        progress: Progress = no_progress,
    ) -> Search:
        """A search for events of about `typical` samples, with a mean length within `limits`."""
        step = step_for(typical)
        kept = self._kept.pop(step, None)
        while sum(frames.values.size for frames, _ in self._kept.values()) > MOST_VALUES:
            del self._kept[next(iter(self._kept))]
        frames, backgrounds = self._kept[step] = kept or (
            make_frames(self.signal, step, progress, local=self.local),
            {},
        )
        lag = max(1, 4 * round(typical / step / 8))  # half an event, roughly, so that it is reused
        if lag not in backgrounds:
            backgrounds[lag] = study_background(frames, lag)
        shortest, longest = limits or (typical, typical)
        return Search(
            frames,
            backgrounds[lag],
            hints,
            typical / step,
            (shortest / step, longest / step),
            trusted,
        )
