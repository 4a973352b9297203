"""A discovered event may repeat well, and yet be cut as no annotator would cut it."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..core.arrays import Floats, median
from ..core.candidates import nearest_overlaps
from ..core.hints import MANY_MARKS, MarkPlace
from .choice import Choice
from .frames import LEVELS, MARGIN
from .marks import beyond_chance, shift_to_marks
from .merit import movement

CLEARLY = 2  # as a ratio
FEWEST = 4  # pairs, or cycles that follow one another
SLACK = 0.05  # as a share: steps or distances that differ by less are alike
# Instances that keep a steady beat and fill this much of it are cycles, such as strides, and touch.
# Heartbeats, which have a true rest between them, fill about two thirds. A length or weak labels
# that the annotator gave are overruled only slightly.
CYCLE_FILL, GIVEN_FILL = 0.75, 0.88
# Few people end a cycle with its strongest movement. If it lies past the first of these shares of
# the length, it is brought to the second.
LATE, EARLY = 0.72, 0.33


def joined_pairs(choice: Choice) -> Floats | None:
    """Instances whose spacing is short and long in turn are the two parts of one event."""
    edges = np.sort(choice.edges, axis=0)
    steps = np.log(np.maximum(np.diff(edges.mean(axis=1)), 1))
    if len(steps) < 2 * FEWEST:
        return None
    to_next, to_second = (np.median(np.abs(steps[lag:] - steps[:-lag])) for lag in (1, 2))
    if to_next < CLEARLY * (to_second + SLACK):
        return None
    firsts = 1 + np.flatnonzero(steps[1:-1] < np.minimum(steps[:-2], steps[2:]))
    return np.column_stack((edges[firsts, 0], edges[firsts + 1, 1]))


def cut_at_rest(choice: Choice) -> Floats | None:
    """A cycle leaves the state in which the recording pauses, and comes back to it.

    If that state lies within the instances and not between them, each straddles two cycles.
    """
    frames, track = choice.search.frames, choice.instances
    paths = track.paths[track.paths[:, 0].argsort()][:, track.core]
    steps = np.diff(paths.mean(axis=1))
    if len(steps) < FEWEST:
        return None
    period = max(2, round(np.median(steps)))
    follows = np.flatnonzero(steps < 1.3 * period)
    if len(follows) < FEWEST or period > 2.5 * paths.shape[1]:
        return None
    levels = frames.values[LEVELS, MARGIN:-MARGIN] * np.sqrt(choice.model.weights[LEVELS, None])
    inner = (paths - MARGIN).clip(0, levels.shape[1] - 1)
    pause = 2 * period  # one skipped beat is none
    means = uniform_filter1d(levels, pause, axis=1)
    variances = uniform_filter1d((levels**2).sum(axis=0), pause) - (means**2).sum(axis=0)
    paused = variances * CLEARLY**2 < np.median(variances[inner])
    paused[:period] = paused[-period:] = False
    if not paused.any():
        return None

    states = paths.shape[1]
    between = np.linspace(inner[follows, -1], inner[follows + 1, 0], states, dtype=np.int64).T
    places = np.column_stack((inner[follows], between))
    rest = np.median(means[:, paused], axis=1)
    distances = ((levels[:, places] - rest[:, None, None]) ** 2).sum(axis=0).mean(axis=0)
    nearest = distances.min()
    if nearest * CLEARLY >= distances[states:].min():
        return None
    resting = np.flatnonzero(distances[:states] <= nearest + SLACK * (distances.max() - nearest))
    cuts = paths[follows, resting[-1]], paths[follows + 1, resting[0]]
    return frames.to_samples(np.column_stack(cuts) + 0.5)


def cut_by_convention(choice: Choice, edges: Floats, place: MarkPlace) -> float:
    """No signal tells where a cycle begins, so move `edges` as labels or habit say. How far?"""
    hints, found = choice.search.hints, edges[: choice.count]
    shifts: Floats = np.zeros(2)
    if hints.one_a_span:
        shifts = _shifts_to_spans(found, np.array(hints.spans))
    elif place != "peak":
        shifts += shift_to_marks(found, np.array(hints.marks), place)
    elif _period(found, 1 / 2):
        moving = movement(choice)[choice.model.track.core]
        centre = np.average((np.arange(len(moving)) + 0.5) / len(moving), weights=moving**3)
        shifts += (centre - EARLY) * (centre > LATE)
    edges += shifts * np.diff(edges)
    is_given = choice.search.trusts_typical or place != "peak"
    if period := _period(found, GIVEN_FILL if is_given else CYCLE_FILL):
        order = found[:, 0].argsort()
        beats = np.diff(found[order, 0])
        lengths = np.append(np.where(beats < 1.2 * period, beats, period), period)
        found[order, 1] = np.maximum(found[order, 1], found[order, 0] + lengths)
    return float(np.abs(shifts).max())


def _period(edges: Floats, fill: float) -> float:
    """0 unless the instances keep a steady beat, and `fill` so much of it."""
    if len(edges) < FEWEST + 2:
        return 0
    beats = np.diff(np.sort(edges[:, 0]))
    period = median(beats)
    steady = median(np.abs(beats - period)) < 0.8 * SLACK * period
    return period if steady and median(np.diff(edges)) > fill * period else 0


def _shifts_to_spans(edges: Floats, spans: Floats) -> Floats:
    """Slack ranges down to nearly nothing, so an edge lies just inside the tightest spans."""
    nearest = edges[nearest_overlaps(spans, edges)[0]]
    offsets = (spans - nearest) / np.maximum(np.diff(nearest), 1)
    slacks = offsets[np.abs(offsets.mean(axis=1)) < 0.75] * [-1, 1]
    if (count := len(slacks)) < MANY_MARKS:
        return np.zeros(2)
    tightest = np.sort(slacks, axis=0)[:2].mean(axis=0)
    reach = 2 * (slacks.mean(axis=0) - tightest) * (count + 1) / (count - 2)
    shifts, errors = reach * (1.5 / (count + 1) + 0.09) - tightest, 1.2 * reach / count + 0.02
    # The less the slack varies, the likelier it is a margin that was left on purpose.
    inwards = np.maximum([*map(beyond_chance, shifts, errors)], -reach / 4)
    # A few instances that were matched badly look like very tight spans.
    room = max(0, 1 - median(np.diff(spans)) / 2 / median(np.diff(nearest)))
    return np.asarray(((inwards - max(0, inwards.sum() - room) / 2) * [1, -1]).clip(-0.4, 0.4))
