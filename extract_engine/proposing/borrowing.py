"""Instances cut out of their recordings, to be found again in others."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..core.arrays import Floats, Interval, spread_evenly
from ..core.clips import Clip
from ..core.hints import Hints
from ..core.proposal import Proposal
from ..core.recording import Recording
from ..errors import InputError
from ..matching.model import MOST_LEARNED

Item = TypeVar("Item")

CONTEXT = 0.35  # of an instance's length, kept on each side: its edges are told by what is there


def cut_clips(recording: Recording, instances: Sequence[Interval]) -> list[Clip]:
    clips = []
    for start, end in some_of(instances):
        context = round(CONTEXT * (end - start))
        first = max(0, start - context)
        values = np.array(recording.values[first : end + context], float)
        part = Recording(values, recording.channels, recording.rate, [], recording.categories)
        clips.append(Clip(part, start - first, end - first))
    return clips


def some_of(items: Sequence[Item]) -> list[Item]:
    return [items[pick] for pick in spread_evenly(np.arange(len(items)), MOST_LEARNED).tolist()]


def append_clips(
    recording: Recording, clips: Sequence[Clip]
) -> tuple[Recording, list[Interval], list[int]]:
    """The recording with the clips after it, where their instances lie, and the joints.

    Only the channels that all of them have are kept. Searching the whole with those instances as
    examples treats a borrowed example exactly like one of the recording's own.
    """
    names = [
        name
        for name in recording.channels
        if all(name in clip.recording.channels for clip in clips)
    ]
    if not names:
        raise InputError(
            f"The pattern's channels ({_listed(clips[0].recording.channels)}) and the "
            f"recording's ({_listed(recording.channels)}) share no name. Rename the channels, or "
            "mark an example in this recording."
        )
    kept = [recording.channels.index(name) for name in names]
    parts, instances, joints = [recording.values[:, kept]], [], [len(recording.values)]
    for clip in clips:
        own_rate = clip.recording.rate
        ratio = recording.rate / own_rate if recording.rate and own_rate else 1.0
        if ratio * (clip.end - clip.start) > 2 * len(recording.values):
            continue  # it cannot be in this recording, and may not fit in memory at this rate
        columns = [_column_as_in(recording, clip.recording, name, ratio) for name in names]
        start = joints[-1] + min(round(clip.start * ratio), len(columns[0]) - 1)
        instances.append((start, max(start + 1, joints[-1] + round(clip.end * ratio))))
        parts.append(np.column_stack(columns))
        joints.append(joints[-1] + len(columns[0]))
    categories = {
        place: recording.categories[index]
        for place, index in enumerate(kept)
        if index in recording.categories
    }
    joined = replace(
        recording, values=np.concatenate(parts), channels=names, categories=categories, _clock=None
    )
    return joined, instances, joints[:-1]


def _column_as_in(target: Recording, source: Recording, name: str, ratio: float) -> Floats:
    """One of the source's channels, at the target's rate and with its category codes."""
    index = source.channels.index(name)
    column, size = source.values[:, index], max(1, round(len(source.values) * ratio))
    places = np.clip((np.arange(size) + 0.5) / ratio - 0.5, 0, len(column) - 1)
    texts, target_texts = (
        source.categories.get(index),
        target.categories.get(target.channels.index(name)),
    )
    if texts is None and target_texts is None:
        return np.asarray(np.interp(places, np.arange(len(column)), column))
    nearest, codes = column[np.rint(places).astype(int)], np.full(size, np.nan)
    for code, text in enumerate(texts or []):
        if target_texts and text in target_texts:
            codes[nearest == code] = target_texts.index(text)
    return codes


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:4]) + (", …" if len(names) > 4 else "")


def with_borrowed(
    recording: Recording, hints: Mapping[str, Hints], borrowed: Mapping[str, Sequence[Clip]]
) -> tuple[Recording, dict[str, Hints]]:
    """The recording with the borrowed examples joined to its end, and the hints for that."""
    examples, joints = {}, list(next(iter(hints.values())).breaks)
    for label in hints:
        if borrowed.get(label):
            recording, examples[label], more = append_clips(recording, some_of(borrowed[label]))
            joints += more
    return recording, {
        label: replace(
            own,
            samples=len(recording.values),
            examples=(*own.examples, *examples.get(label, ())),
            breaks=tuple(joints),
            only_borrowed=label in examples and not own.examples,
            count=own.count and own.count + len(examples.get(label, ())),
        )
        for label, own in hints.items()
        if own.examples or examples.get(label) != []  # not if all were too long to be here
    }


def own_part(proposal: Proposal, size: int) -> Proposal:
    return Proposal(
        [region for region in proposal.regions if region.end <= size],
        [region for region in proposal.near_misses if region.end <= size],
    )
