"""What a search offers an annotator: more than `extract` returns."""

from dataclasses import dataclass, field

from .arrays import Interval
from .result import Region


@dataclass(frozen=True)
class OtherLength:
    """Another event in the recording: `count` events of about `typical` samples."""

    length: Interval  # pass it as the length to get this event
    typical: int
    count: int


@dataclass(frozen=True)
class Proposal:
    regions: list[Region]  # sorted by start, with the examples unchanged among them
    near_misses: list[Region] = field(default_factory=list)  # best first; they overlap nothing
    other_lengths: list[OtherLength] = field(default_factory=list)  # at most two
    # Where the engine disagrees with the annotator, its strongest objection first. Each has the
    # confidence that it is an instance.
    disputed: list[Region] = field(default_factory=list)  # examples that look like none
    overlooked: list[Region] = field(default_factory=list)  # what looks like one, though reviewed
    needs_example: bool = False  # it cannot tell the instances yet, and one more example would help
