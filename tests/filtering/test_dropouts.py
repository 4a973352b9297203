import numpy as np

from extract_engine import Recording
from extract_engine.filtering.dropouts import Dropout, find_dropouts


def noise(channels):
    return np.random.default_rng(0).normal(size=(3000, channels))


def found_in(values):
    names = list("abcd")[: values.shape[1]]
    return find_dropouts(Recording(values, names), range(len(names)))


def test_flat_clipped_and_missing_stretches_are_found_to_the_sample():
    values = noise(2)
    values[100:400] = 0.25
    values[1000:1015, 1], values[1018:1030, 1] = 8, -8
    values[2000:2100, 0] = np.nan
    assert found_in(values) == [
        Dropout(100, 400, "flat", ("a", "b")),
        Dropout(1000, 1030, "clipped", ("b",)),
        Dropout(2000, 2100, "missing", ("a",)),
    ]


def test_a_channel_at_rest_a_constant_one_and_a_slow_one_have_none():
    values, samples = noise(4), np.arange(3000)
    values[samples % 500 > 100, 0] = 0
    values[:, 1] = 3
    values[samples % 50 > 0, 2] = np.nan
    values[:, 3] = values[samples // 40, 3]
    assert found_in(values) == []
