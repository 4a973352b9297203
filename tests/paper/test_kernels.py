"""Each fast step of the paper's method against a slow, obvious one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from extract_engine.core.peaks import ranked_peaks
from extract_engine.paper import search
from extract_engine.paper.bounds import event_bounds, maximum_subarray
from extract_engine.paper.features import FULL, blur, own_features
from extract_engine.paper.scoring import feature_weights, prefix_scores
from extract_engine.paper.seeds import best_anchors, seeds_around
from extract_engine.paper.shapes import match_shapes, shape_lengths
from extract_engine.paper.structure import random_walks, structure_scores


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def features(rng):
    return own_features((rng.random((300, 9)) < 0.04).astype(np.float32), step=1, shortest=8)


def centred(stretch):
    return stretch - stretch.mean()


def test_structure_is_the_distance_to_the_nearest_walk(rng):
    channel, walks = rng.standard_normal(80).cumsum().astype(np.float32), random_walks(8, rng)
    missing = np.arange(80) == 40
    scaled = walks * np.sqrt(np.mean(np.diff(channel) ** 2))
    expected = [
        0 if t <= 40 < t + 8 else ((centred(channel[t : t + 8]) - scaled) ** 2).mean(axis=1).min()
        for t in range(73)
    ]
    assert structure_scores(channel, missing, walks) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("length", [5, 8, 19])
def test_a_shape_matches_where_its_mean_free_distance_is_small(rng, length):
    channel = (np.sin(np.arange(2500) / 3) + 0.2 * rng.standard_normal(2500)).astype(np.float32)
    shapes = np.array([centred(channel[t : t + length]) for t in (3, 500, 1020)])
    stretches = np.array([centred(channel[t : t + length]) for t in range(2501 - length)])
    ratios = np.array([((stretches - s) ** 2).sum(axis=1) / (s**2).sum() for s in shapes])
    matches = match_shapes(channel, np.zeros(2500, bool), shapes, 0.25)
    clear = np.abs(ratios - 0.25) > 1e-3
    assert np.array_equal(matches[clear], (ratios < 0.25)[clear])
    assert 0 < matches.mean() < 0.5


def test_shape_lengths_are_powers_of_two():
    assert shape_lengths(100) == [8, 16, 32, 64]
    assert shape_lengths(6) == [6]


def test_blur_spreads_a_feature_and_keeps_its_peak():
    present = np.zeros((1, 41), np.uint8)
    present[0, 20] = FULL
    assert blur(present, 8)[0, 16:25] == pytest.approx(FULL * np.hamming(9), abs=1)


def test_similarities_are_dot_products_of_windows(features, monkeypatch):
    monkeypatch.setattr(search, "CHUNK", 64)
    present, blurred = features.present.astype(float), features.blurred.astype(float)
    expected = [
        [(blurred[seed : seed + 20] * present[t : t + 20]).sum() for t in range(281)]
        for seed in (30, 34, 51)
    ]
    assert np.allclose(search.similarities(features, [30, 34, 51], 20), expected, rtol=1e-4)


def test_prefix_scores_follow_algorithm_3(features):
    starts, width, expected = np.array([10, 200, 90, 140, 250]), 20, []
    for count in range(1, 6):
        columns = starts[:count, None] + np.arange(width)
        weights = feature_weights(features, columns)
        event = (weights * features.present[columns].sum(axis=0)).sum() / FULL
        noise = weights.sum() * features.row_means.mean()
        rival = (
            (weights * features.present[starts[count] :][:width]).sum() / FULL if count < 5 else 0
        )
        expected.append(event - count * max(noise, rival))
    assert prefix_scores(features, starts, width) == pytest.approx(expected, rel=1e-3, abs=1e-2)


def test_peaks_are_ranked_and_spaced():
    values = np.array([0, 3, 0, 5, 0, 0, 0, 4, 4, 0, -1, -2, 1.0])
    assert ranked_peaks(values, 3).tolist() == [3, 7, 12]


def test_seeds_surround_the_best_anchors():
    scores = np.array([0, 9, 8, 0, 0, 7, 0, 10.0])
    assert best_anchors(scores, np.arange(8) < 7, spacing=3) == [1, 5]
    assert seeds_around(200, 100, last_start=250) == list(range(100, 251, 10))


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=20))
def test_maximum_subarray_is_the_best_of_all_runs(scores):
    start, end = maximum_subarray(np.array(scores, float))
    runs = [sum(scores[a:b]) for b in range(len(scores) + 1) for a in range(b)]
    assert sum(scores[start:end]) == max(runs)


@pytest.mark.parametrize(
    ("length", "bounds"), [((2, 20), (5, 11)), ((2, 4), (6, 10)), ((10, 20), (3, 13))]
)
def test_bounds_are_held_within_the_length(length, bounds):
    weights = np.zeros((20, 3), np.float32)
    weights[5:11] = 1
    assert event_bounds(weights, 0.1, 3, length) == bounds
