"""Extremely randomised trees (Geurts, Ernst and Wehenkel 2006), grown on bits.

Each test's answer for each training frame is worked out once and kept as one bit. A split is then
judged by counting bits, and a forest grows in milliseconds. A library's forest takes a hundred
times as long, and needs every feature of every frame to predict; this one reads only the probes
on a frame's own way down.
"""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Floats, Ints, Numbers
from ..core.kernels import count_bits, kernel
from ..core.progress import no_progress
from ..core.threads import map_in_order
from .measures import MARGIN, Measures
from .probes import difference, weights_of

WORD = 64  # training frames in a word of bits
MOST_NODES = 255
# Accuracy is flat from half to twice these.
TRIES, SMALLEST_SPLIT = 24, 7
SCREENING_TREES = 16  # a frame that all of these call pure background skips the others
CHUNK = 4096  # frames that go down the trees together, to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Forest:
    """Arrays are trees × nodes. Above the threshold, a frame goes to `children` + 1."""

    probes: Ints  # of each test
    thresholds: Floats
    tests: Ints  # -1 at a leaf
    children: Ints
    shares: Floats  # trees × nodes × classes; class 0 is the background
    gains: Floats  # of each test: the impurity that it removed

    def vote(self, measures: Measures, blocks: Ints, seen: Bools) -> Floats:
        """Frames × classes. A frame is judged only by the trees that have not `seen` its block.

        `seen` is trees × blocks.
        """
        arrays = self.probes, self.thresholds, self.tests, self.children, self.shares

        def chunk(first: int) -> Floats:
            return _vote(measures.sums, first, blocks[first : first + CHUNK], seen, *arrays)

        starts, work = range(0, len(blocks), CHUNK), len(blocks) * len(seen)
        return np.concatenate(map_in_order(chunk, starts, size=work, progress=no_progress))


def grow_forest(
    probes: Ints, thresholds: Floats, values: Floats, classes: Ints, bags: Bools, usable: Ints
) -> Forest:
    """`values` is tests × frames, and `bags` trees × frames. Each WORD of frames has one class.

    Each tree may use so many of the first tests as `usable` says.
    """

    def bits(flags: Bools) -> Numbers:
        return np.packbits(np.ascontiguousarray(flags), axis=1, bitorder="little").view(np.uint64)

    grown = _grow(bits(values > thresholds[:, None]), classes, bits(bags), usable)
    return Forest(probes, thresholds, *grown)


@kernel
def _grow(
    answers: Numbers, classes: Ints, bags: Numbers, usable: Ints
) -> tuple[Ints, Ints, Floats, Floats]:
    trees, words, kinds = len(bags), len(classes), classes.max() + 1
    tests = np.full((trees, MOST_NODES), -1, np.int32)
    children = np.zeros((trees, MOST_NODES), np.int32)
    shares = np.zeros((trees, MOST_NODES, kinds), np.float32)
    gains, members = np.zeros(len(answers)), np.empty((MOST_NODES, words), np.uint64)
    filled, ends = np.empty(words, np.uint64), np.zeros(kinds, np.int64)
    for tree in range(trees):
        members[0], nodes, node = bags[tree], 1, 0
        while node < nodes:
            own, counts, used = members[node], shares[tree, node], 0
            for word in range(words):
                filled[used] = word
                used += own[word] != 0
                counts[classes[word]] += count_bits(own[word])
                ends[classes[word]] = used
            total = counts.sum()
            if total >= SMALLEST_SPLIT and counts.max() < total and nodes + 2 <= MOST_NODES:
                test, gain = _best_test(
                    answers[: usable[tree]], own, filled, ends, counts, tree * MOST_NODES + node
                )
                if test >= 0:
                    tests[tree, node], children[tree, node] = test, nodes
                    gains[test] += gain
                    for word in range(words):
                        members[nodes, word] = own[word] & ~answers[test, word]
                        members[nodes + 1, word] = own[word] & answers[test, word]
                    nodes += 2
            for kind in range(kinds):
                counts[kind] /= max(total, 1)
            node += 1
    return tests, children, shares, gains


@kernel
def _best_test(
    answers: Numbers, members: Numbers, filled: Numbers, ends: Ints, counts: Floats, seed: int
) -> tuple[int, float]:
    """Of a few random tests that split the members, the one that lowers Gini impurity most."""
    total = unsplit = np.float32(0)
    for count in counts:
        total, unsplit = total + count, unsplit + count * count
    best, best_gain, tried = -1, 1e-3, 0
    state = np.uint64(seed + 1) * np.uint64(0x9E3779B97F4A7C15)
    for _ in range(4 * TRIES):
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        test = np.int64(((state >> np.uint64(32)) * np.uint64(len(answers))) >> np.uint64(32))
        answer, at = answers[test], 0
        above = above_squares = below_squares = np.float32(0)
        for kind in range(len(counts)):
            ones = 0
            while at < ends[kind]:
                ones += count_bits(answer[filled[at]] & members[filled[at]])
                at += 1
            count = np.float32(ones)
            above, above_squares = above + count, above_squares + count * count
            below_squares += (counts[kind] - count) * (counts[kind] - count)
        if 0 < above < total:
            gain = above_squares / above + below_squares / (total - above) - unsplit / total
            if gain > best_gain:
                best, best_gain = int(test), float(gain)
            tried += 1
            if tried == TRIES:
                break
    return best, best_gain


@kernel
def _vote(
    sums: Ints,
    first: int,
    blocks: Ints,
    seen: Bools,
    probes: Ints,
    thresholds: Floats,
    tests: Ints,
    children: Ints,
    shares: Floats,
) -> Floats:
    """Each node sorts its frames into its children's, which needs no branch."""
    size, kinds = len(blocks), shares.shape[2]
    votes, voters = np.zeros((size, kinds), np.float32), np.zeros(size, np.float32)
    frames, above = np.empty(size, np.int32), np.empty(size, np.int32)
    active: Ints = np.arange(size)
    bounds = np.zeros((MOST_NODES, 2), np.int64)
    for tree in range(len(tests)):
        if tree == SCREENING_TREES:
            active = np.flatnonzero((votes[:, 0] < voters) | (voters < SCREENING_TREES // 4))
        count, nodes, node = 0, 1, 0
        for candidate in active:
            frames[count] = candidate
            count += not seen[tree, blocks[candidate]]
        bounds[0, 1] = count
        while node < nodes:
            test, start, end = tests[tree, node], bounds[node, 0], bounds[node, 1]
            own = frames[start:end]
            if test < 0:
                for t in own:
                    voters[np.uint32(t)] += 1
                for kind in range(kinds):
                    share = shares[tree, node, kind]
                    if share > 0:
                        for t in own:
                            votes[np.uint32(t), kind] += share
            else:
                row = sums[probes[test, 0], first:]
                middle = start + _part(row, probes[test], thresholds[test], own, above)
                child = int(children[tree, node])
                nodes = child + 2
                bounds[child, 0], bounds[child, 1] = start, middle
                bounds[child + 1, 0], bounds[child + 1, 1] = middle, end
            node += 1
    for frame in range(size):
        for kind in range(kinds):
            votes[frame, kind] /= max(voters[frame], 1)
    return votes


@kernel
def _part(row: Ints, probe: Ints, threshold: np.float32, frames: Ints, above: Ints) -> int:
    """Move the frames above the threshold to the end, and count the others."""
    (first, second), a, b, c, d = weights_of(probe), probe[1], probe[2], probe[3], probe[4]
    low = high = 0
    for t in frames:
        exceeds = difference(row, t + MARGIN, a, b, c, d, first, second) > threshold
        frames[np.uint64(low)] = above[np.uint64(high)] = t
        low, high = low + 1 - int(exceeds), high + int(exceeds)
    rest = frames[low:]
    for j in range(high):
        rest[j] = above[j]
    return low
