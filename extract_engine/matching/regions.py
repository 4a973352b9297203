"""From aligned instances to their edges in samples."""

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.signal import Signal
from .choice import Choice
from .edges import sharpen_edges, trim_to_steps
from .merit import movement

FEWEST_NEAR_MISSES = 10  # or as many as there are instances
# Instances that keep a steady beat and fill this much of it are cycles, such as strides, and
# touch. Heartbeats, which have a true rest between them, fill about two thirds.
CYCLE_FILL = 0.75
CYCLE_FILL_AS_GIVEN = 0.88  # a length that the user gave is overruled only slightly
# Few people end a cycle with its strongest movement. If it lies past the first of these shares of
# the length, it is brought to the second.
LATE, EARLY = 0.72, 0.33
STEADY_BEAT = 0.04  # the median departure from the period
FEWEST_CYCLES = 6


def candidate_edges(signal: Signal, choice: Choice) -> Floats:
    """Of the instances and then the near misses."""
    hints, frames = choice.search.hints, choice.search.frames
    edges = frames.to_samples(
        choice.track.edges[: choice.count + max(FEWEST_NEAR_MISSES, choice.count)]
    )
    examples, found = np.array(hints.examples).reshape(-1, 2), edges[: choice.count]
    found[:] = sharpen_edges(signal, examples, found, choice.model.row_shares, frames.step)
    if len(found) and not hints.examples:
        found[:] = trim_to_steps(signal, found, choice.model.row_shares, frames.step)
    if not (hints.examples or hints.has_many_marks):
        _turn_cycles(found, movement(choice)[choice.model.track.core])
        close_cycles(found, CYCLE_FILL_AS_GIVEN if choice.search.trusts_typical else CYCLE_FILL)
    if hints.marks:
        _hold_marks(found[: choice.vouched], np.array(hints.marks))
    return edges


def _hold_marks(edges: Floats, marks: Ints) -> None:
    """Stretch each of these instances to the nearest mark, if it holds none."""
    for own in edges:
        nearest = marks[np.abs(marks - own.mean()).argmin()]
        own[:] = min(own[0], nearest), max(own[1], nearest + 1)


def _turn_cycles(edges: Floats, moving: Floats) -> None:
    centre = np.average((np.arange(len(moving)) + 0.5) / len(moving), weights=moving**3)
    if centre > LATE and _period(edges, 1 / 2):
        edges += (centre - EARLY) * np.median(np.diff(edges))


def close_cycles(edges: Floats, fill: float) -> None:
    """Let each cycle run from the onset of its movement to the next onset."""
    if period := _period(edges, fill):
        order = edges[:, 0].argsort()
        beats = np.diff(edges[order, 0])
        lengths = np.append(np.where(beats < 1.2 * period, beats, period), period)
        edges[order, 1] = np.maximum(edges[order, 1], edges[order, 0] + lengths)


def _period(edges: Floats, fill: float) -> float:
    """0 unless the instances keep a steady beat, and `fill` so much of it."""
    if len(edges) < FEWEST_CYCLES:
        return 0
    beats = np.diff(np.sort(edges[:, 0]))
    period = float(np.median(beats))
    steady = np.median(np.abs(beats - period)) < STEADY_BEAT * period
    return period if steady and np.median(np.diff(edges)) > fill * period else 0
