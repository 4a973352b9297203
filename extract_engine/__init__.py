"""Find where each instance of an event starts and ends in a sensor recording.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    from .core.labels import Label
    from .core.recording import Recording
    from .core.result import Pattern, Region, Result
    from .extraction import extract
    from .formats.labels.exporting import write_labels
    from .formats.labels.frames import labels_from_frame, labels_to_frame
    from .formats.labels.importing import read_labels
    from .formats.patterns import read_pattern, write_pattern
    from .formats.recordings.reader import read_recording
    from .measuring.frames import measure_labels, summarise_labels
    from .notebook.editor import annotate
    from .study.extraction import extract_all

__version__ = "3.0.0"

__all__ = [
    "InputError",
    "Label",
    "Pattern",
    "Recording",
    "Region",
    "Result",
    "annotate",
    "extract",
    "extract_all",
    "labels_from_frame",
    "labels_to_frame",
    "measure_labels",
    "read_labels",
    "read_pattern",
    "read_recording",
    "summarise_labels",
    "write_labels",
    "write_pattern",
]

# Loaded on first use, so that `extract-labeler --help` does not wait for Numba and Polars.
_MODULES = {
    "Label": ".core.labels",
    "Pattern": ".core.result",
    "Recording": ".core.recording",
    "Region": ".core.result",
    "Result": ".core.result",
    "annotate": ".notebook.editor",
    "extract": ".extraction",
    "extract_all": ".study.extraction",
    "labels_from_frame": ".formats.labels.frames",
    "labels_to_frame": ".formats.labels.frames",
    "measure_labels": ".measuring.frames",
    "read_labels": ".formats.labels.importing",
    "read_pattern": ".formats.patterns",
    "read_recording": ".formats.recordings.reader",
    "summarise_labels": ".measuring.frames",
    "write_labels": ".formats.labels.exporting",
    "write_pattern": ".formats.patterns",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
