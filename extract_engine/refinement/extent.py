"""Where the event starts and ends, when no example says so."""

import numpy as np

from ..arrays import Floats, Ints
from ..runtime import kernel
from .background import fit_rest, narrow_rest, rest_gains
from .model import Model, Track, even_out, fit_model
from .search import Search
from .tuning import P


def net_gains(search: Search, model: Model, instances: Track) -> tuple[Floats, Floats]:
    """For each state, its mean evidence beyond what rest would explain as well.

    Silence before a word is as alike from one instance to the next as the word is.
    """
    frames = search.frames
    return _net_gains(
        frames.values, frames.known, model.track.paths, model.gains, model.weights, model.scales,
        search.background.rest, instances.edges, P.ivm, P.floor, P.gi, P.oi,
    )


@kernel
def _net_gains(values, known, paths, gains, weights, scales, usual_rest, edges, ivm, floor, gi, oi):
    at = paths.ravel()
    resting = gi * np.maximum(rest_gains(values, known, at, weights, scales, usual_rest, ivm, floor), 0)
    outside = known[weights.argmax()] > 0
    for start, end in edges:
        outside[max(0, round(start)) : round(end)] = False
    between = np.flatnonzero(outside)
    between = between[:: 1 + len(between) // 192].copy()
    if len(between) >= 5:
        rest = narrow_rest(values, known, between, weights, fit_rest(values, between, ivm), 0.7, ivm, floor)
        resting = np.maximum(resting, oi * rest_gains(values, known, at, weights, scales, rest, ivm, floor))
    activity = np.zeros(len(at), np.float32)
    for feature, row in enumerate(values):
        weight = np.float32(0.5) * weights[feature] / scales[feature] ** 2
        for index, t in enumerate(at):
            activity[index] += weight * row[np.uint64(t)] ** 2
    count = len(paths)
    return (gains - resting.reshape(paths.shape)).sum(axis=0) / count, activity.reshape(paths.shape).sum(axis=0) / count


def choose_extent(search: Search, track: Track, instances: Track) -> Track:
    """Look half a length further each way, and keep the run of states with the most evidence."""
    frames = search.frames
    wide = even_out(track, round(P.ext * search.typical), frames.size)
    gains, activity = net_gains(search, fit_model(frames, search.background, wide), instances)
    trust = search.trusts_typical
    scores = _run_scores(
        gains + (P.act if trust else P.lact) * activity, wide.core.start, wide.core.stop, search.typical,
        P.cap, P.th if trust else P.lth, P.lp if trust else P.llp, P.onset, P.offset,
    )
    if search.hints.marks:
        scores += P.mw * _mark_fit(wide.paths, frames.to_frames(np.array(search.hints.marks) + 0.5), search.typical)
    # Instances may touch, but the event cannot be longer than the way from one to the next.
    shortest, longest = search.limits
    middles = np.sort(frames.to_samples(instances.edges).sum(axis=1)) / 2 / frames.step
    spacings = np.sort(middles[1:] - middles[:-1])
    longest = min(longest, spacings[int(P.gq * (len(spacings) - 1))] + 0.5)
    shortest = int(max(2, min(shortest, longest - 1, len(gains))))
    start, end = _best_run(scores, shortest, int(max(longest, shortest + 1)))
    return Track(wide.paths, float(start), float(end))


@kernel
def _run_scores(gains, first, last, typical, cap, th, lp, onset, offset):
    """Starts × ends: the worth of each run of states as the event."""
    states = len(gains)
    worth = np.minimum(gains / max(gains[first:last].mean(), 1e-3), cap) - th
    totals = np.concatenate((np.zeros(1), np.cumsum(worth)))
    reach = max(1, round(typical / 6))
    rises = np.zeros(states + 1)
    for place in range(reach, states + 1 - reach):
        rises[place] = (totals[place + reach] - 2 * totals[place] + totals[place - reach]) / reach
    oddness = lp * np.log(np.maximum(np.arange(states + 1), 1) / typical) ** 2
    scores = np.zeros((states + 1, states + 1))
    for start in range(states):
        for end in range(start + 1, states + 1):
            scores[start, end] = (totals[end] - totals[start]) / typical - oddness[end - start]
            scores[start, end] += onset * rises[start] - offset * rises[end]
    return scores


@kernel
def _best_run(scores: Floats, shortest: int, longest: int) -> tuple[int, int]:
    best = 0, shortest
    for start in range(len(scores)):
        for end in range(start + shortest, min(start + longest + 1, len(scores))):
            if scores[start, end] > scores[best]:
                best = start, end
    return best


@kernel
def _mark_fit(paths: Ints, marks: Floats, typical: float) -> Floats:
    """Starts × ends: the log likelihood of the marks, if they fall anywhere but near an edge."""
    count, states = paths.shape
    fits = np.zeros((states + 1, states + 1))
    for group in range(0, count, 64):
        product = np.ones_like(fits)  # one logarithm serves many instances
        for path in paths[group : group + 64]:
            own = marks[np.searchsorted(marks, path[0]) : np.searchsorted(marks, path[-1])]
            places = np.searchsorted(path + 0.5, own)
            for start in range(states):
                for end in range(start + 1, states + 1):
                    depth = 0.0
                    for place in places:
                        depth = max(depth, min(place - start, end - place))
                    product[start, end] *= min(depth / (0.12 * (end - start)), 1) * typical / (end - start) + 0.05
        fits += np.log(product)
    return fits / np.sqrt(count)
