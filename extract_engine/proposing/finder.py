"""One recording's search in its own samples, for callers that come back after each correction."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from ..core.arrays import Interval
from ..core.clips import Clip
from ..core.even_grid import EvenGrid
from ..core.framing import Framing, framing_for
from ..core.hints import Hints
from ..core.labels import Band
from ..core.progress import Progress, no_progress, stage
from ..core.proposal import Proposal
from ..core.recording import Recording
from ..core.sound_grid import grid_of, in_bands_of
from .clips import cut_clip
from .explanation import Basis, Explainer, Explanation
from .proposer import Borrowed, Proposer
from .sound_explanation import explained_in_samples
from .sound_labels import searched_together, without_doubles

MOST_KEPT_VALUES = 10_000_000  # in a sound's frames, besides the newest
FRAMING_SHARE = 0.3  # of the time that a sound's first search takes


class _Search:
    """The search on one grid: resample the hints, propose, map back."""

    def __init__(self, grid: EvenGrid, random_state: int) -> None:
        self.grid = grid
        self.proposer = Proposer(grid.even, random_state)
        # A sound is explained in its frames, which are far fewer than its samples.
        self.explainer = Explainer(replace(grid, step=1), self.proposer, random_state)
        self._adapted: WeakKeyDictionary[Clip, Clip] = WeakKeyDictionary()

    def propose(
        self, hints: Mapping[str, Hints], method: str, borrowed: Borrowed, progress: Progress
    ) -> dict[str, Proposal]:
        even = {label: self.grid.even_hints(own) for label, own in hints.items()}
        clips = {label: [*map(self._adapt, borrowed.get(label, ()))] for label in hints}
        found = self.proposer.propose(even, method, clips, progress)
        return {label: self.grid.in_samples(found[label], own) for label, own in hints.items()}

    def _adapt(self, clip: Clip) -> Clip:
        """The same object each time, since what was learned from a clip is kept with it."""
        own = self._adapted.get(clip) or in_bands_of(self.grid.even, clip)
        if own is not clip:
            self._adapted[clip] = own
        return own


class Finder:
    """It keeps the recording's features. Not safe to use from two threads at once."""

    def __init__(self, recording: Recording, *, random_state: int = 0) -> None:
        self._recording, self._random_state = recording, random_state
        self._is_framed = recording._origin.is_waveform
        self._searches: dict[Framing | None, _Search] = {}

    def propose(
        self, hints: Hints, method: str = "auto", progress: Progress = no_progress
    ) -> Proposal:
        return self.propose_labels({"": hints}, method, progress)[""]

    def propose_labels(
        self,
        hints: Mapping[str, Hints],
        method: str = "auto",
        progress: Progress = no_progress,
        *,
        borrowed: Borrowed | None = None,
    ) -> dict[str, Proposal]:
        """With "auto", the labels compete. `borrowed` holds examples from other recordings."""
        borrowed = borrowed or {}
        if not self._is_framed:
            return self._search(None).propose(hints, method, borrowed, progress)
        framings = {
            label: framing_for(self._recording, own, borrowed.get(label, ()))
            for label, own in hints.items()
        }
        groups = searched_together(framings, hints)
        found: dict[str, Proposal] = {}
        for index, (framing, labels) in enumerate(groups.items()):
            part = stage(progress, index / len(groups), (index + 1) / len(groups))
            search = self._search(framing, stage(part, 0, FRAMING_SHARE))
            own = {label: hints[label] for label in labels}
            found |= search.propose(own, method, borrowed, stage(part, FRAMING_SHARE, 1))
        return without_doubles(found, hints, groups)

    def clips(self, hints: Hints) -> list[Clip]:
        """What is known here, cut out for another recording's `borrowed`."""
        grid = self._search_for(hints).grid
        return cut_clip(grid.even, grid.even_hints(hints))

    def explain(
        self,
        instances: Sequence[Interval],
        progress: Progress = no_progress,
        *,
        band: Band | None = None,
        basis: Basis = "auto",
    ) -> Explanation:
        """There must be at least one instance."""
        hints = Hints(len(self._recording.values), examples=tuple(instances), band=band)
        search = self._search_for(hints)
        if not self._is_framed:
            return search.explainer.explain(instances, progress, basis)
        own = search.explainer.explain(search.grid.even_intervals(hints.examples), progress, basis)
        return explained_in_samples(own, search.grid.step, len(self._recording.channels))

    def _search_for(self, hints: Hints) -> _Search:
        return self._search(framing_for(self._recording, hints, ()) if self._is_framed else None)

    def _search(self, framing: Framing | None, progress: Progress = no_progress) -> _Search:
        searches, recording = self._searches, self._recording
        search = searches.pop(framing, None)
        while sum(own.grid.even.values.size for own in searches.values()) > MOST_KEPT_VALUES:
            del searches[next(iter(searches))]
        if search is None:
            search = _Search(grid_of(recording, framing, progress), self._random_state)
        searches[framing] = search
        return search
