"""How long instances tend to be, and how far apart. Both are in frames."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats, spread_evenly
from ..core.hints import covered
from .targets import Targets

MOST_SEEN = 256  # instances of a recording
BORROWED_WORTH = 4  # all that other recordings teach weighs as so many instances of this one
# In logs: the spread of lengths before any is seen, and of the lengths that are unlike those seen.
FIRST_SPREAD, ODD_SPREAD, ODD_WORTH = 0.2, 0.35, 2
LEAST_REACH, MOST_REACH = 1, 2  # in logs, from the typical length to the longest that is tried
GAP_SLACK = 0.12, 0.03  # of the gap and of the length: how far a gap strays from one that was seen
RANDOM_GAPS = 4, 0.2  # the worth of "any gap": in all, and for each gap that was seen
LONGEST_RHYTHM = 10  # event lengths


def seen_lengths(taught: Sequence[Targets]) -> tuple[Floats, Floats]:
    """The logs of the lengths, and the weight of each."""
    step = taught[0].measures.step
    edges = [spread_evenly(np.reshape(each.instances, (-1, 2)), MOST_SEEN) for each in taught]
    logs = np.log(np.maximum(np.diff(np.concatenate(edges))[:, 0] / step, 1))
    return logs, _weights(len(edges[0]), len(logs))


def length_scores(taught: Sequence[Targets]) -> Floats:
    """For each length from 0, its log density. It is minus infinity where none is to be tried."""
    logs, weights = seen_lengths(taught)
    count, mean = weights.sum(), np.average(logs, weights=weights)
    spread = np.sqrt((weights @ (logs - mean) ** 2 + FIRST_SPREAD**2) / (count + 1))
    shortest = np.exp(min(logs.min() - ODD_SPREAD, mean - LEAST_REACH))
    longest = np.exp(np.clip(logs.max() + ODD_SPREAD, mean + LEAST_REACH, mean + MOST_REACH))
    lengths = np.arange(1, int(longest) + 2)
    tried = np.log(lengths)
    # Scott's rule, but no finer than a hand or a frame can place an edge.
    width = np.sqrt((0.7 * spread * count**-0.2) ** 2 + 0.04**2 + 0.25 / np.exp(2 * mean))
    seen = _bell(tried[:, None] - logs, width) @ weights
    odd = ODD_WORTH * _bell(tried - mean, np.hypot(spread, ODD_SPREAD))
    scores = np.log((seen + odd) / (count + ODD_WORTH) + 1e-4) - (tried - mean)
    return np.concatenate(([-np.inf], np.where(lengths >= int(shortest), scores, -np.inf)))


def gap_odds(taught: Sequence[Targets], length: float) -> Floats:
    """For each gap from 0, how much likelier it is than if instances came at random, less 1."""
    own, *lent = (spread_evenly(_gaps(targets), MOST_SEEN) for targets in taught)
    gaps = np.concatenate([own, *lent])
    if not len(gaps):
        return np.zeros(1)
    weights = _weights(len(own), len(gaps))
    tried = np.arange(int(min(1.5 * gaps.max() + length, LONGEST_RHYTHM * length)) + 1)
    widths = np.maximum(GAP_SLACK[0] * gaps + GAP_SLACK[1] * length, 0.5)
    bells = _bell(tried[:, None] - gaps, widths)
    density = (bells / np.maximum(bells.sum(axis=0), 1)) @ weights
    spacing = np.average(gaps, weights=weights) + length
    return np.asarray(density * spacing / (RANDOM_GAPS[0] + RANDOM_GAPS[1] * weights.sum()))


def _gaps(targets: Targets) -> Floats:
    """Between neighbours that are known to have no instance between them."""
    edges = np.reshape(targets.instances, (-1, 2))
    ends, starts = edges[:-1, 1], np.maximum(edges[1:, 0], edges[:-1, 1])
    known = covered(targets.background, ends, starts) >= starts - ends
    return np.asarray((starts - ends)[known] / targets.measures.step)


def _weights(own: int, count: int) -> Floats:
    weights = np.full(count, min(1, BORROWED_WORTH / max(1, count - own)), float)
    weights[:own] = 1
    return weights


def _bell(offsets: Floats, width: Floats | float) -> Floats:
    return np.asarray(np.exp(-0.5 * (offsets / width) ** 2) / width)
