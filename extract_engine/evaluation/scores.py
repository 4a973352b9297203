"""Score labels against true ones: intervals by overlap, points by distance and states by time."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..core.arrays import Interval
from ..core.hints import covered, merged, outside
from ..core.labels import Label
from ..errors import InputError
from .agreement import Agreement
from .metrics import Tally, corrections, tally, tally_marks, tally_points, tally_time

THRESHOLDS = (0.5, 0.75)

Kind = Literal["interval", "point", "state"]
Sides = tuple[list[Interval], list[Interval]]
Groups = dict[tuple[Kind, Hashable], Sides]


@dataclass(frozen=True)
class Compared:
    """One recording's labels. Time that either side excludes does not count."""

    labels: Sequence[Label]
    truth: Sequence[Label]
    extent: Interval  # that both speak of
    tolerance: float  # how far off a point may be


@dataclass(frozen=True)
class Scores:
    tallies: dict[str, Tally]  # by the rule that says what is right
    work_left: float | None = None  # of intervals
    kappa: float | None = None
    edge_differences: tuple[float, float] | None = None


def evaluate(recordings: Sequence[Compared], *, states: Collection[str] = ()) -> Scores:
    """A label is a state if `states` names it or one of its bouts says so."""
    excluded = [
        merged((x.start, x.end) for x in (*own.labels, *own.truth) if x.status == "excluded")
        for own in recordings
    ]
    recordings = [*map(_counted, recordings, excluded)]
    labels = [label for own in recordings for label in own.labels]
    truth = [label for own in recordings for label in own.truth]
    if not truth:
        raise InputError("The truth holds no instances or marks, so there is nothing to score.")
    names = {own.label for own in labels}, {own.label for own in truth}
    if unknown := sorted({*states} - names[0] - names[1]):
        raise InputError(f"No label is called '{unknown[0]}'. Check the names of the states.")
    states = {*states, *(own.label for own in labels + truth if own.state)}
    # Names count only if a file has several: "event" may mean "stride".
    by_name = bool(states) or (max(map(len, names)) > 1 and bool(names[0] & names[1]))
    if all(own.start == own.end for own in truth) and not any(own.is_point for own in labels):
        return Scores({"holds a mark": sum(_marks_held(recordings, by_name), Tally())})
    groups = [_groups(*own, states, by_name) for own in zip(recordings, excluded, strict=True)]
    agreement = Agreement()
    for own, group, left_out in zip(recordings, groups, excluded, strict=True):
        lasting = {key: sides for key, sides in group.items() if key[0] != "point"}
        if lasting or not group:
            agreement.add(dict(lasting.items()), own.extent, left_out)
    intervals = [sides for own in groups for key, sides in own.items() if key[0] == "interval"]
    true = sum(len(sides[1]) for sides in intervals)
    work_left = sum(corrections(*sides) for sides in intervals) / (2 * true) if true else None
    return Scores(
        _tallies(recordings, groups), work_left, agreement.kappa, agreement.edge_differences
    )


def _tallies(recordings: Sequence[Compared], groups: Sequence[Groups]) -> dict[str, Tally]:
    tallies: dict[str, Tally] = defaultdict(Tally)
    for own, group in zip(recordings, groups, strict=True):
        for (kind, _), (found, true) in group.items():
            if kind == "point":
                places = ([at for at, _ in side] for side in (found, true))
                tallies["within tolerance"] += tally_points(
                    next(places), next(places), own.tolerance
                )
            elif kind == "state":
                tallies["same state"] += tally_time(found, true)
            else:
                for threshold in THRESHOLDS:
                    tallies[f"IoU {threshold}"] += tally(found, true, threshold)
    return dict(sorted(tallies.items()))


def _counted(own: Compared, excluded: Sequence[Interval]) -> Compared:
    def kept(labels: Sequence[Label]) -> list[Label]:
        starts = np.array([each.start for each in labels], int)
        ends = np.array([max(each.end, each.start + 1) for each in labels], int)
        is_out = covered(excluded, starts, ends) == ends - starts
        return [each for each, out in zip(labels, is_out.tolist(), strict=True) if not out]

    labels = kept([each for each in own.labels if each.is_instance])
    truth = kept([each for each in own.truth if each.is_instance or each.is_mark])
    return replace(own, labels=labels, truth=truth)


def _marks_held(recordings: Sequence[Compared], by_name: bool) -> Iterator[Tally]:
    for own in recordings:
        for name in {by_name and each.label for each in (*own.labels, *own.truth)}:
            found = [(x.start, x.end) for x in own.labels if (by_name and x.label) == name]
            yield tally_marks(found, [x.start for x in own.truth if (by_name and x.label) == name])


def _groups(
    own: Compared, excluded: Sequence[Interval], states: Collection[str], by_name: bool
) -> Groups:
    """A true mark counts only for a label that has points."""
    points = {by_name and each.label for each in own.labels if each.is_point}
    groups: Groups = defaultdict(lambda: ([], []))
    for side, labels in enumerate((own.labels, own.truth)):
        for each in labels:
            name, start, end = by_name and each.label, each.start, each.end
            if each.is_point or (each.is_mark and name in points):
                groups["point", name][side].append((start, end))
            elif each.label in states:
                rest = outside([(0, start), *excluded], end)
                groups["state", name][side].extend((a, min(b, end)) for a, b in rest if a < end)
            elif each.is_instance:
                groups["interval", name][side].append((start, end))
    return groups
