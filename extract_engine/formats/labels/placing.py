"""Place a label file's rows in a recording, whether they are in samples, seconds or stamps."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ...core.arrays import Bools, Floats
from ...core.hints import SHORTEST_EVENT
from ...core.labels import POINT_STATUSES, Band, Label, Status
from ...core.recording import Recording, time_text
from ...errors import InputError
from ..recordings.binary.audio import highest_frequency, sound_samples
from ..recordings.cells.stamps import is_stamp, parse_times_of_day
from ..recordings.options import TIME_UNITS
from ..recordings.table import counted, listed
from ..recordings.timing.lookup import Timing, clock_timings, elapsed_timings, numbers, region_times
from .entries import Bounds, Convention, Entry

IN_SAMPLES = "samples"
LABEL_UNITS = (IN_SAMPLES, "seconds")


@dataclass(frozen=True)
class _Placement:
    """One way to understand a group of rows. Bounds are NaN where it makes no sense of them."""

    meaning: str
    starts: Floats
    ends: Floats

    def fitting(self, samples: int) -> int:
        return int(
            np.sum((self.starts >= 0) & (self.starts < samples) & (self.ends <= samples + 1))
        )

    def outside(self, samples: int) -> Bools:
        return ~(self.starts < samples) | ((self.starts < 0) & (self.ends <= 0))


def place(
    entries: Sequence[Entry],
    recording: Recording,
    warnings: list[str],
    *,
    status: Status = "weak",
    unit: str | None = None,
) -> list[Label]:
    """`status` is for the rows that have none, and `unit` for numbers that name none."""
    samples, groups = len(recording.values), defaultdict(list)
    entries = _without_loose_parts(entries, status, warnings)
    if all(_counts_our_rows(entry, recording) for entry in entries):
        entries = [replace(entry, bounds=entry.bounds[-1:]) for entry in entries]
    for index, entry in enumerate(entries):
        groups[entry.bounds[0].convention].append(index)
    labels, cut = {}, list[str]()
    for convention, indices in groups.items():
        bounds, others = ([entries[index].bounds[n] for index in indices] for n in (0, -1))
        own = _best_placement(bounds, _with_unit(convention, unit), recording, warnings)
        if convention.measure == "time" and others != bounds and own.outside(samples).all():
            own = _best_placement(others, others[0].convention, recording, warnings)
            warnings.append("The labels are on another clock, and were placed from the start.")
        is_out = own.outside(samples) & ~np.isnan(own.starts) & convention.may_lie_outside
        for row in np.flatnonzero(~is_out | is_out.all()):
            entry = entries[indices[row]]
            labels[indices[row]] = _label(
                entry, own.starts[row], own.ends[row], status, samples, cut
            )
    lost = [entry.place for index, entry in enumerate(entries) if index not in labels]
    for verb, where, places in (("Cut", "at the edge of", cut), ("Left out", "outside", lost)):
        count = counted(len(places), "label")
        warnings += [
            f"{verb} {count} {where} the recording, first at {at.lower()}." for at in places[:1]
        ]
    highest = highest_frequency(recording) if recording.rate else np.inf
    kept = [(entries[index], labels[index]) for index in sorted(labels)]
    _warn_of_other_times(kept, recording, warnings)
    if status in POINT_STATUSES:
        kept = _with_points(kept, status)
    return [replace(own, band=_band(e.band, highest)) if e.band else own for e, own in kept]


def _without_loose_parts(
    entries: Sequence[Entry], status: Status, warnings: list[str]
) -> Sequence[Entry]:
    def is_loose(entry: Entry) -> bool:
        return entry.is_part and (entry.status or status) not in ("proposed", "accepted")

    if names := list(dict.fromkeys(f"'{own.label}'" for own in entries if is_loose(own))):
        warnings.append(f"Parts come only with exact instances. Left out {listed(names, 5)}.")
    return [own for own in entries if not is_loose(own)]


def _with_points(placed: list[tuple[Entry, Label]], status: Status) -> list[tuple[Entry, Label]]:
    """A row with no length or status is exact too, unless it marks one of its label's intervals."""
    lasting = {own.label for _, own in placed if own.start < own.end and own.status != "reviewed"}
    return [
        (entry, own if entry.status or own.label in lasting else replace(own, status=status))
        for entry, own in placed
    ]


def _counts_our_rows(entry: Entry, recording: Recording) -> bool:
    """Whether a label column's rows can stand for its stamps, which may repeat or mean nothing."""
    times, rows = entry.bounds[0], entry.bounds[-1]
    if (times.convention.measure, rows.convention.measure) != ("time", IN_SAMPLES):
        return False
    first = min(int(rows.start), len(recording.values))
    return time_text(recording, first) in (times.start, "")


def _band(band: Band, highest: float) -> Band | None:
    """One that takes in every frequency is none. One that is open above ends at the highest."""
    low, high = band[0], highest if band[1] == np.inf else band[1]
    return (low, high) if low < high < np.inf and (low > 0 or high < highest - 0.05) else None


def _with_unit(convention: Convention, unit: str | None) -> Convention:
    if unit is None or convention.unit or convention.measure in (IN_SAMPLES, "elapsed"):
        return convention
    if unit == IN_SAMPLES:
        return replace(convention, measure="samples")
    return replace(convention, measure="time", unit="s")


def _best_placement(
    bounds: list[Bounds], convention: Convention, recording: Recording, warnings: list[str]
) -> _Placement:
    samples = len(recording.values)
    texts = pl.Series([own.start for own in bounds] + [own.end for own in bounds])
    placements = [_placed(own, texts, convention) for own in _timings(texts, convention, recording)]
    if not placements:
        raise InputError(
            f"The labels are in time, such as {bounds[0].start}, but the recording has neither "
            "times nor a rate. Set its rate, or give the labels in whole samples."
        )
    most = max(placement.fitting(samples) for placement in placements)
    best, *others = [own for own in placements if own.fitting(samples) == most]
    is_doubtful = convention.measure == "unknown" or _is_odd_in_samples(best, bounds)
    other = next((own for own in others if (own.starts != best.starts).any()), None)
    if (
        most
        and other
        and other.meaning != best.meaning
        and ":" in texts[0]
        and convention.measure != "elapsed"
    ):
        warnings.append(
            f"Times such as {texts[0]} fit the recording in two ways, and "
            f"were read as {best.meaning}. If that is wrong, write them as dates or as seconds."
        )
    if best.meaning == IN_SAMPLES and other is not None and is_doubtful:
        best = max(best, other, key=lambda own: own.ends.max())  # labels spread over a recording
    elif (
        convention.measure != "plain" or is_stamp(texts[0]) or best.meaning == placements[0].meaning
    ):
        return best
    warnings.append(
        f"The labels name no unit and were read as {best.meaning}. If that is wrong, set one."
    )
    return best


def _is_odd_in_samples(placement: _Placement, bounds: list[Bounds]) -> bool:
    lengths = placement.ends - placement.starts
    is_brief = 0 < lengths.max() < SHORTEST_EVENT
    return bool(is_brief) or any("." in own.start for own in bounds)


def _timings(texts: pl.Series, convention: Convention, recording: Recording) -> list[Timing]:
    measure, unit = convention.measure, convention.unit
    values = numbers(texts)
    in_samples = Timing(IN_SAMPLES, np.where(values == np.floor(values), values, np.nan), 1.0)
    if convention.counts_sound and (scale := sound_samples(recording)) != 1:
        starts, ends = np.split(values, 2)  # an end becomes the start of its last frame
        return [Timing(IN_SAMPLES, np.concatenate([starts, ends + 1 - scale]), 1 / scale)]
    if measure == IN_SAMPLES:
        return [in_samples]
    elapsed = list(elapsed_timings(recording, texts, unit))
    if measure == "elapsed" and not is_stamp(texts[0]):
        return elapsed
    may_be_samples = measure != "time" and not is_stamp(texts[0]) and not (values % 1 > 0).any()
    if convention.end == "inclusive":  # Label Studio names a row, or that row's time
        elapsed = [] if may_be_samples else elapsed
    timings = [list(clock_timings(recording, texts, unit)), elapsed]
    if measure == "elapsed" or recording._origin.start:
        timings.reverse()
    return [*[in_samples] * may_be_samples, *timings[0], *timings[1]]


def _placed(timing: Timing, texts: pl.Series, convention: Convention) -> _Placement:
    starts, ends = np.split(timing.values, 2)
    end_texts = texts[len(starts) :]
    if convention.end == "duration":
        unit = convention.duration_unit if timing.meaning != IN_SAMPLES else None
        lengths = numbers(end_texts) * (TIME_UNITS[unit] if unit else timing.scale)
        spelled = parse_times_of_day(end_texts).to_numpy() / 1e9
        spelled = spelled / np.where(end_texts.str.contains(r"^\d+:\d+$"), 60, 1)  # m:ss
        ends = starts + np.where(np.isnan(lengths), spelled, lengths)
    is_point = (end_texts == "").to_numpy()
    first = timing.samples(starts)
    last = timing.samples(ends) + (convention.end == "inclusive")
    last = np.where((ends > starts) & (last == first), last + 1, last)  # briefer than a sample
    return _Placement(timing.meaning, first, np.where(is_point, first, last))


def _label(
    entry: Entry, start: float, end: float, status: Status, samples: int, cut: list[str]
) -> Label:
    bounds = entry.bounds[0]
    subject = f"{entry.place} ({' to '.join(filter(None, (bounds.start, bounds.end)))})"
    if np.isnan(start) or np.isnan(end):
        raise InputError(
            f"{subject} cannot be read. Write every row in whole samples, in seconds, or in the "
            "recording's own times."
        )
    if end < start:
        raise InputError(f"{subject} ends before it starts. Swap its start and end.")
    if start == end and entry.status in ("reviewed", "excluded"):
        raise InputError(f"{subject} is {entry.status} but has no length. Give it an end.")
    status = entry.status or ("weak" if start == end else status)
    if start == end == samples:
        start = end = samples - 1  # a mark in the last sample's second half
    is_outside = start >= samples or end < 0 or (start < 0 and end == 0)
    may_overhang = status in ("weak", "excluded") or bounds.convention.may_lie_outside
    if is_outside or (not may_overhang and (start < -1 or end > samples + 1)):
        raise InputError(
            f"{subject} lies outside the recording's {samples:,} samples. Check that the labels "
            "belong to this recording, and their unit."
        )
    if start < 0 or end > samples:
        cut.append(entry.place)
    start, end = max(start, 0), min(end, samples)
    return Label(
        *(entry.label, int(start), int(end), status, entry.confidence, entry.count),
        note=entry.note,
        unsure=entry.unsure,
        state=entry.state,
        attributes=entry.attributes,
    )


def _warn_of_other_times(
    placed: list[tuple[Entry, Label]], recording: Recording, warnings: list[str]
) -> None:
    """Someone who edits only the times of an exported row must hear that its samples count."""
    respelled = defaultdict(list)
    for entry, label in placed:
        if entry.bounds[0].convention.measure == "time":
            continue
        for times in (own for own in entry.bounds[1:] if own.convention.measure == "time"):
            if (times.start, times.end) != region_times(recording, label.start, label.end):
                respelled[times.convention].append((entry.place, times, label))
    for convention, rows in respelled.items():
        places, bounds, own = zip(*rows, strict=True)
        try:
            other = _best_placement(list(bounds), convention, recording, [])
            apart = np.abs(other.starts - [label.start for label in own])
            apart += np.abs(other.ends - [label.end for label in own])
        except InputError:
            apart = np.full(len(own), np.nan)
        if len(wrong := np.flatnonzero(~(apart <= 2))):
            warnings.append(
                f"{places[wrong[0]]} has times that disagree with its samples. The samples were "
                "used; empty them to use the times."
            )
            return
