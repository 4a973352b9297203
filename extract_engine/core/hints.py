"""What the caller knows about the event, checked against the recording."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from numbers import Real
from statistics import median
from typing import Any, Literal

import numpy as np

from ..errors import InputError
from .arrays import Bools, Floats, Interval, Ints, Numbers
from .labels import Band

# Fewer samples than this do not make a shape.
SHORTEST_EVENT = 4
# How much shorter and longer than a typical instance another may be. The ratio stays below 2,
# so that two touching instances cannot pass for one.
SHORTER, LONGER = 0.7, 1.35
# An instance may overhang its span, or lie on a rejected region, by this share of its length.
OVERHANG = 0.25
REJECTED_SHARE = 0.5
# The share of an instance that a pause or an end of the recording may cut off.
GRAZE = 0.15
MANY_MARKS = 3

# Where a mark lies: so far along its instance, from 0 to 1, or on the largest excursion.
MarkPlace = float | Literal["peak"]


@dataclass(frozen=True)
class Hints:
    """The arguments of `extract` that describe the event. Intervals and marks are sorted."""

    samples: int
    length: Interval | None = None
    examples: tuple[Interval, ...] = ()
    rejected: tuple[Interval, ...] = ()
    spans: tuple[Interval, ...] = ()
    marks: tuple[int, ...] = ()
    count: int | None = None
    reviewed: tuple[Interval, ...] = ()  # merged; every instance in them is an example
    seed: Interval | None = None  # the pinned one of the examples
    span_counts: tuple[int | None, ...] = ()  # a rough count for each span, or no entries
    one_a_span: bool = False  # each span holds one instance, and the marks are their middles
    only_borrowed: bool = False  # every example is from elsewhere, so the event may be absent
    breaks: tuple[int, ...] = ()  # samples that follow a pause, which no instance may span
    band: Band | None = field(default=None, kw_only=True)  # heeded only in a waveform
    marks_at: MarkPlace | None = field(default=None, kw_only=True)  # None if it is not known

    @property
    def has_weak_labels(self) -> bool:
        return bool(self.marks or self.spans)

    @property
    def example_length(self) -> float:
        return float(median(end - start for start, end in self.examples))

    @property
    def background(self) -> tuple[Interval, ...]:
        """Where there is no instance besides the examples."""
        beyond = outside(self.spans, self.samples) if self.spans else ()
        return merged((*self.reviewed, *self.rejected, *beyond))

    def rejecting(self, regions: Iterable[Interval]) -> "Hints":
        return replace(self, rejected=tuple(sorted({*self.rejected, *regions} - {*self.examples})))

    def allows(self, starts: Numbers, ends: Numbers) -> Bools:
        """Which regions lie in the spans, off what is decided, and across no pause."""
        lengths = ends - starts
        allowed = lengths > 0
        if self.rejected:
            allowed &= covered(self.rejected, starts, ends) < REJECTED_SHARE * lengths
        if self.reviewed:
            allowed &= covered(self.reviewed, starts, ends) < REJECTED_SHARE * lengths
        if self.breaks:
            # A region that only grazes a pause is trimmed to it afterwards.
            inner = np.searchsorted(self.breaks, [starts + GRAZE * lengths, ends - GRAZE * lengths])
            allowed &= inner[0] == inner[1]
        if self.spans:
            allowed &= self._share_in_spans(starts, ends) >= 1 - OVERHANG
        return allowed

    def _share_in_spans(self, starts: Numbers, ends: Numbers) -> Floats:
        """Of each region. One that holds a mark counts as inside, wherever it is."""
        shares = covered(self.spans, starts, ends) / np.maximum(ends - starts, 1)
        return np.where(
            np.searchsorted(self.marks, ends) > np.searchsorted(self.marks, starts), 1, shares
        )

    @property
    def has_many_marks(self) -> bool:
        """Enough to suppose that every instance has one."""
        return len(self.marks) >= MANY_MARKS

    def trim(self, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """Cut each region to the unbroken stretch of the recording that holds its middle."""
        walls = np.array([0, *self.breaks, self.samples])
        stretch = np.searchsorted(walls[1:-1], (starts + ends) // 2, side="right")
        return np.maximum(starts, walls[stretch]), np.minimum(ends, walls[stretch + 1])

    def count_range(self) -> Interval:
        """From the count, or else from the spans' counts if each has one."""
        if self.count is None and self.span_counts and all(self.span_counts):
            return about(sum(count or 0 for count in self.span_counts))
        return (0, self.samples) if self.count is None else about(self.count)


def about(count: int) -> Interval:
    """The fewest and most instances that agree with a rough count."""
    slack = round(0.2 * count)  # "about ten" is eight to twelve
    return count - slack, count + slack


def covered(intervals: Iterable[Interval], starts: Numbers, ends: Numbers) -> Ints:
    """How many samples of each region lie in any of the sorted intervals."""
    edges, totals = [0], [0]
    for start, end in intervals:
        start = max(start, edges[-1])
        if end > start:
            edges += [start, end]
            totals += [totals[-1], totals[-1] + end - start]
    inside = np.interp(ends, edges, totals) - np.interp(starts, edges, totals)
    return np.asarray(np.rint(inside), dtype=np.int64)


def merged(intervals: Iterable[Interval]) -> tuple[Interval, ...]:
    """Sorted, with those that overlap or touch joined."""
    joined: list[Interval] = []
    for start, end in sorted(intervals):
        if joined and start <= joined[-1][1]:
            start, end = joined[-1][0], max(end, joined.pop()[1])
        joined.append((start, end))
    return tuple(joined)


def outside(intervals: Iterable[Interval], samples: int) -> tuple[Interval, ...]:
    edges = [0, *(edge for interval in merged(intervals) for edge in interval), samples]
    return tuple(
        (start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end
    )


def length_around(typical: float) -> Interval:
    shortest = max(SHORTEST_EVENT, round(SHORTER * typical))
    return shortest, max(shortest, round(LONGER * typical))


def check_hints(
    samples: int,
    *,
    length: Any = None,
    examples: Any = None,
    rejected: Any = None,
    spans: Any = None,
    marks: Any = None,
    count: Any = None,
    reviewed: Any = None,
    seed: Any = None,
    band: Any = None,
    marks_at: Any = None,
) -> Hints:
    if samples < 2 * SHORTEST_EVENT:
        raise InputError(
            f"The recording has {samples} samples, too few to hold an event twice. It needs at "
            f"least {2 * SHORTEST_EVENT}."
        )
    pinned = (
        () if seed is None else _intervals([_pair(seed, "`seed`", "(start, end)")], "seed", samples)
    )
    known = tuple(sorted({*_intervals(examples, "examples", samples), *pinned}))
    points = sorted({whole_number(mark, "A mark") for mark in _items(marks, "marks")})
    if points and not 0 <= points[0] <= points[-1] < samples:
        raise InputError(f"A mark lies outside the recording. Use samples 0 to {samples - 1}.")
    if count is not None and whole_number(count, "The count") < 1:
        raise InputError(f"The count is {count}. Give 1 or more, or leave it out.")
    return Hints(
        samples,
        None if length is None else check_length(length, samples, has_example=bool(known)),
        known,
        _intervals(rejected, "rejected", samples),
        _intervals(spans, "spans", samples),
        tuple(points),
        None if count is None else int(count),
        merged(_intervals(reviewed, "reviewed", samples)),
        pinned[0] if pinned else None,
        band=None if band is None else check_band(band),
        marks_at=None if marks_at is None else check_mark_place(marks_at),
    )


def check_mark_place(place: Any) -> MarkPlace:
    if isinstance(place, str) and place == "peak":
        return "peak"
    if isinstance(place, bool) or not isinstance(place, Real) or not 0 <= float(place) <= 1:
        raise InputError(
            f"`marks_at` is {place!r}. Give a share of the length, from 0 for the start to 1 for "
            "the end, or 'peak'."
        )
    return float(place)


def check_band(band: Any) -> Band:
    parts = list(band) if isinstance(band, Iterable) else []
    if len(parts) != 2 or not all(isinstance(part, Real) for part in parts):
        raise InputError(f"A band must be a pair (low, high) in Hz, not {band!r}.")
    low, high = map(float, parts)
    if not 0 <= low < high < np.inf:
        raise InputError(f"{low:g} to {high:g} Hz is not a band. It needs 0 ≤ low < high.")
    return low, high


def check_length(length: Any, samples: int, *, has_example: bool) -> Interval:
    shortest, longest = _pair(length, "The event length", "(shortest, longest)")
    if shortest > longest:
        raise InputError(
            f"The shortest event length, {shortest} samples, is above the longest, {longest}. "
            "Swap them."
        )
    if shortest < 1 or longest < SHORTEST_EVENT:
        raise InputError(
            f"An event length of {shortest} to {longest} samples is too short. The shortest must "
            f"be at least 1 and the longest at least {SHORTEST_EVENT}."
        )
    limit = samples if has_example else samples // 2
    if shortest > limit:
        raise InputError(
            f"Events of {shortest} samples or more cannot repeat in a recording of {samples}. "
            f"Give a shortest length of at most {limit} samples."
        )
    return max(shortest, SHORTEST_EVENT), min(longest, samples)


def whole_number(value: Any, subject: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value).is_integer():
        raise InputError(f"{subject} must be a whole number, not {value!r}.")
    return int(value)  # type: ignore[call-overload, no-any-return]


def _items(values: Any, name: str) -> list[Any]:
    if values is None:
        return []
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"`{name}` must be a list, not {values!r}.")
    return list(values)


def _pair(value: Any, subject: str, form: str) -> Interval:
    try:
        first, second = (value.start, value.end) if hasattr(value, "end") else value
    except (TypeError, ValueError):
        raise InputError(f"{subject} must be a pair {form} in samples, not {value!r}.") from None
    subject = f"{subject} is in samples: each part"
    return whole_number(first, subject), whole_number(second, subject)


def _intervals(values: Any, name: str, samples: int) -> tuple[Interval, ...]:
    pairs = {_pair(value, f"Each of `{name}`", "(start, end)") for value in _items(values, name)}
    for start, end in pairs:
        if not 0 <= start < end <= samples:
            raise InputError(
                f"({start}, {end}) in `{name}` is not a region of this recording. "
                f"It needs 0 ≤ start < end ≤ {samples}."
            )
    return tuple(sorted(pairs))
