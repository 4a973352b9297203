"""A labelled stretch of a recording."""

from dataclasses import dataclass
from typing import Literal, get_args

Status = Literal["proposed", "accepted", "rejected", "weak"]
STATUSES: tuple[Status, ...] = get_args(Status)
DEFAULT_LABEL = "event"


@dataclass(frozen=True)
class Label:
    """One row of a label file: samples `[start, end)`, counted from 0.

    Attributes:
        label: the event's name.
        status: "proposed" and "accepted" are instances, and "rejected" is known not to be one.
            "weak" is a span that holds instances or, if `start == end`, a mark within one.
        confidence: in [0, 1], or None.
        count: about how many instances a weak span holds, or None.
    """

    label: str
    start: int
    end: int
    status: Status = "weak"
    confidence: float | None = None
    count: int | None = None

    @property
    def is_instance(self) -> bool:
        return self.status in ("proposed", "accepted")

    @property
    def is_mark(self) -> bool:
        return self.status == "weak" and self.start == self.end
