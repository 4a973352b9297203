"""From labels to what the search is told, with points and excluded time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Interval
from ..core.hints import GRAZE, Hints, covered, merged, outside
from ..core.labels import Band, Label
from ..core.proposal import Proposal
from ..core.recording import Recording
from ..core.result import Region
from ..errors import InputError
from ..proposing.label_hints import hints_by_label
from .roles import Roles


def hints_of(
    labels: Iterable[Label],
    samples: int,
    *,
    length: Interval | None = None,
    count: int | None = None,
    band: Band | None = None,
) -> dict[str, Hints]:
    """As `hints_by_label`. A point is the interval `(at, at)`, and excluded time is passed over."""
    known = [own for own in labels if own.status != "excluded"]
    # To `hints_by_label` a proposal gives only its label's name.
    named = (replace(own, status="proposed") if own.is_point else own for own in known)
    hints = hints_by_label(named, samples, length=length, count=count, band=band)
    points = [own for own in known if own.is_point]
    for name in {own.label for own in points}:
        examples, rejected = {*hints[name].examples}, {*hints[name].rejected}
        for own in (each for each in points if each.label == name and each.status != "proposed"):
            if not 0 <= own.start < samples:
                raise InputError(
                    f"The point at {own.start} is outside the recording. Use 0 to {samples - 1}."
                )
            (examples if own.status == "accepted" else rejected).add((own.start, own.end))
        hints[name] = replace(
            hints[name], examples=tuple(sorted(examples)), rejected=tuple(sorted(rejected))
        )
    return hints


def with_families(hints: Mapping[str, Hints], roles: Roles) -> dict[str, Hints]:
    """A recording that has a parent has its parts, and one that has a state may have any."""
    blank = Hints(next(iter(hints.values())).samples)
    return {label: hints.get(label, blank) for label in roles.with_families(hints)}


def excluded_of(labels: Iterable[Label]) -> tuple[Interval, ...]:
    return merged((own.start, own.end) for own in labels if own.status == "excluded")


def masked(recording: Recording, excluded: Sequence[Interval]) -> Recording:
    """With no values in the excluded time. A `Search`'s finder is made from this."""
    if not excluded:
        return recording
    values = np.array(recording.values, np.result_type(recording.values, np.float32))
    for start, end in excluded:
        values[start:end] = np.nan
    return replace(recording, values=values)


def without_excluded(hints: Hints, excluded: Sequence[Interval], *, cut: bool = False) -> Hints:
    """What may be learned from. `cut` keeps the rest of a region that reaches into the time."""
    if not excluded:
        return hints
    allowed = outside(excluded, hints.samples)

    def kept(regions: Sequence[Interval]) -> tuple[Interval, ...]:
        if cut:
            return tuple(piece for own in regions for piece in _pieces(own, allowed))
        shares = _shares(regions, excluded)
        return tuple(own for own, share in zip(regions, shares, strict=True) if share <= GRAZE)

    examples = kept(hints.examples)
    return replace(
        hints,
        examples=examples,
        rejected=kept(hints.rejected),
        marks=tuple(at for at, _ in kept([(at, at + 1) for at in hints.marks])),
        reviewed=tuple(piece for own in hints.reviewed for piece in _pieces(own, allowed)),
        seed=hints.seed if hints.seed in examples else None,
    )


def kept_out(
    found: Proposal, given: Hints, used: Hints, excluded: Sequence[Interval], *, cut: bool = False
) -> Proposal:
    """With nothing proposed in excluded time, and the examples as they were `given`."""
    if not excluded:
        return found
    allowed, examples = outside(excluded, given.samples), set(used.examples)
    unused = merged(set(given.examples) - examples)

    def kept(regions: Sequence[Region]) -> list[Region]:
        new = [own for own in regions if (own.start, own.end) not in examples]
        edges, left = [(own.start, own.end) for own in new], []
        shares = zip(_shares(edges, excluded), _shares(edges, unused), strict=True)
        for own, (share, taken) in zip(new, shares, strict=True):
            if not taken and not share:
                left.append(own)
            elif not taken and (cut or share <= GRAZE):
                pieces = _pieces((own.start, own.end), allowed)
                pieces = pieces if cut else [max(pieces, key=lambda each: each[1] - each[0])]
                left += [Region(start, end, own.confidence) for start, end in pieces]
        return left

    return replace(
        found,
        regions=sorted([*(Region(*own) for own in given.examples), *kept(found.regions)]),
        near_misses=kept(found.near_misses),
        overlooked=kept(found.overlooked),
    )


def _shares(regions: Sequence[Interval], stretches: Sequence[Interval]) -> list[float]:
    """Of each region, that lies in the stretches."""
    starts, ends = np.array(regions, np.int64).reshape(-1, 2).T
    ends = np.maximum(ends, starts + 1)
    return list((covered(merged(stretches), starts, ends) / (ends - starts)).tolist())


def _pieces(region: Interval, allowed: Sequence[Interval]) -> list[Interval]:
    shared = ((max(start, region[0]), min(end, region[1])) for start, end in allowed)
    return [(start, end) for start, end in shared if start < end]
