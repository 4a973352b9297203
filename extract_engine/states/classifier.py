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
TREES, TESTS, IN_BAG = 128, 1024, 0.7
MOST_FRAMES = 2**16  # beyond these a bout gets fewer frames, but no fewer than FEWEST_PER_BOUT
FEWEST_PER_BOUT = 6
# Accuracy is flat from half to twice these.
CONTEXT = 0.5  # of a bout's length: the scale of the probes
LEVEL_WEIGHT = 0.5  # beside an event's, since a level often drifts from bout to bout
OWN_SHARE = 0.5  # of the training frames, at least, when other recordings teach too

# Stretches of one state, or of none. The first are in the recording that is searched.
Shown = Sequence[tuple[Measures, Sequence[Interval]]]
_MEASURES: WeakKeyDictionary[Signal, Measures] = WeakKeyDictionary()


def measures_of(signal: Signal, length: float) -> Measures:
    """For bouts of about `length` samples."""
    fewer = min(signal.size / MOST_FRAMES, length / FEWEST_PER_BOUT)
    step = max(step_for(length), 2 ** round(np.log2(max(1, fewer))))
    if signal not in _MEASURES or _MEASURES[signal].step != step:
        _MEASURES[signal] = make_measures(signal, step, bands_for(signal, step))
    return _MEASURES[signal]


def lent_measures(signal: Signal, like: Measures) -> Measures:
    """In the units of `like`, since a state is often told by its level alone."""
    own = _MEASURES.get(signal)
    if own is None or own.step != like.step:
        own = _MEASURES[signal] = make_measures(signal, like.step, like.bands, 0, like)
    return own


@dataclass(frozen=True, eq=False)
class Classifier:
    forest: Forest
    measures: Measures

    def votes(self) -> Floats:
        """Frames × states × phases."""
        size = self.measures.size
        votes = self.forest.vote(
            self.measures, np.zeros(size, np.int64), np.zeros((TREES, 1), bool)
        )
        return votes.reshape(size, -1, PHASES)

    def reliance(self) -> Floats:
        """For each measure, its share of what the trees learned."""
        gains = np.bincount(self.forest.probes[:, 0], self.forest.gains, len(self.measures.about))
        return np.asarray(gains / max(gains.sum(), 1e-9))


def train(states: Sequence[Shown], length: float) -> Classifier:
    """Every phase of every state weighs the same. `length` is a typical bout's, in samples."""
    measures, rng = states[0][0][0], np.random.default_rng(0)
    # On a ladder, so that a small correction changes no probe.
    stretches = stretches_for(2 ** (round(2 * np.log2(CONTEXT * length / measures.step)) / 2))
    weights = [own.weight * (LEVEL_WEIGHT if own.kind == "level" else 1) for own in measures.about]
    drawn = rng.choice(len(weights), TESTS, p=np.divide(weights, sum(weights)))
    probes = np.column_stack((drawn, stretches[rng.integers(0, len(stretches), TESTS)]))
    values = np.hstack([examples(own, probes, phase) for own in states for phase in range(PHASES)])
    # A threshold lies between the values of two frames.
    one, other = np.take_along_axis(values, rng.integers(0, values.shape[1], (TESTS, 2)), 1).T
    thresholds = (one + rng.random(TESTS) * (other - one) + 1e-5).astype(np.float32)
    bags = rng.random((TREES, values.shape[1])) < IN_BAG
    classes, usable = np.arange(len(states) * PHASES), np.full(TREES, TESTS)
    return Classifier(grow_forest(probes, thresholds, values, classes, bags, usable), measures)


def examples(shown: Shown, probes: Ints, phase: int) -> Floats:
    """Probes × WORD frames, from one phase of the stretches."""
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
