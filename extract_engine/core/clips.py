"""An instance cut out of its recording, to teach the search in others."""

from dataclasses import dataclass

from .recording import Recording


@dataclass(frozen=True, eq=False)
class Clip:
    recording: Recording  # the instance and its surroundings
    start: int
    end: int
