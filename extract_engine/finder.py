"""One recording's search, kept between proposals so that a correction reuses its features."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from .arrays import Floats, Interval
from .discovery.features import FeatureMatrix
from .discovery.paper import extract_as_published
from .discovery.signal import prepare_signal
from .errors import InputError
from .exemplars import Exemplar, append_exemplars, cut_exemplars, some_of
from .explanation import Explanation, display_features, display_step, pattern_of
from .hints import Hints
from .proposal import Proposal, Reading
from .recording import Recording
from .refinement.auto import propose_events
from .refinement.evidence import weigh_evidence
from .refinement.scales import Scales
from .result import Region, Result
from .runtime import Progress, no_progress, one_blas_thread, stage
from .timeline import timeline_of

__all__ = ["METHODS", "Explanation", "Finder", "Proposal", "Reading"]

METHODS = ("auto", "paper")
LONGEST_BRIDGE = 8  # samples: a line across a gap this short hides no shape


class Finder:
    """Not safe to use from two threads at once.

    `features` is a caller's own matrix, samples × features. It is searched in place of the values.
    """

    def __init__(
        self, recording: Recording, *, random_state: int = 0, features: Floats | None = None
    ) -> None:
        self._supplied = features is not None
        self._seeding = timeline_of(recording)
        if features is not None:
            names = [f"feature {index}" for index in range(features.shape[1])]
            recording = replace(recording, values=features, channels=names, categories={})
        self._timeline = timeline_of(recording) if self._supplied else self._seeding
        self._random_state = random_state
        self._shown: FeatureMatrix | None = None

    @cached_property
    def _scales(self) -> Scales:
        return Scales(prepare_signal(self._timeline.even, longest_bridge=LONGEST_BRIDGE))

    def propose(
        self, hints: Hints, method: str = "auto", progress: Progress = no_progress
    ) -> Proposal:
        return self.propose_labels({"": hints}, method, progress)[""]

    @one_blas_thread
    def propose_labels(
        self,
        hints: Mapping[str, Hints],
        method: str = "auto",
        progress: Progress = no_progress,
        *,
        borrowed: Mapping[str, Sequence[Exemplar]] | None = None,
    ) -> dict[str, Proposal]:
        """With "auto", the labels compete. `borrowed` holds examples from other recordings."""
        if method not in METHODS:
            raise InputError(f"There is no method {method!r}. Use 'auto' or 'paper'.")
        even = {label: self._timeline.even_hints(own) for label, own in hints.items()}
        if borrowed and any(borrowed.get(label) for label in hints):
            found = self._propose_with(borrowed, even, method, progress)
        elif method == "auto":
            found = propose_events(self._scales, even, progress)
        else:
            found = {}
            for index, (label, own) in enumerate(even.items()):
                part = stage(progress, index / len(even), (index + 1) / len(even))
                found[label] = Proposal(self._as_published(own, part)[0])
        return {label: self._in_samples(found[label], own) for label, own in hints.items()}

    @one_blas_thread
    def result(self, hints: Hints, method: str, borrowed: Sequence[Exemplar] = ()) -> Result:
        even = self._timeline.even
        features = None
        if method == "paper" and not borrowed:
            found, features = self._as_published(self._timeline.even_hints(hints), no_progress)
            regions = self._in_samples(Proposal(found), hints).regions
        else:
            regions = self.propose_labels({"": hints}, method, borrowed={"": borrowed})[""].regions
        instances = self._timeline.even_intervals(tuple((each.start, each.end) for each in regions))
        # The pattern is learned later, so it must not look at the caller's arrays again.
        source = features or (even.values.copy() if self._supplied else self._scales.signal)
        exemplars = cut_exemplars(even, instances)
        return Result(
            regions,
            partial(pattern_of, source, instances, even.channels, exemplars, self._random_state),
        )

    def exemplars(self, instances: Sequence[Interval]) -> list[Exemplar]:
        """These instances, cut out for another recording's `borrowed`."""
        return cut_exemplars(self._timeline.even, self._timeline.even_intervals(tuple(instances)))

    @one_blas_thread
    def explain(
        self, instances: Sequence[Interval], progress: Progress = no_progress
    ) -> Explanation:
        """There must be at least one instance."""
        timeline, signal = self._timeline, self._scales.signal
        even = timeline.even_intervals(tuple(sorted(instances)))
        if self._shown is None or self._shown.step != display_step(even):
            self._shown = None  # free the old matrix first
            self._shown = display_features(
                signal, even, self._random_state, stage(progress, 0, 0.8)
            )
        features, names = self._shown, timeline.even.channels
        pattern = pattern_of(features, even, names, self.exemplars(instances), self._random_state)
        row_shares, places, scores = weigh_evidence(self._scales, even)
        progress(1)

        step, samples = features.samples_per_column, int(timeline.from_even(np.array(signal.size)))
        middles = timeline.to_even(np.minimum(np.arange(0, samples, step) + step // 2, samples - 1))
        if timeline.places is not None:
            columns = np.minimum(middles // step, len(features.present) - 1)
            features = replace(
                features, present=features.present[columns], blurred=features.blurred[columns]
            )
        shares = np.zeros(len(names))
        np.add.at(shares, np.array(signal.row_channels, int), row_shares)
        return Explanation(pattern, shares, np.interp(middles, places, scores), step, features)

    def _as_published(self, hints: Hints, progress: Progress) -> tuple[list[Region], FeatureMatrix]:
        supplied = np.nan_to_num(self._timeline.even.values) if self._supplied else None
        return extract_as_published(
            self._seeding.even, hints, supplied, self._random_state, progress
        )

    def _propose_with(
        self,
        borrowed: Mapping[str, Sequence[Exemplar]],
        hints: Mapping[str, Hints],
        method: str,
        progress: Progress,
    ) -> dict[str, Proposal]:
        """Search the recording with the borrowed examples joined to its end."""
        joined, examples, joints = self._timeline.even, {}, list(self._timeline.breaks)
        size = len(joined.values)
        for label in hints:
            if borrowed.get(label):
                joined, examples[label], more = append_exemplars(joined, some_of(borrowed[label]))
                joints += more
        extended = {
            label: replace(
                own,
                samples=len(joined.values),
                examples=(*own.examples, *examples.get(label, ())),
                breaks=tuple(joints),
                only_borrowed=label in examples and not own.examples,
                count=own.count and own.count + len(examples.get(label, ())),
            )
            for label, own in hints.items()
            if own.examples or examples.get(label) != []  # not if all were too long to be here
        }
        found = Finder(joined, random_state=self._random_state).propose_labels(
            extended, method, progress
        )

        def own(regions: list[Region]) -> list[Region]:
            return [region for region in regions if region.end <= size]

        return {label: Proposal([]) for label in hints} | {
            label: Proposal(own(each.regions), own(each.near_misses))
            for label, each in found.items()
        }

    def _in_samples(self, proposal: Proposal, hints: Hints) -> Proposal:
        """From the even view back to the recording's samples, with the examples as given."""
        timeline = self._timeline
        if timeline.places is None:
            return proposal
        examples = set(timeline.even_intervals(hints.examples))

        def moved(regions: list[Region]) -> list[Region]:
            own = [each for each in regions if (each.start, each.end) not in examples]
            edges = timeline.from_even(np.array([(each.start, each.end) for each in own]))
            return [
                Region(start, end, each.confidence)
                for each, (start, end) in zip(own, edges.tolist(), strict=True)
                if end > start
            ]

        regions = sorted(
            [*(Region(*example) for example in hints.examples), *moved(proposal.regions)]
        )
        return Proposal(regions, moved(proposal.near_misses), proposal.readings)
