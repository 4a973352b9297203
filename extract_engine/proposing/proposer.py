"""The choice of method, on an evenly sampled recording."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ..core.clips import Clip
from ..core.hints import Hints
from ..core.progress import Progress, no_progress, stage
from ..core.proposal import Proposal
from ..core.recording import Recording
from ..core.signal import prepare_signal
from ..core.threads import one_blas_thread
from ..errors import InputError
from ..matching.events import propose_events
from ..matching.scales import Scales
from ..paper.algorithm import extract_as_published
from ..paper.features import FeatureMatrix
from .borrowing import own_part, with_borrowed

METHODS = ("auto", "paper")
LONGEST_BRIDGE = 8  # samples: a line across a gap this short hides no shape


class Proposer:
    """If a caller gave `features` of their own, they are searched in place of the values."""

    def __init__(
        self, recording: Recording, random_state: int, features: Recording | None = None
    ) -> None:
        self.searched = features or recording
        self.published_features: FeatureMatrix | None = None  # of the last search as published
        self._recording, self.features, self.random_state = recording, features, random_state

    @cached_property
    def scales(self) -> Scales:
        return Scales(prepare_signal(self.searched, longest_bridge=LONGEST_BRIDGE))

    @one_blas_thread
    def propose(
        self,
        hints: Mapping[str, Hints],
        method: str,
        borrowed: Mapping[str, Sequence[Clip]],
        progress: Progress = no_progress,
    ) -> dict[str, Proposal]:
        if method not in METHODS:
            raise InputError(f"There is no method {method!r}. Use 'auto' or 'paper'.")
        if any(borrowed.get(label) for label in hints):
            joined, extended = with_borrowed(self.searched, hints, borrowed)
            found = Proposer(joined, self.random_state).propose(extended, method, {}, progress)
            size = len(self.searched.values)
            return {label: own_part(found.get(label, Proposal([])), size) for label in hints}
        if method == "auto":
            return propose_events(self.scales, hints, progress)
        share = 1 / max(1, len(hints))
        return {
            label: self._as_published(own, stage(progress, index * share, (index + 1) * share))
            for index, (label, own) in enumerate(hints.items())
        }

    def _as_published(self, hints: Hints, progress: Progress) -> Proposal:
        supplied = None if self.features is None else np.nan_to_num(self.features.values)
        regions, self.published_features = extract_as_published(
            self._recording, hints, supplied, self.random_state, progress
        )
        return Proposal(regions)
