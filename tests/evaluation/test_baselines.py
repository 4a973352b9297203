from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import entropy, zscore

from extract_engine.evaluation.baselines import Subsequences, bits_saved, dist, mdl
from extract_engine.evaluation.metrics import tally


def slow_distance(values, first, second, length):
    one, other = (zscore(values[start : start + length]) for start in (first, second))
    return np.sqrt(((one - other) ** 2).sum() / length)


def slow_bits(window):
    return sum(len(row) * entropy(list(Counter(row).values()), base=2) for row in window)


@pytest.mark.parametrize("channels", [1, 3])
def test_the_pair_and_distances_agree_with_trying_everything(channels):
    values = np.random.default_rng(channels).normal(size=(50, channels)).cumsum(axis=0)
    starts = range(50 - 9 + 1)
    pairs = (pair for pair in combinations(starts, 2) if pair[1] - pair[0] >= 9)
    pair = min(pairs, key=lambda own: slow_distance(values, *own, 9))
    search = Subsequences(values, 9)
    assert tuple(search.pair) == pair
    distances = [min(slow_distance(values, start, own, 9) for own in pair) for start in starts]
    assert_allclose(search.distances_to_pair(), distances, atol=1e-6)


def test_saved_bits_agree_with_counting():
    windows = np.random.default_rng(0).integers(0, 64, (4, 2, 30))
    savings = []
    for count in range(1, 5):
        centre = np.rint(windows[:count].mean(axis=0))
        each = (slow_bits(window) - slow_bits(window - centre) for window in windows[:count])
        savings.append(sum(each) - slow_bits(centre))
    assert_allclose(bits_saved(windows), savings)


@pytest.mark.parametrize("baseline", [dist, mdl])
def test_planted_instances_are_found_despite_a_gap_and_a_flat_channel(baseline):
    rng = np.random.default_rng(0)
    values = np.column_stack([rng.normal(0, 0.05, 1200), np.ones(1200)])
    truth = [(start, start + 60) for start in (100, 330, 520, 790, 1010)]
    shape = np.sin(np.linspace(1, 6, 60) ** 2) * np.hanning(60) ** 0.25
    for start, end in truth:
        values[start:end, 0] += shape
    values[200:300] = np.nan
    assert tally(baseline(values, (50, 70)), truth, 0.5).f1 == 1
    assert baseline(values[:80], (50, 70)) == []
