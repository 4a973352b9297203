"""The methods that the benchmarks compare, each as a function from values and hints to regions."""

from functools import partial
from typing import Any

import numpy as np

from extract_engine import Region, extract
from extract_engine.core.arrays import Floats, Interval
from extract_engine.evaluation import baselines

from .suites import Method

MOST_MATCHES = 100  # STUMPY stops at 10 unless told
NAMES = ("auto", "paper", "dist", "mdl", "stumpy")


def method_named(name: str, random_state: int = 0) -> Method:
    if name in ("auto", "paper"):
        return lambda values, **hints: (
            extract(values, method=name, random_state=random_state, **hints).regions
        )
    return _stumpy if name == "stumpy" else partial(_baseline, getattr(baselines, name))


def settings_of(name: str) -> tuple[str, ...] | None:
    """The settings that a method can use, or None for all."""
    return {"dist": ("length",), "mdl": ("length",), "stumpy": ("length", "one-example")}.get(name)


def _baseline(find: Any, values: Floats, length: Interval) -> list[Region]:
    return [Region(*interval) for interval in find(values, length)]


def matrix_profile(values: Floats, window: int) -> Any:
    import stumpy

    if values.shape[1] == 1:
        return stumpy.stump(values[:, 0], window)
    return stumpy.mstump(np.ascontiguousarray(values.T), window)


def _stumpy(
    values: Floats, length: Interval | None = None, examples: list[Interval] | None = None
) -> list[Region]:
    """The first motif, or the matches of the example, at STUMPY's own distance threshold."""
    import stumpy

    values = np.asarray(values[:, values.std(axis=0) > 0], float)
    rows = np.ascontiguousarray(values.T)
    if examples:
        start, end = examples[0]
        window, starts = end - start, stumpy.match(rows[:, start:end], rows)[:, 1]
    else:
        assert length is not None
        window = round(np.sqrt(length[0] * length[1]))
        profile = matrix_profile(values, window)
        if len(rows) == 1:
            starts = stumpy.motifs(rows[0], profile[:, 0], max_matches=MOST_MATCHES)[1].ravel()
        else:
            starts = stumpy.mmotifs(rows, *profile, max_matches=MOST_MATCHES)[1].ravel()
    return sorted(Region(int(start), int(start) + window) for start in starts if start >= 0)
