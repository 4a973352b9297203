"""One recording's search in its own samples, for callers that come back after each correction."""

from collections.abc import Mapping, Sequence

from ..core.arrays import Interval
from ..core.clips import Clip
from ..core.even_grid import even_grid_of
from ..core.hints import Hints
from ..core.progress import Progress, no_progress
from ..core.proposal import Proposal
from ..core.recording import Recording
from .clips import cut_clip
from .explanation import Explainer, Explanation
from .proposer import Proposer


class Finder:
    """It keeps the recording's features. Not safe to use from two threads at once."""

    def __init__(self, recording: Recording, *, random_state: int = 0) -> None:
        self._grid = even_grid_of(recording)
        self._proposer = Proposer(self._grid.even, random_state)
        self._explainer = Explainer(self._grid, self._proposer, random_state)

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
        borrowed: Mapping[str, Sequence[Clip]] | None = None,
    ) -> dict[str, Proposal]:
        """With "auto", the labels compete. `borrowed` holds examples from other recordings."""
        even = {label: self._grid.even_hints(own) for label, own in hints.items()}
        found = self._proposer.propose(even, method, borrowed or {}, progress)
        return {label: self._grid.in_samples(found[label], own) for label, own in hints.items()}

    def clips(self, hints: Hints) -> list[Clip]:
        """What is known here, cut out for another recording's `borrowed`."""
        return cut_clip(self._grid.even, self._grid.even_hints(hints))

    def explain(
        self, instances: Sequence[Interval], progress: Progress = no_progress
    ) -> Explanation:
        """There must be at least one instance."""
        return self._explainer.explain(instances, progress)
