"""How well instances explain the marks, by where in its instance a mark is taken to lie."""

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.candidates import nearest_overlaps
from ..core.hints import MANY_MARKS, MarkPlace
from ..core.kernels import kernel
from .choice import Choice
from .model import MOST_LEARNED

STRAY_MARK = 0.1  # the share of marks that may lie in no instance
MARK_MARGIN = 0.12  # people seldom mark within this share of an edge
# The weights in an event's merit: for each mark, of the log of the share that lie in an instance of
# their own; of their log likelihood; and of how far the instances lie from where the marks say.
MARK_HELD, MARKS_LIKELY, OFF_PLACE = 0.25, 0.4, 6


def mark_likelihood(edges: Floats, marks: Ints, samples: int, place: float) -> float:
    """The mean log of how much likelier a mark is if each instance has one, than anywhere."""
    reach = min(0.5, min(place, 1 - place) + MARK_MARGIN / 2)  # near an edge, there is less room
    edges = edges[edges[:, 0].argsort()]
    starts, ends = (edges[:, :1] + np.diff(edges) * [place - reach, place + reach]).T
    owners = np.maximum(np.searchsorted(starts, marks, side="right") - 1, 0)
    held = (marks >= starts[owners]) & (marks < ends[owners])
    sharing = np.maximum(np.bincount(owners[held], minlength=len(starts)), 1)
    density = held * samples / (len(starts) * np.maximum(ends - starts, 1) * sharing)[owners]
    return float(np.log(STRAY_MARK + (1 - STRAY_MARK) * density).mean())


def shift_to_marks(edges: Floats, marks: Ints, place: float) -> float:
    """In lengths, and beyond chance: how far the instances must move for marks at `place`."""
    wanted = edges[:, :1] + np.diff(edges) * [place - 0.5, place + 0.5]
    nearest = wanted[nearest_overlaps(np.column_stack((marks, marks)), wanted)[0]]
    offsets = (marks - nearest.mean(axis=1)) / np.maximum(np.diff(nearest)[:, 0], 1)
    offsets = offsets[np.abs(offsets) < 0.75]
    if len(offsets) < MANY_MARKS:
        return 0
    spread = max(offsets.std(), 0.46 * min(place, 1 - place))  # as if even, up to the nearer edge
    return beyond_chance(offsets.mean(), spread / np.sqrt(len(offsets)))


def beyond_chance(estimate: float, error: float) -> float:
    return estimate * max(0, 1 - 4 * (error / max(abs(estimate), 1e-9)) ** 2)


def marks_merit(choice: Choice, place: MarkPlace) -> float:
    """A mark on a peak tells only which instance it is in."""
    hints, edges, fit = choice.search.hints, choice.edges, 0.0
    if not hints.marks:
        return 0
    marks = np.array(hints.marks)
    if place != "peak":
        shift = shift_to_marks(edges, marks, place)
        edges = edges + shift * np.diff(edges)
        fit += MARKS_LIKELY * mark_likelihood(edges, marks, hints.samples, place)
        fit -= OFF_PLACE * (1 - choice.crowding) * abs(shift)  # a cycle may be cut anywhere
        edges = edges + (place - 0.5) * np.diff(edges)
    held = np.sum(np.diff(np.searchsorted(marks, edges)) == 1) / len(marks)
    return float(fit + MARK_HELD * min(len(marks), MOST_LEARNED) * np.log(held + 0.01))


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
