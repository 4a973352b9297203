"""The classifier's and the lattice's fast code, against slow and obvious versions."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.signal import lfilter

from extract_engine.core.inputs import as_recording
from extract_engine.core.signal import prepare_signal
from extract_engine.evaluation.metrics import iou
from extract_engine.learning import forest, lattice
from extract_engine.learning.bands import filter_bank
from extract_engine.learning.measures import MARGIN, bands_for, make_measures
from extract_engine.learning.probes import read_probes, stretches_for
from extract_engine.learning.targets import within
from tests.planted import waves


@pytest.fixture(scope="module")
def measures():
    signal = prepare_signal(as_recording(waves()[0] * [1, 50] + 7))
    return make_measures(signal, 4, bands_for(signal, 4))


def probe_values(measures, probes, frames):
    values = np.zeros((len(probes), len(frames)), np.float32)
    ones = np.ones(len(probes), np.float32)
    read_probes(measures.sums, probes, frames, ones, 0 * ones, np.arange(len(frames)), values)
    return values


def some_probes(measures, count):
    rng, stretches = np.random.default_rng(0), stretches_for(20)
    rows = rng.integers(0, len(measures.about), count)
    return np.column_stack((rows, stretches[rng.integers(0, len(stretches), count)]))


def test_the_filter_bank_is_two_band_pass_filters():
    values, damping = np.random.default_rng(0).standard_normal(403).astype(np.float32), 0.6
    values[0] = 0
    gains = np.tan(np.pi * np.array([0.3, 0.02])).astype(np.float32)
    energies = filter_bank(values, gains, np.float32(damping), 10)
    for own, g in zip(energies.T, gains.astype(float), strict=True):
        transfer = [g, 0, -g], [1 + damping * g + g * g, 2 * g * g - 2, 1 - damping * g + g * g]
        squares = lfilter(*transfer, damping * lfilter(*transfer, values)) ** 2
        assert np.allclose(own, [squares[t : t + 10].mean() for t in range(0, 403, 10)], atol=1e-4)


def test_a_level_leads_back_to_the_recordings_units(measures):
    index = [(each.kind, each.row) for each in measures.about].index(("level", 1))
    column = waves()[0][:, 1] * 50 + 7
    expected = [column[t : t + 4].mean() for t in range(0, len(column), 4)]
    restored = measures.values(index) * measures.spreads[index] + measures.centres[index]
    assert np.allclose(restored, expected, atol=0.2)


def test_a_probe_is_a_mean_or_a_difference_of_means(measures):
    probes, frames = some_probes(measures, 60), np.array([0, 3, 100, measures.size])
    for (row, a, b, c, d), own in zip(probes, probe_values(measures, probes, frames), strict=True):
        padded = np.pad(measures.values(row), MARGIN, mode="symmetric")
        expected = [
            padded[t + a : t + b].mean() - (padded[t + c : t + d].mean() if d > c else 0)
            for t in frames + MARGIN
        ]
        assert np.allclose(own, expected, atol=1e-4)


def test_trees_count_their_frames_and_vote_only_on_blocks_that_they_did_not_see(measures):
    rng, probes, frames = np.random.default_rng(1), some_probes(measures, 50), np.arange(192)
    values = probe_values(measures, probes, frames)
    thresholds = (np.median(values, axis=1) + 1e-3).astype(np.float32)
    classes, blocks, seen = np.array([0, 1, 2]), frames // 8, rng.random((10, 24)) < 0.6
    grown = forest.grow_forest(
        probes, thresholds, values, classes, seen[:, blocks], np.full(10, 50)
    )

    def leaf(tree, frame):
        node = 0
        while (test := grown.tests[tree, node]) >= 0:
            node = grown.children[tree, node] + (values[test, frame] > thresholds[test])
        return node

    leaves = np.array([[leaf(tree, frame) for frame in frames] for tree in range(10)])
    for tree, own in enumerate(leaves):
        assert len(set(own)) > 3
        for node in set(own):
            counts = np.bincount(frames[(own == node) & seen[tree, blocks]] // 64, minlength=3)
            assert np.allclose(grown.shares[tree, node], counts / counts.sum())
    judges = ~seen[:, blocks, None]
    shares = grown.shares[np.arange(10)[:, None], leaves]
    expected = (shares * judges).sum(axis=0) / np.maximum(judges.sum(axis=0), 1)
    assert np.allclose(grown.vote(measures, blocks, seen), expected, atol=1e-5)


def test_the_lattice_holds_the_segments_near_the_best_with_their_scores():
    rng, size = np.random.default_rng(2), lattice.CHUNK + 300
    lengths = np.r_[[-np.inf] * 4, rng.normal(size=8)]
    edges, inside = rng.normal(size=(2, size + 1)), rng.normal(size=(5, size))
    scores, marks = lattice.Scores(*edges, inside, lengths, 8.0), np.array([20, 26, 900])

    def slowly(start, end):
        cuts = [start + int(k * (end - start) / 5 + 0.4) for k in range(6)]
        frames = sum(row[a:b].sum() for row, (a, b) in zip(inside, pairwise(cuts), strict=True))
        own = edges[0, start] + edges[1, end] + lengths[end - start]
        return own + frames / np.sqrt(8 * (end - start))

    found = lattice.plausible_segments(scores, marks, 3)
    pairs = list(zip(found.starts.tolist(), found.ends.tolist(), strict=True))
    held = np.array([np.sum((a <= marks) & (marks < b)) for a, b in pairs[:4000]])
    assert held.max() == 1
    assert np.allclose(
        found.scores[:4000] - 3 * held, [slowly(*own) for own in pairs[:4000]], atol=1e-3
    )
    assert np.allclose(scores.of(found.starts, found.ends)[-500:], found.scores[-500:], atol=1e-3)
    across_chunks = [
        (a, a + n) for a in range(lattice.CHUNK - 20, lattice.CHUNK + 20) for n in range(4, 12)
    ]
    assert {own for own in across_chunks if slowly(*own) > 1} <= set(pairs)


@pytest.mark.parametrize("offset", [0, 150])
def test_chances_sum_over_every_labelling(offset):
    rng, gap_odds = np.random.default_rng(3), np.array([4.0, 0, 1.5])
    starts = np.sort(rng.integers(0, 16, 11))
    ends, scores = starts + rng.integers(1, 5, 11), rng.normal(size=11) + offset
    logs = {}
    for count in range(12):
        for chosen in combinations(range(11), count):
            gaps = [starts[after] - ends[before] for before, after in pairwise(chosen)]
            if min(gaps, default=0) >= 0:
                rhythm = sum(np.log1p(gap_odds[gap]) for gap in gaps if gap < 3)
                logs[chosen] = scores[list(chosen)].sum() + rhythm
    total = np.logaddexp.reduce(list(logs.values()))
    expected = [
        sum(np.exp(v - total) for key, v in logs.items() if own in key) for own in range(11)
    ]
    chances, own_total = lattice.Lattice(starts, ends, scores).chances(gap_odds)
    assert own_total == pytest.approx(total)
    assert np.allclose(chances, expected)


def test_support_sums_the_chances_of_the_segments_that_agree():
    rng = np.random.default_rng(4)
    starts = np.sort(rng.integers(0, 200, 150))
    ends, chances = starts + rng.choice([10, 20, 30], 150), rng.random(150)
    edges = np.column_stack((starts, ends))[::7].astype(float)
    for own, totals in zip(edges, lattice.support(edges, starts, ends, chances, 1), strict=True):
        overlaps = np.array([iou(own, each) for each in zip(starts, ends, strict=True)])
        off = np.abs(own[:, None] - [starts, ends])
        agree = [
            overlaps >= 0.25,
            overlaps >= 0.5,
            *(overlaps >= 0.25) & (off <= (ends - starts) / 10),
        ]
        assert totals[:4] == pytest.approx(np.array(agree) @ chances)
        beside = chances * (off.max(axis=0) <= 1)
        assert totals[4:] == pytest.approx(np.array([starts, ends]) @ beside / beside.sum())


def test_stretches_may_overlap_and_overhang():
    expected = [any(a <= t < b for a, b in ((-2, 2), (5, 8), (6, 7), (9, 30))) for t in range(11)]
    assert within(np.array([(-2, 2), (5, 8), (6, 7), (9, 30)]), 11).tolist() == expected
