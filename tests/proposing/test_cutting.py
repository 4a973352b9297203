"""With no example, an event is cut and chosen as an annotator would."""

import numpy as np
import pytest

from extract_engine import extract
from tests.planted import f1, plant, small_steps, wave


@pytest.mark.parametrize("hints", [{}, {"length": (105, 200)}], ids=["no hint", "length"])
def test_held_repetitions_run_from_rest_to_rest(hints):
    """Lowering and the next raising lie closer together than raising and lowering do."""
    level = np.interp(np.arange(150), [0, 25, 125, 150], [0, 1, 1, 0])
    repetition = np.column_stack((level, np.abs(np.gradient(level)) * 20))
    values, truth = plant([repetition] * 10, gaps=(18, 24), noise=0.03)
    pause = 0.03 * np.random.default_rng(1).standard_normal((400, 2))
    sets = np.vstack((values, pause, values))
    truth += [
        (start + len(sets) - len(values), end + len(sets) - len(values)) for start, end in truth
    ]
    assert f1(extract(sets, **hints), truth) == 1


def test_two_like_parts_in_a_steady_rhythm_are_one_event():
    rng = np.random.default_rng(0)
    pairs = [
        np.vstack((wave(30), np.zeros((rng.integers(50, 70), 2)), wave(30))) for _ in range(12)
    ]
    values, truth = plant(pairs, gaps=(220, 300))
    assert f1(extract(values), truth) == 1


@pytest.mark.parametrize("hints", [{}, {"length": (28, 54)}], ids=["no hint", "length"])
def test_a_common_small_step_is_found_among_rare_large_ones(hints):
    values, truth = small_steps(24, others=6)
    assert f1(extract(values, **hints), truth, 0.5) > 0.75


def test_look_alikes_between_the_marks_are_background():
    events = [wave(80), wave(80) * [1, 0.6], wave(80)] * 8
    values, truth = plant(events)
    marked = [own for index, own in enumerate(truth) if index % 3 != 1]
    assert f1(extract(values, marks=[start + 40 for start, _ in marked]), marked, 0.5) == 1


def test_true_instances_between_the_marks_are_still_found():
    values, truth = plant([wave(80)] * 24, noise=0.5)
    assert f1(extract(values, marks=[start + 40 for start, _ in truth[::2]]), truth, 0.5) == 1
