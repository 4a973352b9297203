"""What the clips of other recordings give to each of the two models."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ..core.arrays import Floats, Interval, spread_evenly
from ..core.candidates import as_intervals
from ..core.clips import Clip
from ..core.hints import Hints, outside
from ..core.recording import Recording
from ..core.signal import Signal, prepare_signal
from ..learning.measures import Measures, make_measures
from ..learning.targets import Targets
from ..matching.chain import match_examples
from ..matching.scales import Scales
from .clips import MOST_CLIPS, as_in, joined_pieces, rate_ratio

CONTEXT = 0.35  # of an instance's length, joined on each side: its edges are told by what is there
MOST_JOINED = 12

# The last targets of each clip that is still in use, and the form of recording that it was for.
_targets: WeakKeyDictionary[Clip, tuple[object, Targets]] = WeakKeyDictionary()


def usable(recording: Recording, clips: Sequence[Clip]) -> list[Clip]:
    """A far longer event cannot be in this recording, and may not fit in memory at its rate."""
    longest = 2 * len(recording.values)
    fitting = [c for c in clips if c.hints.example_length * rate_ratio(recording, c) <= longest]
    return fitting[-MOST_CLIPS:]


def lent_lengths(recording: Recording, clips: Sequence[Clip]) -> list[float]:
    return [
        (end - start) * rate_ratio(recording, clip)
        for clip in clips
        for start, end in clip.hints.examples
    ]


def lent_targets(clip: Clip, recording: Recording, signal: Signal, like: Measures) -> Targets:
    """For the classifier: the clip, measured as `recording` was."""
    form = (
        recording.channels,
        recording.rate,
        dict(recording.categories),
        signal.channels,
        like.step,
        like.about,
    )
    kept = _targets.get(clip)
    if kept is None or kept[0] != form or not clip.typical:
        own = as_in(recording, clip)
        own_signal = prepare_signal(own.recording).having(signal.channels)
        measures = make_measures(own_signal, like.step, like.bands, own.typical, like)
        targets = Targets(
            measures,
            own.hints.examples,
            own.hints.background,
            own.hints.rejected,
            _unlikely(own, own_signal),
        )
        kept = _targets[clip] = form, targets
    return kept[1]


def _unlikely(clip: Clip, signal: Signal) -> tuple[Interval, ...]:
    """A clip that is not reviewed to the end may hold more instances than its examples."""
    hints = clip.hints
    if not clip.typical or not outside(hints.background, hints.samples):
        return ()
    return outside(as_intervals(match_examples(Scales(signal), hints).likely), hints.samples)


def with_borrowed(
    recording: Recording, hints: Mapping[str, Hints], borrowed: Mapping[str, Sequence[Clip]]
) -> tuple[Recording, dict[str, Hints]]:
    """For the chain and the paper: borrowed instances become examples at the recording's end."""
    parts, size, extended = [recording.values], len(recording.values), dict(hints)
    breaks = list(next(iter(hints.values())).breaks)
    for label, clips in borrowed.items():
        own, examples = hints[label], []
        for clip in clips:
            cut = _instances_of(clip, -(-MOST_JOINED // len(clips)))
            whole, cut = as_in(recording, clip), as_in(recording, cut)
            parts.append(_at_gain_of(recording, cut.recording.values, whole))
            examples += [(start + size, end + size) for start, end in cut.hints.examples]
            breaks += [size + each for each in (0, *cut.hints.breaks)]
            size += cut.hints.samples
        extended[label] = replace(
            own,
            examples=(*own.examples, *examples),
            only_borrowed=not own.examples,
            count=own.count and own.count + len(examples),
        )
    return replace(recording, values=np.concatenate(parts), _clock=None), {
        label: replace(own, samples=size, breaks=tuple(breaks)) for label, own in extended.items()
    }


def _instances_of(clip: Clip, most: int) -> Clip:
    chosen = spread_evenly(np.array(clip.hints.examples), most).tolist()
    margins = [round(CONTEXT * (end - start)) for start, end in chosen]
    pieces = [
        (max(0, start - margin), min(clip.hints.samples, end + margin))
        for (start, end), margin in zip(chosen, margins, strict=True)
    ]
    hints = Hints(clip.hints.samples, examples=tuple(map(tuple, chosen)))
    return joined_pieces(clip.recording, hints, pieces, 0)


def _at_gain_of(recording: Recording, values: Floats, clip: Clip) -> Floats:
    """Each numeric channel, moved from the clip's mean and spread to the recording's."""
    if not clip.typical:
        return values
    theirs = prepare_signal(replace(clip.recording, values=clip.recording.values[: clip.typical]))
    ours = prepare_signal(replace(recording, values=spread_evenly(recording.values, 10**5)))
    for row, channel in enumerate(theirs.channels):
        if channel in ours.channels:
            (centre, spread), own = theirs.units(row), ours.units(ours.channels.index(channel))
            values[:, channel] = (values[:, channel] - centre) * (own[1] / spread) + own[0]
    return values
