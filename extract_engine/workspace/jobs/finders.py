"""The engine's state for the recordings last worked on. Only the job thread uses it."""

from collections import OrderedDict

from ...proposing.finder import Finder
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.files import signal_folder
from ..channels import searched_recording

KEPT_FINDERS = 2  # a long recording's features take hundreds of megabytes

_finders: OrderedDict[object, Finder] = OrderedDict()


def finder_for(workspace: Workspace, entry: Entry, *, keep: bool = True) -> Finder:
    """A batch does not `keep` its own, so that the open recording's features stay."""
    key = signal_folder(workspace, entry), searched_key(entry)
    finder = _finders.pop(key, None) if keep else None
    finder = finder or Finder(searched_recording(workspace, entry))
    if keep:
        _finders[key] = finder
        if len(_finders) > KEPT_FINDERS:
            _finders.popitem(last=False)
    return finder


def searched_key(entry: Entry) -> object:
    """Changes whenever the values that are searched in the entry's signal do."""
    return entry.settings.searched_channels(), entry.settings.steps
