"""Find where each instance of an event starts and ends in a sensor recording.

The names in `__all__` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    from .extraction import extract
    from .formats.reader import read_recording
    from .recording import Recording
    from .result import Pattern, Region, Result

__all__ = ["InputError", "Pattern", "Recording", "Region", "Result", "extract", "read_recording"]

# Loaded on first use, so that `extract-labeler --help` does not wait for Numba and Polars.
_MODULES = {
    "extract": ".extraction",
    "read_recording": ".formats.reader",
    "Recording": ".recording",
    "Pattern": ".result",
    "Region": ".result",
    "Result": ".result",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
