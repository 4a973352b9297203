"""What a search offers an annotator: more than `extract` returns."""

from dataclasses import dataclass, field

from .arrays import Interval
from .result import Region


@dataclass(frozen=True)
class Reading:
    """Another way to read the recording: `count` events of about `typical` samples."""

    length: Interval  # pass it as the length to get this reading
    typical: int
    count: int


@dataclass(frozen=True)
class Proposal:
    regions: list[Region]  # sorted by start, with the examples unchanged among them
    near_misses: list[Region] = field(default_factory=list)  # best first; they overlap nothing
    readings: list[Reading] = field(default_factory=list)  # at most two
