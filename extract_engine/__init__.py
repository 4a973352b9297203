"""Find where each instance of an event starts and ends in a sensor recording.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    from .extraction import extract
    from .formats.labels.exporting import write_labels
    from .formats.labels.importing import read_labels
    from .formats.reader import read_recording
    from .labels import Label
    from .pattern_file import read_pattern, write_pattern
    from .recording import Recording
    from .result import Pattern, Region, Result

__all__ = [
    "InputError",
    "Label",
    "Pattern",
    "Recording",
    "Region",
    "Result",
    "extract",
    "read_labels",
    "read_pattern",
    "read_recording",
    "write_labels",
    "write_pattern",
]

# Loaded on first use, so that `extract-labeler --help` does not wait for Numba and Polars.
_MODULES = {
    "Label": ".labels",
    "Pattern": ".result",
    "Recording": ".recording",
    "Region": ".result",
    "Result": ".result",
    "extract": ".extraction",
    "read_labels": ".formats.labels.importing",
    "read_pattern": ".pattern_file",
    "read_recording": ".formats.reader",
    "write_labels": ".formats.labels.exporting",
    "write_pattern": ".pattern_file",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
