"""Part of a recording with what is known about it, cut out to teach the search in others."""

from dataclasses import dataclass

from .hints import Hints
from .recording import Recording


@dataclass(frozen=True, eq=False)
class Clip:
    recording: Recording  # evenly sampled pieces, joined at the hints' breaks
    hints: Hints  # its examples, rejected regions and reviewed stretches
    # So many of the first samples are a fair sample of the recording, and tell its gain. If there
    # are none, the clip is taken to be in the units of whichever recording it teaches.
    typical: int
