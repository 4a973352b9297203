"""A label's typical instance in one recording, as a few numbers to compare between recordings."""

import zlib
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..core.arrays import Floats, Interval, Ints, spread_evenly
from ..core.recording import Recording

SIZE = 64
BINS, PLACES_IN_BIN = 12, 8
CONTEXT = 0.25  # of an instance's length, on each side, so that edges set otherwise show
MOST_INSTANCES, MOST_CHANNELS = 24, 128
POINT_REACH = 8  # samples on each side of a point


def typical_instance(
    recording: Recording, instances: Sequence[Interval], channels: Sequence[int] | None = None
) -> tuple[Floats, float]:
    """`SIZE` numbers, and how alike the instances are to one another, from 0 to 1.

    The product of two recordings' numbers is about the correlation of their mean instances, in
    level and in activity, over the channels of the same name. Gain, offset and length do not
    count. Only a few thousand samples are read, however long the recording is.
    """
    if not instances:
        return np.zeros(SIZE), 1.0
    columns = [*(channels or range(len(recording.channels)))][:MOST_CHANNELS]
    chosen = spread_evenly(np.array(sorted(instances)), MOST_INSTANCES)
    courses = _courses(recording.values, columns, chosen)
    mean, count = courses.mean(axis=0), len(courses)
    names = [recording.channels[column] for column in columns]
    folded = sum(_projection(name) @ own for name, own in zip(names, mean, strict=True))
    alike = (count * np.sum(mean**2) - 1) / (count - 1) if count > 1 else 1  # the mean over pairs
    return _unit(np.asarray(folded), axis=0), float(np.clip(alike, 0, 1))


def _courses(values: Floats, columns: list[int], instances: Ints) -> Floats:
    """Instances × channels × (the level in each bin, then the activity), each of length 1."""
    starts, ends = instances.T
    margins = np.where(ends > starts, CONTEXT * (ends - starts), POINT_REACH)
    places = np.linspace(starts - margins, ends + margins, BINS * PLACES_IN_BIN, axis=1)
    rows = places.astype(np.int64).clip(0, len(values) - 1)
    read = values[rows[..., np.newaxis], columns].astype(float).transpose(0, 2, 1)
    known = np.isfinite(read)
    read = np.where(known, read, 0)
    centred = known * (read - read.sum(2, keepdims=True) / known.sum(2, keepdims=True).clip(1))
    centred[np.abs(centred) <= 1e-12 * np.abs(read)] = 0  # a constant channel's rounding
    bins = _unit(centred, axis=(0, 2)).reshape(*read.shape[:2], BINS, PLACES_IN_BIN)
    activity = bins.std(axis=3)
    both = bins.mean(axis=3), activity - activity.mean(axis=2, keepdims=True)
    return _unit(np.concatenate(both, axis=2), axis=(1, 2))


@lru_cache(maxsize=2 * MOST_CHANNELS)
def _projection(channel: str) -> Floats:
    """Orthonormal columns that depend on the name alone. They keep products about as they were.

    The descriptions are stored, and NumPy fixes the stream of its legacy generator for good.
    """
    rng = np.random.RandomState(zlib.crc32(channel.encode(errors="replace")))
    basis, triangle = np.linalg.qr(rng.standard_normal((SIZE, 2 * BINS)))
    return np.asarray(basis * np.sign(np.diag(triangle)))


def _unit(vectors: Floats, axis: int | tuple[int, int]) -> Floats:
    norms = np.sqrt(np.sum(vectors**2, axis=axis, keepdims=True))
    return np.asarray(vectors / np.where(norms > 0, norms, 1))
