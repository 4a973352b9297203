"""From each cell's chances to bouts, with their boundaries placed to the sample."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.kernels import kernel
from ..core.result import Region
from ..core.signal import Signal
from .cells import Cells

ROAM = 2  # frames by which a boundary may move
LEAST_VARIANCE = 1e-4
CLOSED = -1  # in place of a state, where nothing may be proposed


def states_of(chances: Floats, cells: Cells, shortest: Sequence[float], *, gaps: bool) -> Ints:
    """Each cell's likeliest state. A bout below its state's `shortest` goes to a neighbour.

    A gap is one more state, after those that have a `shortest`.
    """
    gap = len(shortest)
    allowed = np.column_stack((cells.allowed, np.full(len(chances), gaps)))
    states = np.where(allowed[:, : chances.shape[1]], chances, -1).argmax(axis=1)
    is_closed = (cells.given >= 0) | cells.is_void | ~allowed[np.arange(len(states)), states]
    states[is_closed] = CLOSED
    for _ in range(2):  # two slivers may have joined into one
        changes = _changes(states)
        own = states[changes[:-1]]
        is_short = np.diff(cells.edges[changes]) < np.append(shortest, 0)[own]
        for index in np.flatnonzero(is_short & (own != CLOSED)).tolist():
            _hand_over(states, slice(*changes[index : index + 2]), chances, allowed)
    return np.where(states == gap, CLOSED, states)


def _hand_over(states: Ints, sliver: slice, chances: Floats, allowed: Bools) -> None:
    """To the likelier neighbour, or if both are closed, to a gap."""
    around = (at for at in (sliver.start - 1, sliver.stop) if 0 <= at < len(states))
    beside = sorted({int(states[at]) for at in around} - {CLOSED})
    choices = [own for own in beside or [allowed.shape[1] - 1] if allowed[sliver, own].all()]
    if choices and states[sliver.start] not in beside:
        states[sliver] = max(choices, key=lambda own: chances[sliver, own : own + 1].sum())


def bouts_of(
    states: Ints, sureness: Floats, cells: Cells, signal: Signal, step: int
) -> list[list[Region]]:
    """For each state. With a `step` of 0, the boundaries keep to the cells' edges."""
    totals = np.cumsum(sureness[np.arange(len(states)), states] * np.diff(cells.edges))
    changes = _changes(states)
    confidences = np.diff(np.append(0, totals)[changes]) / np.diff(cells.edges[changes])
    # A bout must not grow into time that was decided otherwise.
    stops = np.union1d(changes, np.flatnonzero(cells.is_decided))
    edges = _sharpened(signal.values, cells.edges[stops], cells.is_decided[stops], step)
    edges = edges[np.searchsorted(stops, changes)]
    bouts: list[list[Region]] = [[] for _ in cells.allowed.T]
    columns = states[changes[:-1]], edges[:-1], edges[1:], confidences.clip(0, 1)
    for state, start, end, confidence in zip(*(own.tolist() for own in columns), strict=True):
        if state != CLOSED:
            bouts[state].append(Region(start, end, confidence))
    return bouts


def _changes(states: Ints) -> Ints:
    return np.flatnonzero(np.diff(states, prepend=CLOSED - 1, append=CLOSED - 1))


@kernel
def _sharpened(values: Floats, edges: Ints, is_fixed: Bools, step: int) -> Ints:
    """`edges` are all the bouts' own, from 0 to the end. Each stays between its neighbours.

    The signal is taken to have one mean and variance before an edge, and another after it.
    """
    moved = edges.copy()
    for index in range(1, len(edges) - 1):
        at = edges[index]
        roam = min(ROAM * step, (at - edges[index - 1]) // 3, (edges[index + 1] - at) // 3)
        if is_fixed[index] or roam < 2:
            continue
        gains = np.zeros(2 * roam + 1)
        for row in values:
            before = row[max(edges[index - 1], at - 4 * roam) : at - roam]
            after = row[at + roam : min(edges[index + 1], at + 4 * roam)]
            first, second = before.mean(), after.mean()
            early, late = before.var() + LEAST_VARIANCE, after.var() + LEAST_VARIANCE
            total, bias = 0.0, np.log(late / early)
            for t in range(2 * roam):
                value = row[at - roam + t]
                total += bias + (value - second) ** 2 / late - (value - first) ** 2 / early
                gains[t + 1] += total
        if gains.max() > gains[roam]:
            moved[index] = at - roam + np.argmax(gains)
    return moved
