"""Hints in, proposals out, on an evenly sampled recording."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..core.clips import Clip
from ..core.hints import Hints
from ..core.progress import Progress, no_progress, stage
from ..core.proposal import Proposal
from ..core.recording import Recording
from ..core.result import Region
from ..core.signal import prepare_signal
from ..core.threads import one_blas_thread
from ..errors import InputError
from ..matching.events import match_events
from ..matching.matched import Matched
from ..matching.matcher import Matcher
from ..matching.scales import Scales
from ..paper.algorithm import extract_as_published
from ..paper.features import FeatureMatrix
from .borrowing import usable, with_borrowed
from .clips import shared_channels
from .learner import Learner
from .placement import as_proposals
from .seed import cut_like_seed
from .weak_labels import hold_several, one_a_span

METHODS = ("auto", "paper")
Borrowed = Mapping[str, Sequence[Clip]]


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

    @cached_property
    def scales(self) -> Scales:
        return Scales(prepare_signal(self.searched))

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self.scales)

    @cached_property
    def learner(self) -> Learner:
        return Learner(self.searched, self.scales.signal)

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
        elif wanted and self.scales.signal.rows:
            found |= self._learned(wanted, clips, progress)
        return found

    def _learned(
        self, hints: Mapping[str, Hints], clips: Borrowed, progress: Progress
    ) -> dict[str, Proposal]:
        # 1. One label's example is known not to be an instance of another.
        examples = [each for own in hints.values() for each in own.examples]
        given = {label: own.rejecting(examples) for label, own in hints.items()}
        taught = {label: cut_like_seed(self.scales, own) for label, own in given.items()}

        # 2. The chain of states looks for each event's shape.
        chains = self._chains(taught, clips, stage(progress, 0, 0.5))
        for label, own in taught.items():
            if single := one_a_span(own):
                taught[label], chains[label] = self._one_or_several(
                    own, single, chains[label], clips[label]
                )

        # 3. The classifier learns from the annotator, or from a guess, and the two are joined.
        share = 0.5 / len(hints)
        decoded = {
            label: self.learner.propose(
                own,
                chains[label],
                clips[label],
                stage(progress, 0.5 + index * share, 0.5 + (index + 1) * share),
            )
            for index, (label, own) in enumerate(taught.items())
        }

        # 4. The labels' regions are fitted among one another.
        placed = as_proposals([(given[label], each.candidates) for label, each in decoded.items()])
        return {
            label: replace(
                proposal,
                other_lengths=chains[label].other_lengths,
                disputed=[
                    own for own in each.disputed if (own.start, own.end) in hints[label].examples
                ],
                overlooked=each.overlooked,
                needs_example=2 * sum(own.confidence for own in proposal.regions)
                <= len(proposal.regions),
            )
            for (label, each), proposal in zip(decoded.items(), placed, strict=True)
        }

    def _chains(
        self, hints: Mapping[str, Hints], clips: Borrowed, progress: Progress
    ) -> dict[str, Matched]:
        """A recording's own examples give a better chain alone than with those of others."""
        lent = {
            label: clips[label] for label, own in hints.items() if clips[label] and not own.examples
        }
        if not lent:
            return self._matcher.match(hints, progress)
        joined, extended = with_borrowed(self.searched, hints, lent)
        chains = match_events(Scales(prepare_signal(joined)), extended, progress)
        return {label: each.within(len(self.searched.values)) for label, each in chains.items()}

    def _one_or_several(
        self, hints: Hints, single: Hints, freely: Matched, clips: Sequence[Clip]
    ) -> tuple[Hints, Matched]:
        singly = freely
        if not (hints.examples or clips):
            singly = self._matcher.match({"": single}, no_progress)[""]
        return (hints, freely) if hold_several(hints, freely, singly) else (single, singly)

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
