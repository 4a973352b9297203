"""Place each edge on a sample. The alignment knows it only to a frame."""

import numpy as np

from ..arrays import Floats
from ..discovery.signal import Signal
from ..runtime import kernel
from .tuning import P

POINTS = 12  # compared on each side of an edge
SHIFTS = 8  # tried on each side, before the search narrows


def sharpen_edges(signal: Signal, examples: Floats, found: Floats, weights: Floats, step: float) -> Floats:
    """Shift each edge until its surroundings fit those of the same edge in the other instances.

    Both are instances × 2, in samples. The examples do not move: the rest move relative to them.
    """
    edges, given = np.concatenate((examples, found)), len(examples)
    if len(edges) < 2 or not len(found) or not P.fine:
        return found
    rows = np.concatenate((signal.values, signal.one_hot)) if len(signal.one_hot) else signal.values
    offsets = np.unique(np.rint(np.linspace(-P.fr, P.fr, 2 * POINTS + 1) * step).astype(np.int64))
    sharpened = np.rint(edges).astype(np.int64)
    for side in range(2):
        places = sharpened[:, side].copy()
        reach = P.fine * step
        for _ in range(2):
            shifts = np.unique(np.rint(np.linspace(-reach, reach, 2 * SHIFTS + 1)).astype(np.int64))
            places += _best_shifts(rows, weights, places, offsets, shifts, P.fpen / (P.fine * step) ** 2)
            reach = max(reach / SHIFTS, min(reach, SHIFTS) / 2)
        moved = places - sharpened[:, side]
        sharpened[:, side] = places - round(float(np.median(moved[: given or None])))
    return sharpened[given:]


@kernel
def _best_shifts(rows, weights, places, offsets, shifts, cost):
    last = rows.shape[1] - 1
    errors = np.zeros((len(places), len(shifts)))
    energy = 1e-9
    for channel in np.argsort(-weights)[:8]:
        row = rows[channel]
        typical = np.zeros(len(offsets))
        for place in places:
            for j, offset in enumerate(offsets):
                typical[j] += row[min(max(place + offset, 0), last)]
        typical = (typical - typical.mean()) / len(places)
        for index, place in enumerate(places):
            for k, shift in enumerate(shifts):
                total = squares = 0.0
                for j, offset in enumerate(offsets):
                    difference = row[min(max(place + shift + offset, 0), last)] - typical[j]
                    total += difference
                    squares += difference * difference
                errors[index, k] += weights[channel] * (squares - total * total / len(offsets))
        energy += weights[channel] * (typical**2).sum()
    best = np.empty(len(places), np.int64)
    for index in range(len(places)):
        scale = errors[index].min() + 0.01 * energy + 1e-6
        best[index] = shifts[(errors[index] / scale + cost * shifts**2).argmin()]
    return best
