"""What the order of "Next" needs to know about a recording, small enough to store with it."""

import statistics
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Interval
from ..core.recording import Recording
from .typical import typical_instance


@dataclass(frozen=True)
class LabelSummary:
    """One label in one recording.

    Attributes:
        examples, proposals: the accepted instances, and the unreviewed ones.
        expected: the rough count that was given, or None.
        unseen: the share of the time that is not reviewed.
        confidence: the proposals' mean, or 0 if there are none.
        length: the median instance, in seconds or else in samples. 0 for points, states or none.
        alike, typical: see `typical_instance`. `typical` is in hundredths.
        channels: the same for recordings whose `typical` and `length` can be compared.
    """

    label: str
    examples: int
    proposals: int
    expected: int | None
    unseen: float
    confidence: float
    length: float
    alike: float
    typical: list[int]
    channels: int

    @property
    def found(self) -> int:
        return self.examples + self.proposals


def summarise(
    recording: Recording,
    label: str,
    *,
    examples: Sequence[Interval] = (),
    proposals: Sequence[tuple[int, int, float]] = (),
    expected: int | None = None,
    unseen: float = 1.0,
    channels: Sequence[int] | None = None,
    is_state: bool = False,
) -> LabelSummary:
    """Each proposal is a start, an end and a confidence. `channels` are those searched.

    The bouts of a state have neither a shape nor a length by which a recording could stand out.
    """
    instances = [*examples, *((start, end) for start, end, _ in proposals)]
    instances = [] if is_state else instances
    typical, alike = typical_instance(recording, instances, channels)
    names = [recording.channels[index] for index in channels] if channels else recording.channels
    length = statistics.median([end - start for start, end in instances] or [0])
    return LabelSummary(
        label,
        len(examples),
        len(proposals),
        expected,
        unseen,
        round(statistics.fmean([confidence for *_, confidence in proposals] or [0]), 3),
        length / (recording.rate or 1),
        round(alike, 3),
        np.rint(100 * typical).astype(int).tolist(),
        zlib.crc32(ascii([sorted(names), recording.rate is None]).encode()),
    )
