"""How well instances explain the marks, each of which lies anywhere within its own."""

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.kernels import kernel

STRAY_MARK = 0.1  # the share of marks that may lie in no instance
MARK_SPREAD = 0.23  # of the length: how far a mark, or a span's middle, lies from the instance's
MARK_MARGIN = 0.12  # people seldom mark within this share of an edge


def mark_likelihood(edges: Floats, marks: Ints, samples: int) -> float:
    """The mean log of how much likelier a mark is if each instance has one, than anywhere."""
    if not len(edges):
        return float(np.log(STRAY_MARK))
    starts, ends = edges[edges[:, 0].argsort()].T
    owners = np.maximum(np.searchsorted(starts, marks, side="right") - 1, 0)
    held = (marks >= starts[owners]) & (marks < ends[owners])
    sharing = np.maximum(np.bincount(owners[held], minlength=len(starts)), 1)
    density = held * samples / (len(starts) * np.maximum(ends - starts, 1) * sharing)[owners]
    return float(np.log(STRAY_MARK + (1 - STRAY_MARK) * density).mean())


def mark_fit(paths: Ints, marks: Floats, typical: float) -> Floats:
    """Starts × ends: the log likelihood of the marks, if they fall anywhere but near an edge."""
    likelihood = np.ones((paths.shape[1] + 1, paths.shape[1] + 1))
    held = np.searchsorted(marks, paths[:, [0, -1]])
    places = [
        np.searchsorted(path + 0.5, marks[a:b]) for path, (a, b) in zip(paths, held, strict=True)
    ]
    # Marks that all fall on one landmark, such as a peak, say nothing of the length.
    offsets = [np.abs(own - paths.shape[1] / 2) for own in places]
    central = [own[off.argmin()] for own, off in zip(places, offsets, strict=True) if len(own)]
    is_spread = len(central) > 1 and np.std(central) > MARK_MARGIN * typical
    for own in places:
        _weigh_marks(likelihood, own, typical, bool(is_spread))
    # The root: marks say more as they grow in number, but must not drown the signal's evidence.
    return np.asarray(np.log(likelihood) / np.sqrt(min(len(paths), len(marks))))


@kernel
def _weigh_marks(likelihood: Floats, places: Ints, typical: float, is_spread: bool) -> None:
    for start in range(len(likelihood)):
        for end in range(start + 1, len(likelihood)):
            depth = 0
            for place in places:
                depth = max(depth, min(place - start, end - place))
            inside = min(depth / (MARK_MARGIN * (end - start)), 1)
            likelihood[start, end] *= (
                inside * (typical / (end - start) if is_spread else 1) + STRAY_MARK
            )
