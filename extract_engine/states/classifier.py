"""Say of each frame how much it looks like the beginning, middle and end of each state."""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..core.arrays import Floats, Interval, Ints, spread_evenly
from ..core.signal import Signal
from ..learning.forest import WORD, Forest, grow_forest
from ..learning.measures import Measures, bands_for, make_measures, step_for
from ..learning.probes import read_probes, stretches_for

PHASES = 3
FRAME, CHANGE = (0, 1, 0, 0), (0, 1, 1, 2)  # a probe's stretches
NEAR_TREES, WIDE_TREES, TESTS, IN_BAG = 48, 128, 1024, 0.7
MOST_FRAMES = 2**16  # beyond these a bout gets fewer frames, but no fewer than FEWEST_PER_BOUT
FEWEST_PER_BOUT = 6
BAND_RISE = 8  # the slowest band, beside an event's: a slower one rings far into the next bout
# Chosen on the states suites, where half or twice these do about as well.
CONTEXT = 0.5  # of a bout's length: the scale of the probes
LEVEL_WEIGHT = 0.5  # beside an event's, since a level often drifts from bout to bout
LEAST_RELEVANCE, LEAST_VOTE = 0.005, 0.02
PHASE_SHARE = 0.5  # of a phase's vote is its own, and the rest its state's
OWN_SHARE = 0.5  # of the training frames, at least, when other recordings teach too

# Stretches of one state, or of none. The first are in the recording that is searched.
Shown = Sequence[tuple[Measures, Sequence[Interval]]]
_MEASURES: WeakKeyDictionary[Signal, Measures] = WeakKeyDictionary()


def measures_of(signal: Signal, length: float) -> Measures:
    """For bouts of about `length` samples."""
    fewer = min(signal.size / MOST_FRAMES, length / FEWEST_PER_BOUT)
    step = max(step_for(length), 2 ** round(np.log2(max(1, fewer))))
    if signal not in _MEASURES or _MEASURES[signal].step != step:
        _MEASURES[signal] = make_measures(
            signal, step, bands_for(signal, max(1, step // BAND_RISE))
        )
    return _MEASURES[signal]


def lent_measures(signal: Signal, like: Measures) -> Measures:
    """In the units of `like`, since a state is often told by its level alone."""
    own = _MEASURES.get(signal)
    if own is None or own.step != like.step:
        own = _MEASURES[signal] = make_measures(signal, like.step, like.bands, 0, like)
    return own


@dataclass(frozen=True, eq=False)
class Classifier:
    """One forest sees only the frame itself, and the other its surroundings too.

    Either can overrule a state. Alone, the first is noisy, and the second takes what happened to
    lie round the few bouts for a trait of their state.
    """

    near: Forest  # its classes are the states
    wide: Forest  # and these are their phases
    measures: Measures

    def votes(self) -> Floats:
        """Frames × states × phases, adding up to 1 in each frame."""
        blocks, unseen = np.zeros(self.measures.size, np.int64), np.zeros((WIDE_TREES, 1), bool)
        near = self.near.vote(self.measures, blocks, unseen)[..., None]
        wide = self.wide.vote(self.measures, blocks, unseen).reshape(len(blocks), -1, PHASES)
        wide = PHASE_SHARE * PHASES * wide + (1 - PHASE_SHARE) * wide.sum(axis=2, keepdims=True)
        least = LEAST_VOTE / near.shape[1]
        votes = (near + least) * (wide + least)
        return np.asarray(votes / votes.sum(axis=(1, 2), keepdims=True))

    def reliance(self) -> Floats:
        """For each measure, its share of what tells the states apart in a single frame."""
        gains = np.bincount(self.near.probes[:, 0], self.near.gains, len(self.measures.about))
        return np.asarray(gains / max(gains.sum(), 1e-9))


def train(states: Sequence[Shown], length: float) -> Classifier:
    """Every phase of every state weighs the same. `length` is a typical bout's, in samples."""
    measures, rng = states[0][0][0], np.random.default_rng(0)

    def grow(weights: Floats, stretches: Ints, classes: Ints, trees: int) -> Forest:
        drawn = rng.choice(len(weights), TESTS, p=weights / weights.sum())
        probes = np.column_stack((drawn, stretches[rng.integers(0, len(stretches), TESTS)]))
        values = np.hstack([examples(own, probes) for own in states])
        # A threshold lies between the values of two frames.
        one, other = np.take_along_axis(values, rng.integers(0, values.shape[1], (TESTS, 2)), 1).T
        thresholds = (one + rng.random(TESTS) * (other - one) + 1e-5).astype(np.float32)
        bags = rng.random((trees, values.shape[1])) < IN_BAG
        return grow_forest(probes, thresholds, values, classes, bags, np.full(trees, TESTS))

    weights = np.array(
        [x.weight * (LEVEL_WEIGHT if x.kind == "level" else 1) for x in measures.about]
    )
    # Each pair of states gets as many tests, or the easiest difference would take them all.
    relevant = weights * (_relevance(states) + LEAST_RELEVANCE)
    relevant = (relevant / relevant.sum(axis=1, keepdims=True)).mean(axis=0)
    # On a ladder, so that a small correction changes no probe.
    wide = stretches_for(2 ** (round(2 * np.log2(CONTEXT * length / measures.step)) / 2))
    phases = np.arange(len(states) * PHASES)
    near = grow(relevant, np.array([FRAME]), phases // PHASES, NEAR_TREES)
    return Classifier(near, grow(weights, wide, phases, WIDE_TREES), measures)


def _relevance(states: Sequence[Shown]) -> Floats:
    """Pairs of states × measures: how well one frame's value tells the two apart.

    A measure that wanders slowly differs between any two bouts, so it counts only as far as its
    variance within a state is from frame to frame.
    """
    values, changes = (
        np.array([examples(own, each_measure(states[0][0][0], stretches)) for own in states])
        for stretches in (FRAME, CHANGE)
    )
    means, variances = values.mean(axis=2), values.var(axis=2) + 1e-4
    steadiness = np.minimum(1, ((changes**2).mean(axis=2) / 2 + 1e-4) / variances)
    first, second = np.triu_indices(len(states), len(states) > 1)
    between = (means[first] - means[second]) ** 2 / 2
    shares = between / (between + variances[first] + variances[second])
    return np.asarray(shares * (steadiness[first] * steadiness[second]) ** 2)


def each_measure(measures: Measures, stretches: Sequence[int]) -> Ints:
    """A probe for each."""
    return np.array([(index, *stretches) for index in range(len(measures.about))])


def examples(shown: Shown, probes: Ints) -> Floats:
    """Probes × frames, with a WORD of frames from each phase of the stretches in turn."""
    return np.hstack([_of_phase(shown, probes, phase) for phase in range(PHASES)])


def _of_phase(shown: Shown, probes: Ints, phase: int) -> Floats:
    frames = [_frames(measures, stretches, phase) for measures, stretches in shown]
    sizes = np.array([len(own) for own in frames], float)
    if sizes[0]:
        sizes[0] = max(sizes[0], sizes[1:].sum() * OWN_SHARE / (1 - OWN_SHARE))
    counts = np.diff(np.rint(WORD * np.cumsum(sizes) / sizes.sum()), prepend=0).astype(int)
    return np.hstack(
        [
            read(measures, probes, own[np.arange(count) * len(own) // max(1, count)])
            for (measures, _), own, count in zip(shown, frames, counts, strict=True)
        ]
    )


def read(measures: Measures, probes: Ints, frames: Ints) -> Floats:
    values, ones = (
        np.empty((len(probes), len(frames)), np.float32),
        np.ones(len(probes), np.float32),
    )
    read_probes(measures.sums, probes, frames, ones, 0 * ones, np.arange(len(frames)), values)
    return values


def _frames(measures: Measures, stretches: Sequence[Interval], phase: int) -> Ints:
    """At least one of each stretch."""
    frames = [np.zeros(0, np.int64)]
    for start, end in spread_evenly(np.array(stretches), WORD).tolist():
        count = max(1, (end - start) // PHASES // measures.step)
        shares = (phase + (np.arange(count) + 0.5) / count) / PHASES
        frames.append((start + shares * (end - start)).astype(np.int64) // measures.step)
    return np.minimum(np.concatenate(frames), measures.size - 1)
