"""Why a set of instances belong together: the traits that the search relies on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..core.arrays import Floats, Interval
from ..core.even_grid import EvenGrid
from ..core.progress import Progress, stage
from ..core.threads import one_blas_thread
from ..learning.measures import Measures, step_for
from ..learning.reliance import reliance_on
from ..matching.evidence import ChainEvidence, weigh_evidence
from ..matching.frames import FRAMES_PER_EVENT, MARGIN
from ..paper.features import FeatureMatrix
from .pattern import display_features, display_step
from .proposer import Proposer
from .traits import (
    Trait,
    chain_traits,
    joined,
    measure_traits,
    read_frames,
    shape_traits,
    strongest,
)

# "taught" is "auto" with examples and reviewed time, or clips: the classifier then always counts.
Basis = Literal["auto", "taught", "paper"]
CHAIN_WEIGHT = 0.5  # beside the classifier, if the chain is trusted in full


@dataclass(frozen=True, eq=False)
class Row:
    """A trait along the recording."""

    name: str
    channel: int | None
    share: float
    shape: Floats
    values: Floats  # one a step


@dataclass(frozen=True, eq=False)
class Explanation:
    rows: list[Row]  # the strongest first
    channel_shares: Floats  # for each of the recording's channels, its share of the evidence
    match: Floats  # 0 to 1: how well an instance centred on each step would fit
    match_step: int  # samples in a step of `match` and of a row's values


class Explainer:
    """Keeps the last features that it showed."""

    def __init__(self, grid: EvenGrid, proposer: Proposer, random_state: int) -> None:
        self._grid, self._proposer, self._random_state = grid, proposer, random_state
        self._shapes: FeatureMatrix | None = None
        self._measures: Measures | None = None

    @one_blas_thread
    def explain(
        self, instances: Sequence[Interval], progress: Progress, basis: Basis = "auto"
    ) -> Explanation:
        grid, scales = self._grid, self._proposer.views.plain
        signal, even = scales.signal, grid.even_intervals(tuple(sorted(instances)))
        step = max(1, round(float(np.median(np.diff(instances))) / FRAMES_PER_EVENT))
        samples = int(grid.from_even(np.array(signal.size)))
        middles = np.minimum(np.arange(0, samples, step) + step // 2, samples - 1)
        places, shares = grid.to_even(middles) + 0.5, np.zeros(len(grid.even.channels))
        if not signal.rows:
            return Explanation([], shares, np.zeros(len(places)), step)

        chain = weigh_evidence(scales, even)
        progress(0.3)
        traits = self._published(even, stage(progress, 0.3, 0.9)) if basis == "paper" else []
        # The paper keeps no shape that occurs just once, so it may have none.
        traits = traits or self._learned(chain, even, taught=basis == "taught")
        progress(1)
        for trait in traits:
            if trait.channel is not None:
                shares[trait.channel] += trait.share
        rows = [
            Row(trait.name, trait.channel, trait.share, trait.shape, trait.read(places))
            for trait in strongest(traits, places)
        ]
        match = read_frames(chain.match[MARGIN:-MARGIN], chain.frames.step, places)
        return Explanation(rows, shares / max(shares.sum(), 1e-9), match, step)

    def _learned(
        self, chain: ChainEvidence, instances: Sequence[Interval], *, taught: bool
    ) -> list[Trait]:
        signal, recording = self._proposer.views.signal, self._grid.even
        if not taught and (chain.is_clear or len(instances) < 3):
            return chain_traits(chain, signal, recording, 1)
        length = float(np.median(np.diff(instances)))
        # Kept here too, or a search at another step and this would make each other's anew.
        if self._measures is None or self._measures.step != step_for(length):
            self._measures = None  # free the old ones first
            self._measures = self._proposer.views.measures_for(length)
        reliance = reliance_on(self._measures, instances)
        weight = CHAIN_WEIGHT * chain.trust if reliance.any() else 1
        measured = measure_traits(self._measures, (1 - weight) * reliance, signal, recording)
        return joined([*chain_traits(chain, signal, recording, weight), *measured])

    def _published(self, instances: Sequence[Interval], progress: Progress) -> list[Trait]:
        if self._shapes is None or self._shapes.step != display_step(instances):
            self._shapes = None  # free the old matrix first
            signal = self._proposer.views.signal
            self._shapes = display_features(signal, instances, self._random_state, progress)
        return shape_traits(self._shapes, instances, self._grid.even)
