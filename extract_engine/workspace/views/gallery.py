"""A label's instances from one recording or many, and a small plot of each."""

import math
from collections.abc import Sequence
from sqlite3 import Connection
from typing import Any

import numpy as np

from ...core.arrays import Floats, Interval
from ...core.labels import Band
from ...core.recording import Recording
from ...storage import catalog
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.errors import LostFilesError
from ...storage.files import load_recording
from ...storage.labels import read_roles
from ...storage.regions import StoredRegion, bounds, read_regions
from ...storage.roles import parts_of
from ..channels import Channels
from ..sound.spectrogram import decibels
from ..sound.waves import MOST_MIXED, Wave

BINS = 96  # of a plot
CONTEXT = 0.25  # of an instance's length, on each side
LIKENESS_POINTS = 64
LIKENESS_CELLS = (24, 12)  # of a sound's spectrogram


def list_instances(
    workspace: Workspace,
    db: Connection,
    entry: Entry,
    label: int,
    channels: Sequence[str],
    *,
    everywhere: bool,
) -> list[dict[str, Any]]:
    """Each recording's instances and rejections, and their likeness on `channels` to the seed.

    Their parts follow them. The seed is the one in `entry`. Without one, their mean stands in.
    """
    groups, shapes, seed, total = [], [], None, 0.0
    part_labels = parts_of(label, read_roles(db, entry.study))
    first = load_recording(workspace, entry)
    is_waveform = first._origin.is_waveform
    band = entry.settings.of(label).band or (0, (first.rate or 1) / 2)
    for own in catalog.read_entries(db, entry.study) if everywhere else [entry]:
        try:
            recording = Channels(workspace, own).having(channels)
        except LostFilesError:
            continue
        regions = read_regions(db, own.id).values()
        instances = [r for r in regions if r.label == label and r.takes_room]
        instances = [r for r in instances if r.verdict != "spare"]
        parts = [r.named() for r in regions if r.label in part_labels and r.is_kept]
        stretches = _stretches(instances, own.samples)
        if is_waveform and recording._origin.is_waveform:
            shapes.append(_spectra(recording, band, stretches))
        elif is_waveform:
            shapes.append(np.zeros((len(instances), math.prod(LIKENESS_CELLS))))
        else:
            shapes.append(_shapes(recording, channels, stretches))
        total = total + shapes[-1][[region.is_kept for region in instances]].sum(axis=0)
        pins = [place for place, region in enumerate(instances) if region.pinned]
        if own.id == entry.id and pins:
            seed = shapes[-1][pins[0]]
        about = {"id": own.id, "name": own.name, "rate": recording.rate, "revision": own.revision}
        groups.append(about | {"regions": [region.named() for region in instances] + parts})
    reference = _unit(total if seed is None else seed)
    return [
        group | {"likeness": (own @ reference).round(3).tolist()}
        for group, own in zip(groups, shapes, strict=True)
    ]


def _stretches(instances: Sequence[StoredRegion], samples: int) -> list[Interval]:
    """A point is compared by what lies round it, half of the way to the next."""
    if any(own.end > own.start for own in instances):
        return bounds(instances)
    apart = np.diff([own.start for own in instances])
    reach = max(1, int(np.median(apart)) // 2 if len(apart) else 1)
    return [(max(0, own.start - reach), min(samples, own.start + reach)) for own in instances]


def plot(recording: Recording, channels: Sequence[str], instance: Interval) -> Floats:
    """Channels × bins × (lowest, highest), with context. What is not there is NaN."""
    start, end = instance
    margin, samples = CONTEXT * (end - start), len(recording.values)
    places = np.linspace(start - margin, end + margin, BINS + 1)
    edges = np.floor(places).astype(np.int64)
    inside = np.flatnonzero((edges[:-1] >= 0) & (edges[:-1] < samples))
    bins = np.full((len(channels), BINS, 2), np.nan)
    for row, name in zip(bins, channels, strict=True):
        if name in recording.channels and len(inside):
            values = recording.values[: edges[-1] + 1, recording.channels.index(name)]
            for side, extreme in enumerate((np.fmin, np.fmax)):
                row[inside, side] = extreme.reduceat(values, edges[inside])
            if edges[-1] - edges[0] < BINS:  # a line through the samples, and not stairs
                known = np.arange(edges[inside[0]], len(values))
                row[inside] = np.interp(places[inside], known, values[known])[:, np.newaxis]
    return bins


def _shapes(recording: Recording, channels: Sequence[str], instances: list[Interval]) -> Floats:
    """One vector for each, such that the product of two is their mean correlation."""
    starts, ends = np.array(instances, np.int64).reshape(-1, 2).T
    places = np.linspace(starts, ends - 1, LIKENESS_POINTS, axis=1).round().astype(np.int64)
    shapes = np.zeros((len(instances), len(channels), LIKENESS_POINTS))
    for row, name in enumerate(channels):
        if name in recording.channels:
            values = recording.values[:, recording.channels.index(name)][places]
            known = np.isfinite(values)
            values = np.where(known, values, 0)
            mean = values.sum(axis=1, keepdims=True) / known.sum(axis=1, keepdims=True).clip(1)
            shapes[:, row] = _unit(known * (values - mean))
    return _unit(shapes.reshape(len(instances), len(channels) * LIKENESS_POINTS))


def _spectra(recording: Recording, band: Band, instances: list[Interval]) -> Floats:
    """The same for a sound, whose waves differ where its spectrograms agree."""
    wave = Wave(recording.values[:, :MOST_MIXED], recording.rate or 1)
    levels = [decibels(wave, own, LIKENESS_CELLS, band, budget=0) for own in instances]
    flat = np.reshape(levels, (len(instances), math.prod(LIKENESS_CELLS)))
    return _unit(flat - flat.mean(axis=1, keepdims=True))


def _unit(vectors: Any) -> Floats:
    norms = np.linalg.norm(np.atleast_1d(vectors), axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(norms > 0, norms, 1))
