"""Train on what is known, and say of each frame: which phase is it, and is it a start or an end?"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Floats, Ints, spread_evenly
from ..core.threads import side_by_side
from .forest import WORD, grow_forest
from .probes import SHAPES, read_probes, stretches_for
from .targets import ASSUMED, BACKGROUND, HARD, IGNORED, PHASES, Targets

TREES, TESTS = 64, 1024
MOST_FRAMES = 768  # of the background, and of the instances. More gain nothing
IN_BAG = 0.7  # the share of the blocks that a tree sees
TEMPOS = (1, 1.35, 1 / 1.35)  # each frame is also seen as if the event were slower and faster
SCREENED_FRAMES, MOST_PROBES = 40, 4096  # for choosing the probes: frames of each class
OWN_SHARE = 0.4  # of the training frames, when other recordings teach too
ASSUMED_LENGTHS = 4, 4  # of background wanted: in all, and for each instance


@dataclass(frozen=True, eq=False)
class Votes:
    """No frame was judged by a tree that had trained on it, so known frames are judged fairly."""

    phases: Floats  # frames × (background and phases)
    starts: Floats  # frames + 1
    ends: Floats
    reliance: Floats  # for each measure, its share of what the trees learned


def classify(taught: Sequence[Targets], length: float) -> Votes:
    """The first of `taught` is the recording to judge. `length` is the typical one, in frames."""
    trainer = _Trainer(taught, length)
    phases = [targets.phases for targets in taught]
    wanted = length * (ASSUMED_LENGTHS[0] + ASSUMED_LENGTHS[1] * sum(len(x.edges) for x in taught))
    known = (
        sum(end - start for own in taught for start, end in own.background)
        // taught[0].measures.step
    )
    assumed = {ASSUMED: max(0, int(min(wanted, MOST_FRAMES)) - known)}
    each_phase = [{phase + 1: MOST_FRAMES // PHASES} for phase in range(PHASES)]
    background = {BACKGROUND: MOST_FRAMES, HARD: MOST_FRAMES // 3, **assumed}
    others = {BACKGROUND: MOST_FRAMES // 2, HARD: MOST_FRAMES // 2, **assumed}

    def edges(side: int) -> tuple[Floats, Floats]:
        classes = [targets.edge_classes(side, length) for targets in taught]
        return trainer.apart(side).train(classes, [others, {1: MOST_FRAMES // 3}])

    (votes, gains), ((starts, start_gains), (ends, end_gains)) = side_by_side(
        lambda: trainer.train(phases, [background, *each_phase]),
        lambda: (edges(0), edges(1)),
        size=taught[0].measures.size * TREES,
    )
    gains += start_gains + end_gains
    return Votes(votes[:-1], starts[:, 1], ends[:, 1], gains / max(gains.sum(), 1e-9))


class _Trainer:
    """A training row is a recording, a tempo and a frame."""

    def __init__(self, taught: Sequence[Targets], length: float) -> None:
        self._taught, self._rng = taught, np.random.default_rng(0)
        self._measures = measures = taught[0].measures
        length = 2 ** (round(4 * np.log2(length)) / 4)  # so that a small edit changes no probe
        self._stretches = [stretches_for(length * tempo) for tempo in TEMPOS]
        blocks = [targets.blocks(length) for targets in taught]
        firsts = np.cumsum([0, *(own.max() + 1 for own in blocks)])
        self._blocks = [own + first for own, first in zip(blocks, firsts, strict=False)]
        self._block_count = int(firsts[-1])
        # A choice of probe is a measure, a shape, and whether it is in the recording's units.
        size = len(measures.about), len(SHAPES), 1 + (len(taught) > 1)
        choices = np.indices(size).reshape(3, -1).T
        weights = np.array([each.weight for each in measures.about])[choices[:, 0]]
        if len(choices) > MOST_PROBES:
            kept = np.unique(self._draw(weights, MOST_PROBES))
            choices, weights = choices[kept], np.maximum(weights[kept], weights.sum() / MOST_PROBES)
        self._choices, self._weights = choices, weights

    def apart(self, number: int) -> "_Trainer":
        """With random numbers of its own, so that it can teach at the same time."""
        other = copy(self)
        other._rng = np.random.default_rng(1 + number)
        return other

    def train(self, classes: list[Ints], quotas: list[dict[int, int]]) -> tuple[Floats, Floats]:
        """The first recording's votes, and each measure's share of what was learned.

        `quotas` has, for each class to learn, the frames to take.
        """
        groups = [
            np.concatenate([self._pick(classes, value, most) for value, most in own.items()])
            for own in quotas
        ]
        choices, thresholds = self._choose_tests(groups)
        words = [max(1, -(-len(rows) // WORD)) for rows in groups]
        firsts = WORD * np.cumsum([0, *words])
        places = np.concatenate([firsts[i] + np.arange(len(own)) for i, own in enumerate(groups)])
        rows = np.concatenate(groups)
        blocks = np.zeros(len(rows), np.int64)
        for index, own in enumerate(self._blocks):
            blocks[rows[:, 0] == index] = own[rows[rows[:, 0] == index, 2]]
        seen = self._bags(np.unique(blocks), np.unique(blocks[len(groups[0]) :]))
        bags = np.zeros((TREES, firsts[-1]), bool)
        bags[:, places] = seen[:, blocks]
        forest = grow_forest(
            self._probes(choices, 0),
            thresholds,
            self._read(choices, rows, places, firsts[-1]),
            np.repeat(np.arange(len(groups)), words),
            bags,
            # Every other tree does without absolute values, in case the gain has changed.
            np.where(np.arange(TREES) % 2, TESTS, max(1, np.sum(choices[:, 2] == 0))),
        )
        gains = np.bincount(choices[:, 0], forest.gains, len(self._measures.about))
        untaught = self._taught[0].phases == IGNORED
        own = np.where(untaught & (classes[0] == IGNORED), -1, self._blocks[0])
        return forest.vote(self._measures, own, seen), gains / max(gains.sum(), 1e-9)

    def _pick(self, classes: list[Ints], value: int, most: int) -> Ints:
        """Up to `most` rows of this class."""
        own, *lent = (
            np.column_stack((np.full(len(frames), index), frames))
            for index, frames in enumerate(np.flatnonzero(each == value) for each in classes)
        )
        borrowed = np.concatenate([own[:0], *lent])
        most = min(most, len(TEMPOS) * (len(own) + len(borrowed)))
        share = max(len(own) / max(1, len(own) + len(borrowed)), OWN_SHARE * min(1, len(own)))
        picked = []
        for frames, count in ((own, round(share * most)), (borrowed, most - round(share * most))):
            turns = np.arange(count)
            source, frame = frames[turns * len(frames) // max(1, count)].T
            picked.append(np.column_stack((source, turns % len(TEMPOS), frame)))
        return np.concatenate(picked)

    def _choose_tests(self, groups: list[Ints]) -> tuple[Ints, Floats]:
        """Probes are drawn by how well they tell the classes apart on their own."""
        few = [
            spread_evenly(own, SCREENED_FRAMES * (1 if i else 3)) for i, own in enumerate(groups)
        ]
        rows, sizes = np.concatenate(few), np.array([len(own) for own in few])
        values = self._read(self._choices, rows, np.arange(len(rows)), len(rows))
        sizes = sizes[sizes > 0]
        averaging = np.repeat(np.diag(1 / sizes), sizes, axis=0).astype(np.float32)
        means = values @ averaging
        within = np.maximum((values * values) @ averaging - means * means, 0).mean(axis=1)
        between = means.var(axis=1)
        drawn = self._draw(self._weights * (between / (between + within + 1e-9) + 0.01), TESTS)
        drawn = drawn[self._choices[drawn, 2].argsort(kind="stable")]
        # A threshold lies between an instance's value and any other.
        one = self._rng.integers(min(len(few[0]), len(rows) - 1), len(rows), TESTS)
        other, share = self._rng.integers(0, len(rows), TESTS), self._rng.random(TESTS)
        thresholds = share * values[drawn, one] + (1 - share) * values[drawn, other] + 1e-5
        return self._choices[drawn], thresholds.astype(np.float32)

    def _draw(self, weights: Floats, count: int) -> Ints:
        places = (np.arange(count) + self._rng.random(count)) / count
        return np.searchsorted(np.cumsum(weights)[:-1] / weights.sum(), places)

    def _bags(self, trained: Ints, with_instances: Ints) -> Bools:
        """Trees × blocks, with one more block that no tree sees. Every tree sees an instance."""
        seen = np.zeros((TREES, self._block_count + 1), bool)
        seen[:, trained] = self._rng.random((TREES, len(trained))).argsort(axis=0) < IN_BAG * TREES
        blind = np.flatnonzero(~seen[:, with_instances].any(axis=1))
        if len(with_instances):
            seen[blind, self._rng.choice(with_instances, len(blind))] = True
        return seen

    def _probes(self, choices: Ints, tempo: int) -> Ints:
        return np.column_stack((choices[:, 0], self._stretches[tempo][choices[:, 1]]))

    def _read(self, choices: Ints, rows: Ints, places: Ints, size: int) -> Floats:
        """Choices × `size`. Absolute values are standardised as the first recording's are."""
        values, first = np.zeros((len(choices), size), np.float32), self._measures
        absolute, is_mean = choices[:, 2] > 0, SHAPES[choices[:, 1], 1, 1] == 0
        for index, targets in enumerate(self._taught):
            own = targets.measures
            gains = np.where(absolute, (own.spreads / first.spreads)[choices[:, 0]], 1)
            offsets = ((own.centres - first.centres) / first.spreads)[choices[:, 0]]
            scaling = np.clip([gains, offsets * absolute * is_mean], -1e6, 1e6).astype(np.float32)
            for tempo in range(len(TEMPOS)):
                at = (rows[:, 0] == index) & (rows[:, 1] == tempo)
                probes = self._probes(choices, tempo)
                read_probes(
                    own.sums, probes, rows[at, 2], scaling[0], scaling[1], places[at], values
                )
        return values
