"""What the search says of a set of instances."""

import re
from dataclasses import replace

import numpy as np
import pytest

from extract_engine import extract
from extract_engine.core.inputs import as_recording
from extract_engine.proposing.finder import Finder
from tests.planted import f1, plant, waves


def test_irrelevant_channels_get_little_of_the_evidence():
    values, truth = waves(channels=1)
    walks = np.random.default_rng(1).standard_normal((len(values), 8)).cumsum(axis=0)
    values = np.hstack((walks, values))
    assert f1(extract(values), truth) == 1
    assert Finder(as_recording(values)).explain(truth).channel_shares[-1] > 0.8


def test_the_match_score_peaks_in_the_middle_of_each_instance():
    values, truth = waves()
    explanation = Finder(as_recording(values)).explain(truth)
    match = np.repeat(explanation.match, explanation.match_step)
    assert min(match[(start + end) // 2] for start, end in truth) > 0.6
    assert max(match[start] for start, _ in truth) < 0.4


def bursts(rate):
    """Waves of 0.13 cycles a sample at any phase, in the noise of the second channel."""
    rng, time = np.random.default_rng(0), np.arange(100)
    events = [np.sin(2 * np.pi * (0.13 * time + rng.random())) * np.hanning(100) for _ in range(12)]
    values, truth = plant([np.outer(own, [0, 3]) for own in events], gaps=(200, 400), noise=1)
    return replace(as_recording(values), channels=["Fz", "C3"], rate=rate), truth


@pytest.mark.parametrize(
    ("rate", "words", "held"),
    [(100, "Hz energy", 13), (None, "sample waves", 1 / 0.13), (1 / 60, "min waves", 1 / 0.13)],
)
def test_a_burst_is_named_by_its_band_and_channel(rate, words, held):
    recording, truth = bursts(rate)
    rows = Finder(recording).explain(truth).rows
    low, high = re.fullmatch(rf"([\d.]+)–([\d.]+) {words} in C3", rows[0].name).groups()
    assert float(low) < held < float(high)
    assert [row.share for row in rows] == sorted((row.share for row in rows), reverse=True)


def test_the_classifier_counts_for_a_clear_shape_only_once_it_is_taught():
    values, truth = waves()
    finder = Finder(as_recording(values))
    alone, taught = (finder.explain(truth, basis=basis).rows for basis in ("auto", "taught"))
    assert {row.name.split()[0] for row in alone} <= {"level", "slope", "roughness"}
    assert {row.name for row in taught} - {row.name for row in alone}


def test_the_papers_rows_have_shapes():
    values, truth = waves()
    rows = Finder(as_recording(values)).explain(truth, basis="paper").rows
    assert len(rows) > 1
    assert all(np.ptp(row.shape) > 0 for row in rows)
