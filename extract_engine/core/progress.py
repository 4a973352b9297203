"""Following and cancelling the engine's work."""

from collections.abc import Callable

# Told the share of the work that is done. It may raise to cancel the work.
Progress = Callable[[float], None]


def no_progress(done: float) -> None:
    """For callers that neither show progress nor cancel."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Report one stage's own progress as the part of the whole from `start` to `end`."""
    return lambda done: progress(start + done * (end - start))
