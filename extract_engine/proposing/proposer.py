"""Hints in, proposals out, on an evenly sampled recording."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..core.candidates import as_intervals
from ..core.clips import Clip
from ..core.hints import Hints
from ..core.progress import Progress, no_progress, stage
from ..core.proposal import OtherLength, Proposal
from ..core.recording import Recording
from ..core.result import Region
from ..core.signal import prepare_signal
from ..core.threads import one_blas_thread
from ..errors import InputError
from ..paper.algorithm import extract_as_published
from ..paper.features import FeatureMatrix
from .borrowing import usable, with_borrowed
from .candidates import offer
from .clips import shared_channels
from .features import describe
from .first_guess import best_guess, open_guesses
from .models import learn, needs_guess, without_guess
from .rankers import rate
from .seed import cut_like_seed
from .selection import Rated, select
from .views import Views

METHODS = ("auto", "paper")
MOST_RIVALS = 4  # labels that one is told apart from, so that a correction touches only a few
Borrowed = Mapping[str, Sequence[Clip]]
Known = tuple[Hints, tuple[Clip, ...]]


class Proposer:
    """If a caller gave `features` of their own, they are searched in place of the values."""

    def __init__(
        self, recording: Recording, random_state: int, features: Recording | None = None
    ) -> None:
        self.searched, self.features, self.random_state = (
            features or recording,
            features,
            random_state,
        )
        self.published_features: FeatureMatrix | None = None  # of the last search as published
        self._recording = recording
        self._rated: dict[Known, tuple[Rated, list[OtherLength]]] = {}  # of the last search

    @cached_property
    def views(self) -> Views:
        return Views(prepare_signal(self.searched))

    @one_blas_thread
    def propose(
        self,
        hints: Mapping[str, Hints],
        method: str,
        borrowed: Borrowed,
        progress: Progress = no_progress,
    ) -> dict[str, Proposal]:
        if method not in METHODS:
            raise InputError(f"There is no method {method!r}. Use 'auto' or 'paper'.")
        lent = [clip for label in hints for clip in borrowed.get(label, ())]
        if (shared := shared_channels(self.searched, lent)) is not self.searched:
            return Proposer(shared, self.random_state).propose(hints, method, borrowed, progress)
        clips = {label: usable(self.searched, borrowed.get(label, ())) for label in hints}
        # A label whose clips are all of a far longer event is not here.
        wanted = {
            label: own
            for label, own in hints.items()
            if own.examples or clips[label] or not borrowed.get(label)
        }
        found = {
            label: Proposal([Region(*each) for each in own.examples])
            for label, own in hints.items()
        }
        if wanted and method == "paper":
            found |= self._as_published(wanted, clips, progress)
        elif wanted and self.views.signal.rows:
            found |= self._learned(wanted, clips, progress)
        return found

    def _learned(
        self, hints: Mapping[str, Hints], clips: Borrowed, progress: Progress
    ) -> dict[str, Proposal]:
        earlier, self._rated, rated = self._rated, {}, dict[str, tuple[Rated, list[OtherLength]]]()
        is_told = {k: bool(v.examples or v.has_weak_labels or clips[k]) for k, v in hints.items()}
        for index, label in enumerate(sorted(hints, key=lambda label: (not is_told[label], label))):
            own = _with_rivals(label, hints)
            if not is_told[label]:  # it is some event that no other label has
                for other, _ in rated.values():
                    own = own.rejecting(as_intervals(other.edges[other.confidence > 0.5]))
            key = own, tuple(clips[label])
            part = stage(progress, index / len(hints), (index + 1) / len(hints))
            rated[label] = self._rated[key] = earlier.get(key) or self._rate(*key, part)
        progress(1)
        chosen = select([(own, rated[label][0]) for label, own in hints.items()])
        return {
            label: replace(proposal, other_lengths=rated[label][1])
            for label, proposal in zip(hints, chosen, strict=True)
        }

    def _rate(
        self, hints: Hints, clips: Sequence[Clip], progress: Progress
    ) -> tuple[Rated, list[OtherLength]]:
        """The one path: learn the models, let them offer candidates, and rank those."""
        hints = cut_like_seed(self.views.plain, hints)
        if needs_guess(hints, clips):
            guess = best_guess(self.views, open_guesses(self.views, hints, stage(progress, 0, 0.7)))
        else:
            guess = without_guess(self.searched, self.views, hints, clips)
        progress(0.7)
        models = learn(self.searched, self.views, guess, clips)
        progress(0.9)
        offered = offer(models)
        features = describe(offered, models) if len(offered.edges) else {}
        return rate(offered.edges, features), guess.chain.other_lengths

    def _as_published(
        self, hints: Mapping[str, Hints], clips: Borrowed, progress: Progress
    ) -> dict[str, Proposal]:
        if lent := {label: clips[label] for label in hints if clips[label]}:
            joined, extended = with_borrowed(self.searched, hints, lent)
            found = Proposer(joined, self.random_state).propose(extended, "paper", {}, progress)
            size = len(self.searched.values)
            return {
                label: Proposal([region for region in each.regions if region.end <= size])
                for label, each in found.items()
            }
        supplied = None if self.features is None else np.nan_to_num(self.features.values)
        proposals = {}
        for index, (label, own) in enumerate(hints.items()):
            part = stage(progress, index / len(hints), (index + 1) / len(hints))
            regions, self.published_features = extract_as_published(
                self._recording, own, supplied, self.random_state, part
            )
            proposals[label] = Proposal(regions)
        return proposals


def _with_rivals(label: str, hints: Mapping[str, Hints]) -> Hints:
    """The examples of the labels that are most like it in length are known not to be instances."""
    own = hints[label]
    rivals = [other for name, other in hints.items() if name != label and other.examples]
    if own.examples and len(rivals) > MOST_RIVALS:
        length = own.example_length
        rivals = sorted(rivals, key=lambda other: abs(np.log(other.example_length / length)))
        rivals = rivals[:MOST_RIVALS]
    return own.rejecting(example for other in rivals for example in other.examples)
