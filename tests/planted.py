"""Generated recordings with known instances."""

import numpy as np

from extract_engine.evaluation.metrics import tally


def wave(length, channels=2, cycles=2.0):
    time = np.linspace(0, 1, length)[:, None]
    turns = (cycles + np.arange(channels)) * time**1.3
    return 2 * np.sin(2 * np.pi * turns) * np.minimum(1, 8 * np.minimum(time, 1 - time) + 0.3)


def plant(events, *, gaps=(60, 160), noise=0.1, seed=0):
    """The events in turn, with noise between and over them. Returns the values and the truth."""
    rng = np.random.default_rng(seed)
    parts, truth, size = [], [], 0
    for event in [*events, events[0][:0]]:
        gap = int(rng.integers(gaps[0], gaps[1] + 1))
        parts += [np.zeros((gap, event.shape[1])), event]
        truth.append((size + gap, size + gap + len(event)))
        size += gap + len(event)
    values = np.concatenate(parts)
    return values + noise * rng.standard_normal(values.shape), truth[:-1]


def waves(lengths=(80, 72, 90, 84, 76, 88), channels=2, **options):
    return plant([wave(length, channels) for length in lengths], **options)


def intervals(found):
    return [(region.start, region.end) for region in getattr(found, "regions", found)]


def f1(found, truth, overlap=0.75):
    return tally(intervals(found), truth, overlap).f1


def worst_edge(found, truth):
    assert len(intervals(found)) == len(truth)
    return np.abs(np.array(intervals(found)) - truth).max()
