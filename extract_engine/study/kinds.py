"""Search one recording for points, parts and states: resample, propose, map back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ..core.arrays import Interval
from ..core.clips import Clip
from ..core.framing import Framing
from ..core.hints import Hints
from ..core.proposal import Proposal
from ..core.recording import Recording
from ..core.result import Region
from ..core.signal import Signal, prepare_signal
from ..core.sound_grid import grid_of, in_bands_of
from ..core.threads import one_blas_thread
from ..parts.examples import part_clip
from ..parts.search import propose_parts
from ..points.clips import point_clip
from ..points.search import propose_points
from ..proposing.clips import as_in, rate_ratio, shared_channels
from ..proposing.finder import Finder
from ..states.clips import Lent, StateClip, state_clip
from ..states.explanation import StateExplanation, explain_states
from ..states.search import propose_states
from .roles import Roles

FRAME_SECONDS, MOST_FRAMES = 0.003, 2**20  # of a waveform
Borrowed = Mapping[str, Sequence[Clip]]


class Kinds:
    """It keeps the recording's signal, with which the three searches keep their features."""

    def __init__(self, recording: Recording) -> None:
        self._grid = grid_of(recording, _framing(recording))
        self._samples, self._width = recording.values.shape
        self._is_framed = recording._origin.is_waveform
        self._recording = self._grid.even  # with the channels that were last searched
        self._signal: Signal | None = None
        self._adapted: WeakKeyDictionary[Clip, tuple[Signal, Hints]] = WeakKeyDictionary()

    @one_blas_thread
    def points(self, hints: Hints, clips: Sequence[Clip]) -> Proposal:
        signal = self._signal_for(clips)
        found = propose_points(signal, self._even(hints), [*map(self._adapt, clips)])
        return self._in_samples(found, hints, is_point=True)

    @one_blas_thread
    def parts(
        self, instances: Sequence[Region], hints: Mapping[str, Hints], clips: Borrowed, roles: Roles
    ) -> dict[str, Proposal]:
        signal = self._signal_for([clip for label in hints for clip in clips[label]])
        edges = self._grid.even_intervals(tuple((own.start, own.end) for own in instances))
        found = propose_parts(
            signal,
            [Region(*at, own.confidence) for at, own in zip(edges, instances, strict=True)],
            {label: self._even(own) for label, own in hints.items()},
            {label: [*map(self._adapt, clips[label])] for label in hints},
            roles.points,
        )
        return {
            label: self._in_samples(found[label], own, is_point=label in roles.points)
            for label, own in hints.items()
        }

    @one_blas_thread
    def states(
        self, hints: Mapping[str, Hints], clips: Borrowed, roles: Roles
    ) -> dict[str, Proposal]:
        signal = self._signal_for([clip for label in hints for clip in clips[label]])
        samples, epochs = self._samples, None
        if roles.epoch and roles.epoch > 1:
            epochs = np.append(np.rint(np.arange(0, samples - 0.5, roles.epoch)), samples)
            epochs = epochs.astype(np.int64)
        found = propose_states(
            signal,
            {label: self._even(own) for label, own in hints.items()},
            {label: [*map(self._lent_bouts, clips[label])] for label in hints},
            gaps=roles.gaps,
            epochs=None if epochs is None else self._grid.to_even(epochs),
        )
        # A bout that meets an example or an epoch's edge on the grid must do so in samples too.
        edges = [edge for own in hints.values() for bout in own.examples for edge in bout]
        exact = [*([] if epochs is None else epochs.tolist()), *edges]
        meets = dict(zip(self._grid.to_even(np.array(exact, int)).tolist(), exact, strict=True))
        meets |= {0: 0, signal.size: samples}
        return {label: self._in_samples(found[label], own, meets) for label, own in hints.items()}

    @one_blas_thread
    def explain_states(self, bouts: Mapping[str, Sequence[Interval]]) -> StateExplanation:
        """What tells these bouts' states apart. There must be at least one bout."""
        found = explain_states(self._grid, self._signal_for(()), self._samples, bouts)
        if not self._is_framed:
            return found
        # The rows are bands of all the sound's channels together.
        rows = [replace(own, channel=None) for own in found.rows]
        return replace(found, rows=rows, channel_shares=np.full(self._width, 1 / self._width))

    def clips(self, label: str, hints: Mapping[str, Hints], roles: Roles) -> list[Clip]:
        """What the decisions here teach about the label. `hints` has its family's too."""
        even = {own: self._even(hints[own]) for own in roles.family(label) if own in hints}
        if label in roles.states:
            return state_clip(self._grid.even, label, even)
        if (parent := roles.parents.get(label)) is None:
            return point_clip(self._grid.even, even[label])
        instances = even[parent].examples if parent in even else ()
        return part_clip(self._grid.even, even[label], instances)

    def _even(self, hints: Hints) -> Hints:
        """Here a point is one sample long."""
        return self._grid.even_hints(hints)

    def _signal_for(self, clips: Sequence[Clip]) -> Signal:
        even = self._grid.even
        own = shared_channels(even, [in_bands_of(even, clip) for clip in clips])
        if self._signal is None or own.channels != self._recording.channels:
            # Unmended, since a spike may be the very point.
            self._recording, self._signal = own, prepare_signal(own, mended=False)
            self._adapted.clear()
        return self._signal

    def _adapt(self, clip: Clip) -> tuple[Signal, Hints]:
        """With this recording's rows and rate."""
        assert self._signal is not None
        if clip not in self._adapted:
            own = as_in(self._recording, in_bands_of(self._grid.even, clip))
            self._adapted[clip] = _signal_like(self._signal, own), own.hints
        return self._adapted[clip]

    def _lent_bouts(self, clip: Clip) -> Lent:
        signal, hints = self._adapt(clip)
        if not isinstance(clip, StateClip):  # it was cut while the label was an interval
            return Lent(signal, hints, [end - start for start, end in hints.examples], ())
        ratio = rate_ratio(self._recording, clip)
        return Lent(signal, hints, [ratio * own for own in clip.lengths], clip.successions)

    def _in_samples(
        self,
        found: Proposal,
        hints: Hints,
        meets: Mapping[int, int] | None = None,
        *,
        is_point: bool = False,
    ) -> Proposal:
        """`found` has only what is new."""
        exact, grid = meets or {}, self._grid

        def moved(regions: Sequence[Region]) -> list[Region]:
            even = [(own.start, own.end) for own in regions]
            edges = np.minimum(grid.from_even(np.array(even, int).reshape(-1, 2)), hints.samples)
            placed = []
            for own, (start, end) in zip(regions, edges.tolist(), strict=True):
                start, end = exact.get(own.start, start), exact.get(own.end, end)
                if is_point:
                    start = end = min(start, hints.samples - 1)
                if is_point or start < end:
                    placed.append(Region(start, end, own.confidence))
            return placed

        examples: dict[Interval, Region] = {own: Region(*own) for own in hints.examples}
        regions = {(own.start, own.end): own for own in moved(found.regions)} | examples
        return Proposal(
            sorted(regions.values()), moved(found.near_misses), overlooked=moved(found.overlooked)
        )


_KINDS: WeakKeyDictionary[Finder, Kinds] = WeakKeyDictionary()


def kinds_of(finder: Finder) -> Kinds:
    """It lasts as long as the finder, so a caller has one object to keep for a recording."""
    if finder not in _KINDS:
        _KINDS[finder] = Kinds(finder._recording)
    return _KINDS[finder]


def _framing(recording: Recording) -> Framing | None:
    if not recording._origin.is_waveform:
        return None
    rate, samples = recording.rate or 1, len(recording.values)
    step = max(1, min(FRAME_SECONDS * rate, samples / 16), samples / MOST_FRAMES)
    return Framing(2 ** round(np.log2(step)), (0, rate / 2))


def _signal_like(like: Signal, clip: Clip) -> Signal:
    """Standardised by the clip's fair sample, or if it has none, as `like` is."""
    own = prepare_signal(clip.recording, mended=False).having(like.channels)
    flat = ~own.values.any(axis=1)  # `having` has forgotten these rows' levels
    table = np.ma.masked_invalid(clip.recording.values[:, np.array(like.channels, int)[flat]])
    levels = own.centres.copy()
    levels[flat] = np.where(table.count(axis=0), table.mean(axis=0), like.centres[flat])
    values = own.values * own.spreads[:, None] + levels[:, None]
    centres, spreads = like.centres, like.spreads
    if clip.typical:
        centres, spreads = values[:, : clip.typical].mean(axis=1), values[:, : clip.typical].std(1)
        spreads = np.where(flat | (spreads == 0), like.spreads, spreads)
    values = ((values - centres[:, None]) / spreads[:, None]).astype(np.float32)
    return replace(own, values=values, centres=centres, spreads=spreads)
