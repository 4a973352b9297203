"""A recording followed by instances from its study's others, so that one pattern covers all."""

import math
from collections.abc import Sequence
from contextlib import suppress
from sqlite3 import Connection
from typing import NamedTuple

import numpy as np

from ...core.arrays import Interval, spread_evenly
from ...core.recording import Recording
from ...storage import catalog, labels
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.errors import LostFilesError
from ...storage.regions import bounds, read_regions
from ..channels import Channels, searched_recording

MOST_RECORDINGS, MOST_INSTANCES = 16, 8  # of the others, and from each
SAME_RATE = 0.1  # measured rates of one device differ by less than this share


class Part(NamedTuple):
    recording: str
    signal: str
    instances: tuple[Interval, ...]


def parts_of(workspace: Workspace, db: Connection, entry: Entry, label: int) -> list[Part]:
    """Spread over the recordings that have the label, and these channels at this rate."""
    own, parts = Channels(workspace, entry), []
    searched = {own.names[index] for index in entry.settings.searched_channels()}
    ids = [key for key, count in labels.uses(db, label).items() if count and key != entry.id]
    for place in spread_evenly(np.arange(len(ids)), MOST_RECORDINGS):
        other = catalog.find_entry(db, ids[place])
        with suppress(LostFilesError):
            theirs = Channels(workspace, other)
            if searched <= {*theirs.names} and math.isclose(
                own.original.rate or 0, theirs.original.rate or 0, rel_tol=SAME_RATE
            ):
                regions = read_regions(db, other.id).values()
                kept = np.array(bounds(r for r in regions if r.label == label and r.is_kept))
                chosen = spread_evenly(kept, MOST_INSTANCES).tolist()
                parts.append(Part(other.id, other.signal, tuple(map(tuple, chosen))))
    return parts


def pooled(
    workspace: Workspace, entry: Entry, parts: Sequence[Part]
) -> tuple[Recording, list[Interval]]:
    """The searched channels, in which `entry`'s samples keep their numbers, and added instances."""
    own = searched_recording(workspace, entry)
    pieces, instances, size = [own.values], [], len(own.values)
    for part in parts:
        with workspace.reading() as db:
            other = Channels(workspace, catalog.find_entry(db, part.recording)).having(own.channels)
        columns = [other.channels.index(name) for name in own.channels]
        for start, end in part.instances:
            first = max(0, 2 * start - end)  # a length of context on each side
            pieces.append(other.values[first : 2 * end - start, columns])
            instances.append((size + start - first, size + end - first))
            size += len(pieces[-1])
    values = np.concatenate(pieces)
    joined = Recording(values, own.channels, own.rate, [], own.categories, _origin=own._origin)
    return joined, instances
