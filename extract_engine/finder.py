"""One recording's search, kept between proposals so that a correction reuses its features."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Interval
from .discovery.features import FeatureMatrix, shape_features
from .discovery.paper import in_steps
from .discovery.pattern import learn_pattern
from .discovery.search import similarities
from .discovery.signal import prepare_signal
from .extraction import run_method
from .hints import Hints, length_around
from .recording import Recording
from .result import Pattern, Region
from .runtime import Progress, no_progress


@dataclass(frozen=True)
class Reading:
    """Another way to read the recording: `count` events of about `typical` samples."""

    length: Interval  # pass it as the length to get this reading
    typical: int
    count: int


@dataclass(frozen=True)
class Proposal:
    regions: list[Region]  # sorted by start, with the examples unchanged among them
    near_misses: list[Region]  # best first; they overlap neither the regions nor each other
    readings: list[Reading]  # at most two


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why a set of instances belong together."""

    pattern: Pattern
    channel_shares: Floats  # for each of the recording's channels, its share of the evidence
    match: Floats  # 0 to 1: how well an instance centred on each step would fit
    match_step: int  # samples in a step of `match`
    features: FeatureMatrix


class Finder:
    """Not safe to use from two threads at once."""

    def __init__(self, recording: Recording, *, random_state: int = 0) -> None:
        self._recording = recording
        self._random_state = random_state

    def propose(
        self, hints: Hints, method: str = "auto", progress: Progress = no_progress
    ) -> Proposal:
        result = run_method(
            self._recording, hints, method, random_state=self._random_state, progress=progress
        )
        return Proposal(result.regions, [], [])

    def propose_labels(
        self, hints: Mapping[str, Hints], method: str = "auto", progress: Progress = no_progress
    ) -> dict[str, Proposal]:
        return {label: self.propose(own, method, progress) for label, own in hints.items()}

    def explain(
        self, instances: Sequence[Interval], progress: Progress = no_progress
    ) -> Explanation:
        """There must be at least one instance."""
        typical = float(np.median([end - start for start, end in instances]))
        length = length_around(typical)
        step = max(1, round(typical / 64))
        signal = prepare_signal(self._recording, step=step, longest_bridge=length[0] // 4)
        rng = np.random.default_rng(self._random_state)
        features = shape_features(signal, in_steps(length, step), rng, progress)
        pattern = learn_pattern(features, instances, self._recording.channels)
        names = np.array(pattern.channels)
        shares = np.array([pattern.weights[names == n].sum() for n in self._recording.channels])
        scale = features.samples_per_column
        start, end = instances[0]
        width = max(1, (end - start) // scale)
        match = np.pad(similarities(features, [start // scale], width)[0], width // 2)
        return Explanation(
            pattern, shares / max(shares.sum(), 1e-9), match / max(match.max(), 1e-9), scale, features
        )
