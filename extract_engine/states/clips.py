"""What one recording's bouts teach the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Interval, spread_evenly
from ..core.clips import Clip
from ..core.hints import Hints, merged, outside
from ..core.recording import Recording
from ..core.signal import Signal
from ..proposing.clips import CLIP_VALUES, joined_pieces

LENT_BOUTS = 12
SHORTEST_PIECE = 4096  # samples: however many channels there are, a slow state needs some time
Succession = tuple[str | None, str | None]  # a state and the next; None is a gap


@dataclass(frozen=True, eq=False)
class StateClip(Clip):
    """Its examples are pieces of one state's bouts, and its reviewed stretches have no state."""

    lengths: tuple[int, ...]  # of all the bouts
    successions: tuple[Succession, ...]  # from this state, and from a gap to it


@dataclass(frozen=True, eq=False)
class Lent:
    """A `StateClip` in the form of the recording that it teaches."""

    signal: Signal
    hints: Hints
    lengths: Sequence[float]
    successions: Sequence[Succession]


def state_clip(recording: Recording, label: str, hints: Mapping[str, Hints]) -> list[Clip]:
    bouts, size = hints[label].examples, len(recording.values)
    if not bouts:
        return []
    chosen = spread_evenly(np.array(bouts), LENT_BOUTS).tolist()
    ends = {end for _, end in chosen}
    gaps = [own for own in shown_gaps(hints) if own[0] in ends or own[0] == 0]
    longest = max(SHORTEST_PIECE, 4 * CLIP_VALUES // len(recording.channels) // len(chosen))

    def middles(stretches: Sequence[Sequence[int]]) -> tuple[Interval, ...]:
        spare = [max(0, end - start - longest) // 2 for start, end in stretches]
        return tuple((a + own, b - own) for (a, b), own in zip(stretches, spare, strict=True))

    known = Hints(size, examples=middles(chosen), reviewed=middles(gaps))
    margin = int(np.median(np.diff(known.examples))) // 2
    pieces = merged(
        (max(0, start - margin), min(size, end + margin))
        for start, end in (*known.examples, *known.reviewed)
    )
    clip = joined_pieces(recording, known, pieces, 0)
    lengths = tuple(end - start for start, end in bouts)
    seen = tuple(own for own in successions(hints) if own[0] == label or own == (None, label))
    return [StateClip(clip.recording, clip.hints, 0, lengths, seen)]


def shown_gaps(hints: Mapping[str, Hints]) -> tuple[Interval, ...]:
    """Time that is in no bout, though it was reviewed or rejected for every state."""
    size = next(iter(hints.values())).samples
    open_time = [
        stretch
        for own in hints.values()
        for stretch in (*own.examples, *outside((*own.reviewed, *own.rejected), size))
    ]
    return outside(open_time, size)


def successions(hints: Mapping[str, Hints]) -> list[Succession]:
    """Each bout or gap with the one that touches its end."""
    stretches: list[tuple[Interval, str | None]] = [(own, None) for own in shown_gaps(hints)]
    stretches += [(bout, label) for label, own in hints.items() for bout in own.examples]
    starts = {start: label for (start, _), label in stretches}
    return [(label, starts[end]) for (_, end), label in stretches if end in starts]
