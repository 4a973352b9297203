"""What kind of thing each label is: an interval, a point, a part of another, or a state."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

import numpy as np

from ..core.arrays import Interval
from ..core.hints import covered, merged
from ..core.labels import Label
from ..errors import InputError
from ..parts.belonging import owners


@dataclass(frozen=True)
class Roles:
    """A label that is named nowhere here is a plain interval."""

    points: frozenset[str] = frozenset()  # free-standing ones and parts alike
    parents: Mapping[str, str] = field(default_factory=dict, hash=False)  # of each part
    states: tuple[str, ...] = ()
    epoch: float | None = None  # in samples: states change only at its multiples
    gaps: bool = True  # whether time may have no state

    def is_interval(self, label: str) -> bool:
        return not (label in self.points or label in self.parents or label in self.states)

    def lineage(self, label: str) -> list[str]:
        """The label, its parent, and so on up."""
        line = [label]
        while (parent := self.parents.get(line[-1])) is not None and parent not in line:
            line.append(parent)
        return line

    def family(self, label: str) -> list[str]:
        """The labels that are searched together: all the states, or a parent and its parts."""
        if label in self.states:
            return list(self.states)
        top = self.lineage(label)[-1]
        return [top, *(own for own in self.parents if own != top and top in self.lineage(own))]

    def with_families(self, labels: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(own for label in labels for own in (label, *self.family(label))))


def roles_of(
    labels: Iterable[Label] | Mapping[str, Iterable[Label]],
    *,
    states: Iterable[str] = (),
    epoch: float | None = None,
    gaps: bool | None = None,
) -> Roles:
    """From one recording's labels, or from a study's by recording.

    A label is a state if `states` names it or one of its bouts says so. It is a part if each of
    its examples lies in an example of one other label, and no two in the same. Unless `gaps` says,
    there are gaps if reviewed time shows one, or if no two bouts touch.
    """
    study = [list(own) for own in (labels.values() if isinstance(labels, Mapping) else [labels])]
    every = [label for own in study for label in own if label.status != "excluded"]
    declared = tuple(dict.fromkeys([*states, *sorted({own.label for own in every if own.state})]))
    decided = [own for own in every if own.status in ("accepted", "rejected")]
    points = frozenset(own.label for own in decided if own.is_point)
    for own in decided:
        if own.is_point and own.label in declared:
            raise InputError(f"The state '{own.label}' has no length at {own.start}. Give an end.")
        if own.label in points and not own.is_point:
            raise InputError(
                f"'{own.label}' has both points and intervals, such as ({own.start}, {own.end}). "
                "Give the two different names."
            )
    if gaps is None:
        gaps = _shows_gaps(study, declared)
    return Roles(points, _parents(study, declared), declared, epoch, gaps)


def check_states(
    roles: Roles, study: Mapping[str, Sequence[Label]], *, is_whole_study: bool = True
) -> None:
    if roles.epoch and not roles.states:
        raise InputError("An epoch is for states. Name the states, or leave the epoch out.")
    shown = {own.label for labels in study.values() for own in labels if own.status == "accepted"}
    for state in roles.states:
        if is_whole_study and state not in shown:
            raise InputError(
                f"The state {state!r} has no accepted bout. Check its name, or add one."
            )
    for name, labels in study.items():
        own = (each for each in labels if each.status == "accepted" and each.label in roles.states)
        for first, second in pairwise(sorted({(each.start, each.end, each.label) for each in own})):
            if second[0] < first[1]:
                raise InputError(
                    f"{name}{': ' if name else ''}Bouts of '{first[2]}' and '{second[2]}' overlap "
                    f"at {second[0]}. Only one state holds at a time, so shorten one."
                )


def _parents(study: Sequence[Sequence[Label]], states: Sequence[str]) -> dict[str, str]:
    """Of several labels that hold another, the shortest is its parent."""
    examples: dict[str, dict[int, set[Interval]]] = defaultdict(lambda: defaultdict(set))
    for index, labels in enumerate(study):
        for own in labels:
            if own.status == "accepted" and own.label not in states:
                examples[own.label][index].add((own.start, own.end))
    lengths = {
        label: median(end - start for each in own.values() for start, end in each)
        for label, own in examples.items()
    }
    names, parents = sorted(examples, key=lambda own: (lengths[own], own)), {}
    for part in names:
        for parent in (own for own in names if lengths[own] > lengths[part]):
            if all(_lie_in(own, examples[parent][index]) for index, own in examples[part].items()):
                parents[part] = parent
                break
    return parents


def _lie_in(parts: set[Interval], instances: set[Interval]) -> bool:
    whole, own = sorted(instances), sorted(parts)
    places = owners(own, whole).tolist()
    return len(set(places)) == len(own) and all(
        place >= 0 and whole[place][0] <= start and end <= whole[place][1]
        for place, (start, end) in zip(places, own, strict=True)
    )


def _shows_gaps(study: Sequence[Sequence[Label]], states: Sequence[str]) -> bool:
    touch = False
    for labels in study:
        own = [label for label in labels if label.label in states]
        bouts = {(each.start, each.end) for each in own if each.status == "accepted"}
        touch |= len(merged(bouts)) < len(bouts)
        excluded = [(each.start, each.end) for each in labels if each.status == "excluded"]
        for each in (label for label in own if label.status == "reviewed"):
            start, end = np.array([[each.start], [each.end]])
            if covered(merged([*bouts, *excluded]), start, end)[0] < each.end - each.start:
                return True
    return not touch
