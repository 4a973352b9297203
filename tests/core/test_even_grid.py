"""Uneven sampling and pauses."""

import numpy as np
import pytest

from extract_engine import extract, read_recording
from extract_engine.proposing.finder import Finder
from tests.planted import f1, intervals, waves


def with_times(tmp_path, seconds, values):
    path = tmp_path / "timed.csv"
    np.savetxt(
        path, np.column_stack((seconds, values)), "%.4f", ",", header="time,x,y", comments=""
    )
    return read_recording(path)


@pytest.fixture
def uneven(tmp_path):
    """The last third is sampled four times more slowly."""
    values, truth = waves([160] * 6, gaps=(150, 250))
    samples = np.arange(len(values))
    kept = np.flatnonzero((samples < truth[4][0] - 50) | (samples % 4 == 0))
    truth = [tuple(pair) for pair in np.searchsorted(kept, truth).tolist()]
    return with_times(tmp_path, kept / 100, values[kept]), truth


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_uneven_sampling_does_not_distort_the_search(uneven, method):
    recording, truth = uneven
    result = extract(recording, examples=truth[-1:], method=method)
    assert truth[-1] in intervals(result)
    assert f1(result, truth) == 1


def test_the_explanation_lies_on_the_recordings_own_samples(uneven):
    recording, truth = uneven
    explanation = Finder(recording).explain(truth)
    match = np.repeat(explanation.match, explanation.match_step)
    assert len(explanation.match) == len(explanation.rows[0].values)
    assert 0 <= len(match) - len(recording.values) < explanation.match_step
    assert all(match[start:end].max() > 0.6 for start, end in truth)


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_no_instance_spans_a_long_pause(tmp_path, method):
    values, truth = waves()
    pause = truth[2][0] + 45
    samples = np.arange(len(values))
    recording = with_times(tmp_path, samples / 100 + 600 * (samples >= pause), values)
    found = intervals(extract(recording, length=(58, 110), method=method))
    assert len(found) >= 5
    assert not any(start < pause < end for start, end in found)
