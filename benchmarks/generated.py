"""Generated recordings of any size, with known instances."""

import numpy as np

from .suites import Case


def planted(
    samples: int, channels: int, length: int = 100, seed: int = 0, spacing: float = 5
) -> Case:
    """Noise on a slow drift, with one smooth event at varying speeds and strengths.

    `spacing` is the mean way from one instance to the next, in event lengths.
    """
    rng = np.random.default_rng(seed)
    values = np.empty((samples, channels), order="F")
    for channel in values.T:
        channel[:] = 0.25 * rng.standard_normal(samples)
        channel += (0.02 * rng.standard_normal(samples)).cumsum()
    cycles, phases = rng.uniform(1, 4, channels), rng.uniform(0, 2 * np.pi, channels)
    truth, start = [], length
    while start + 2 * length < samples:
        own = round(length * rng.uniform(0.85, 1.15))
        time = np.linspace(0, 1, own)[:, None]
        wave = np.sin(2 * np.pi * cycles * time + phases) * np.sin(np.pi * time) ** 0.3
        values[start : start + own] += rng.uniform(1.6, 2.4) * np.nan_to_num(wave)
        truth.append((start, start + own))
        start += round(length * rng.uniform(2, 2 * spacing - 2))
    return Case(values, truth, ["event"] * len(truth))
