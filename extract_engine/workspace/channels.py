"""A recording's channels as the annotator sees them: filtered, and followed by the derived ones."""

import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..core.arrays import Floats
from ..core.progress import no_progress
from ..core.recording import Recording
from ..core.steps import Steps
from ..core.threads import map_in_order
from ..errors import InputError
from ..filtering.applying import channel_names, make_column, steps_for, with_columns
from ..storage.catalog import Entry
from ..storage.database import WorkspaceReader
from ..storage.files import load_signal, signal_folder

# The oldest columns go once both are exceeded: those on screen must stay, however long they are.
KEPT_BYTES, KEPT_COLUMNS = 2**28, 24

_columns: OrderedDict[tuple[Path, str, Steps], Floats] = OrderedDict()
_lock = threading.Lock()


class Channels:
    """Each is worked out when it is first asked for. A `preview` stands in for the saved steps."""

    def __init__(self, workspace: WorkspaceReader, entry: Entry, preview: Steps | None = None):
        self._folder = signal_folder(workspace, entry)
        self._steps = entry.settings.steps if preview is None else preview
        self.original = load_signal(self._folder)
        self.names = channel_names(self.original, self._steps)

    def column(self, index: int) -> Floats:
        if not 0 <= index < len(self.names):
            raise InputError("The recording has no such channel.")
        return self._named(self.names[index]) if self._steps else self.original.values[:, index]

    def columns(self, indices: Sequence[int]) -> list[Floats]:
        if not indices:
            raise InputError("Name at least one channel.")
        size = len(self.original.values) * len(indices) * bool(self._steps)
        return map_in_order(self.column, indices, size=size, progress=no_progress)

    def sources(self, indices: Sequence[int]) -> list[int]:
        """The file's own channels that these are, or are derived from."""
        names = [self.names[index] for index in indices]
        used = {*names}.union(*(own.sources for own in steps_for(self._steps, names).derived))
        return [index for index, name in enumerate(self.original.channels) if name in used]

    def recording(self, indices: Sequence[int]) -> Recording:
        """With just these channels."""
        names, original = [self.names[index] for index in indices], self.original
        if steps_for(self._steps, names):
            return with_columns(original, names, self._named)
        if names == original.channels:
            return original
        texts = original.categories
        return replace(
            original,
            values=np.asfortranarray(original.values[:, indices]),
            channels=names,
            categories={place: texts[own] for place, own in enumerate(indices) if own in texts},
        )

    def having(self, names: Sequence[str]) -> Recording:
        """With at least those of these channels that are there."""
        indices = [index for index, name in enumerate(self.names) if name in names]
        return (
            self.recording(indices) if steps_for(self._steps, names) and indices else self.original
        )

    def _named(self, name: str) -> Floats:
        if not (steps := steps_for(self._steps, [name])):
            return self.original.values[:, self.names.index(name)]
        key = self._folder, name, steps
        with _lock:
            if key in _columns:
                _columns.move_to_end(key)
                return _columns[key]
        column = make_column(self.original, steps, name, self._named)
        with _lock:
            _columns[key] = column
            while len(_columns) > KEPT_COLUMNS and _kept_bytes() > KEPT_BYTES:
                _columns.popitem(last=False)
        return column


def searched_recording(workspace: WorkspaceReader, entry: Entry) -> Recording:
    return Channels(workspace, entry).recording(entry.settings.searched_channels())


def _kept_bytes() -> int:
    return sum(column.nbytes for column in _columns.values())
