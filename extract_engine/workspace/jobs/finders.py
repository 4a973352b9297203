"""The engine's state for the recordings last worked on. Only the job thread uses it."""

from collections import OrderedDict
from typing import NamedTuple

from ...core.arrays import Interval
from ...core.steps import Steps
from ...proposing.finder import Finder
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import signal_folder
from ...storage.regions import excluded_time
from ...study.known import masked
from ..channels import searched_recording

KEPT_FINDERS = 2  # a long recording's features take hundreds of megabytes

_finders: OrderedDict[object, Finder] = OrderedDict()


class Searched(NamedTuple):
    """Together with the signal, it decides the values that the engine gets."""

    channels: tuple[int, ...]
    steps: Steps
    excluded: tuple[Interval, ...]


def finder_for(workspace: Workspace, entry: Entry, *, keep: bool = True) -> Finder:
    """A batch does not `keep` its own, so that the open recording's features stay."""
    key = signal_folder(workspace, entry), (searched := what_is_searched(workspace, entry))
    finder = _finders.pop(key, None) if keep else None
    finder = finder or Finder(masked(searched_recording(workspace, entry), searched.excluded))
    if keep:
        _finders[key] = finder
        if len(_finders) > KEPT_FINDERS:
            _finders.popitem(last=False)
    return finder


def what_is_searched(workspace: Workspace, entry: Entry) -> Searched:
    with workspace.reading() as db:
        excluded = excluded_time(db, entry.id)
    return Searched(entry.settings.searched_channels(), entry.settings.steps, excluded)
