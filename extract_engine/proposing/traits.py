"""Traits: the features of the chain, the classifier or the paper, named for an annotator."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..core.arrays import Floats, Interval, Numbers, spread_evenly
from ..core.recording import Recording
from ..core.signal import Signal
from ..learning.measures import Measure, Measures
from ..matching.evidence import ChainEvidence
from ..matching.frames import MARGIN
from ..paper.features import FULL, FeatureMatrix
from ..paper.pattern import instance_columns
from ..paper.scoring import feature_weights

MOST_TRAITS, MOST_TRIED = 5, 60
LEAST_SHARE = 0.1  # of the strongest trait's
SAME_TRAIT = 0.85  # the correlation from which a weaker trait shows nothing new
COMPARED_STEPS = 4096
SLOWEST_HERTZ = 0.1  # a slower band is named by the length of its waves
VIEW_NAMES = ("level", "slope", "roughness")  # of the chain's views of a row, in their order


@dataclass(frozen=True, eq=False)
class Trait:
    """`read` gives its value at some samples: 0 is usual, and for a shape, 1 is present."""

    name: str
    channel: int | None  # None for all channels together
    share: float  # of the evidence
    read: Callable[[Floats], Floats]
    shape: Floats = field(default_factory=lambda: np.zeros(0))  # if it is one of the paper's


def chain_traits(
    chain: ChainEvidence, signal: Signal, recording: Recording, weight: float
) -> list[Trait]:
    traits, frames, names = [], chain.frames, _row_names(signal, recording)
    for index, share in enumerate(chain.shares.tolist()):
        row, view = divmod(index, len(VIEW_NAMES))
        read = partial(read_frames, frames.values[index, MARGIN:-MARGIN], frames.step)
        name = f"{VIEW_NAMES[view]} of {names[row]}"
        traits.append(Trait(name, signal.row_channels[row], weight * share, read))
    return traits


def measure_traits(
    measures: Measures, shares: Floats, signal: Signal, recording: Recording
) -> list[Trait]:
    def read(index: int, samples: Floats) -> Floats:
        return read_frames(measures.values(index), measures.step, samples)

    names = _row_names(signal, recording)
    return [
        Trait(
            _measure_name(measure, names, recording.rate),
            None if measure.row is None else signal.row_channels[measure.row],
            float(shares[index]),
            partial(read, index),
        )
        for index, measure in enumerate(measures.about)
    ]


def shape_traits(
    features: FeatureMatrix, instances: Sequence[Interval], recording: Recording
) -> list[Trait]:
    def read(index: int, samples: Floats) -> Floats:
        return read_frames(features.blurred[:, index], features.samples_per_column, samples) / FULL

    if not features.rows:
        return []
    weights = feature_weights(features, instance_columns(features, instances)).sum(axis=0)
    return [
        Trait(
            f"{'shape in' if len(row.shape) else 'a value of'} {recording.channels[row.channel]}",
            row.channel,
            float(weights[index] / weights.sum()),
            partial(read, index),
            row.shape,
        )
        for index, row in enumerate(features.rows)
        if weights[index] > 0
    ]


def joined(traits: Iterable[Trait]) -> list[Trait]:
    """What both models look at counts once, with both shares."""
    named: dict[str, Trait] = {}
    for trait in sorted(traits, key=lambda trait: -trait.share):
        first = named.get(trait.name)
        named[trait.name] = replace(first, share=first.share + trait.share) if first else trait
    return list(named.values())


def strongest(traits: Iterable[Trait], samples: Floats) -> list[Trait]:
    """A few, strongest first. One that repeats another of its channel adds to that one's share."""
    ranked = sorted(traits, key=lambda trait: -trait.share)[:MOST_TRIED]
    chosen: list[Trait] = []
    courses: list[Floats] = []
    for trait in ranked:
        if len(chosen) == MOST_TRAITS or trait.share < LEAST_SHARE * ranked[0].share:
            break
        course = trait.read(spread_evenly(samples, COMPARED_STEPS))
        course = course - course.mean()
        course /= max(float(np.linalg.norm(course)), 1e-9)
        for place, other in enumerate(chosen):
            if other.channel == trait.channel and course @ courses[place] > SAME_TRAIT:
                chosen[place] = replace(other, share=other.share + trait.share)
                break
        else:
            chosen.append(trait)
            courses.append(course)
    return sorted(chosen, key=lambda trait: -trait.share)


def read_frames(values: Numbers, step: float, samples: Floats) -> Floats:
    frames = np.minimum((samples / step).astype(np.int64), len(values) - 1)
    return np.asarray(values[frames], np.float32)


def _row_names(signal: Signal, recording: Recording) -> list[str]:
    names = recording.channels
    return [names[channel] for channel in signal.channels] + [
        f"“{text}” in {names[channel]}"
        for channel, texts in recording.categories.items()
        for text in texts
    ]


def _measure_name(measure: Measure, names: Sequence[str], rate: float | None) -> str:
    where = "all channels" if measure.row is None else names[measure.row]
    if measure.band is None:
        # The classifier's slope is squared, so unlike the chain's it has no direction.
        return f"{'steepness' if measure.kind == 'slope' else measure.kind} of {where}"
    low, high = measure.band
    if rate and low * rate >= SLOWEST_HERTZ:
        return f"{rounded(low * rate)}–{rounded(high * rate)} Hz {measure.kind} in {where}"
    waves = f"{_lengths(1 / high, 1 / low, rate)} waves in {where}"
    return waves if measure.kind == "energy" else f"share of {waves}"


def _lengths(shortest: float, longest: float, rate: float | None) -> str:
    if not rate:
        return f"{shortest:,.0f}–{longest:,.0f} sample"
    units = (("h", 3600 * rate), ("min", 60 * rate), ("s", rate))
    unit, size = next((own for own in units if shortest >= own[1]), units[-1])
    return f"{rounded(shortest / size)}–{rounded(longest / size)} {unit}"


def rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"
