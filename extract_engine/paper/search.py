"""Algorithm 2: find the windows that resemble each seed, and keep the best-scoring set."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Floats, Interval, Ints
from ..core.kernels import kernel
from ..core.peaks import ranked_peaks
from ..core.progress import Progress, no_progress
from ..core.threads import map_in_order
from .features import FeatureMatrix
from .scoring import prefix_scores

CHUNK = 2048  # columns turned into floats at once


@dataclass(frozen=True, eq=False)
class Search:
    """The limits of a search, in columns of the feature matrix."""

    width: int  # of a window
    spacing: int  # the least distance between two instances' starts
    allowed: Bools  # for each window start, whether it may hold an instance
    count: Interval  # the fewest and most instances
    marks: Ints  # columns that lie in instances


@dataclass(frozen=True, eq=False)
class Found:
    score: float
    seed: int
    starts: Ints  # of the windows, most like the seed first


def best_windows(
    features: FeatureMatrix, seeds: list[int], search: Search, progress: Progress = no_progress
) -> Found | None:
    """The best set of windows for any of these seeds, which must be sorted and near each other."""

    def try_seed(task: tuple[int, Floats]) -> Found | None:
        seed, similarity = task
        candidates = ranked_peaks(np.where(search.allowed, similarity, 0), search.spacing)
        candidates, marked = _marked_first(candidates, search)
        if len(candidates) < 2:
            return None
        most = min(len(candidates), max(2, marked, search.count[1]))
        fewest = min(most, max(2, marked, search.count[0]))
        scores = prefix_scores(features, candidates[: most + 1], search.width)[:most]
        count = fewest + int(scores[fewest - 1 :].argmax())
        return Found(float(scores[count - 1]), seed, candidates[:count])

    tasks = zip(seeds, similarities(features, seeds, search.width), strict=True)
    sets = map_in_order(try_seed, tasks, size=features.present.size // 50, progress=progress)
    return max(filter(None, sets), key=lambda found: found.score, default=None)


def similarities(features: FeatureMatrix, seeds: list[int], width: int) -> Floats:
    """Seeds × window starts: each blurred seed's dot product with each unblurred window.

    Shifted seeds share most of their columns, so one matrix product serves them all.
    """
    columns = len(features.present)
    stretch = features.blurred[seeds[0] : seeds[-1] + width].astype(np.float32)
    offsets = np.array(seeds) - seeds[0]
    totals = np.empty((len(seeds), columns - width + 1), np.float32)
    for first in range(0, totals.shape[1], CHUNK):
        chunk = features.present[first : first + CHUNK + width - 1].astype(np.float32)
        totals[:, first : first + CHUNK] = _diagonal_sums(stretch @ chunk.T, offsets, width)
    return totals


@kernel
def _diagonal_sums(products: Floats, offsets: Ints, width: int) -> Floats:
    sums = np.zeros((len(offsets), products.shape[1] - width + 1), np.float32)
    for seed, offset in enumerate(offsets):
        total = sums[seed]
        for column in range(width):
            part = products[offset + column, column:]
            for t in range(len(total)):
                total[t] += part[t]
    return sums


def _marked_first(candidates: Ints, search: Search) -> tuple[Ints, int]:
    """Move the best window that holds each mark to the front, and count those windows."""
    marked = np.zeros(len(candidates), bool)
    for mark in search.marks:
        holding = np.flatnonzero((candidates <= mark) & (mark < candidates + search.width))
        marked[holding[~marked[holding]][:1]] = True
    return np.concatenate((candidates[marked], candidates[~marked])), int(marked.sum())
