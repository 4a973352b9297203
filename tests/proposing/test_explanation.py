"""What the search says of a set of instances."""

import numpy as np

from extract_engine import extract
from extract_engine.core.inputs import as_recording
from extract_engine.proposing.finder import Finder
from tests.planted import f1, waves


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
