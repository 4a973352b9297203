"""A labelled stretch of a recording."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

Status = Literal["proposed", "accepted", "rejected", "weak", "reviewed", "excluded"]
STATUSES: tuple[Status, ...] = get_args(Status)
POINT_STATUSES: tuple[Status, ...] = "proposed", "accepted", "rejected"
DEFAULT_LABEL = "event"
Band = tuple[float, float]  # the lowest and the highest frequency, in Hz


@dataclass(frozen=True)
class Label:
    """One row of a label file: samples `[start, end)`, counted from 0.

    Attributes:
        label: the event's name.
        status: "proposed" and "accepted" are instances, and "rejected" is known not to be one.
            With `start == end` such a label is a point.
            "weak" is a span that holds instances or, if `start == end`, a mark within one.
            "reviewed" is a stretch in which every instance of this label has been marked.
            "excluded" is time in which no label is sought or learned, whatever its name.
        confidence: in [0, 1], or None.
        count: about how many instances a weak span holds, or None.
        note: the annotator's remark.
        unsure: whether the annotator has doubts about it.
        band: its lowest and highest frequency in Hz, or None for all. `==` ignores it, so a
            label read from Raven equals one that was made from its times.
        state: whether it is a bout of a state, of which one holds at a time. `==` ignores it.
        attributes: the values of its label's fields, such as `{"side": "left"}`.
    """

    label: str
    start: int
    end: int
    status: Status = "weak"
    confidence: float | None = None
    count: int | None = None
    note: str = field(default="", kw_only=True)
    unsure: bool = field(default=False, kw_only=True)
    band: Band | None = field(default=None, kw_only=True, compare=False)
    state: bool = field(default=False, kw_only=True, compare=False)
    attributes: Mapping[str, str] = field(default_factory=dict, kw_only=True, hash=False)

    @property
    def is_instance(self) -> bool:
        return self.status in ("proposed", "accepted")

    @property
    def is_mark(self) -> bool:
        return self.status == "weak" and self.start == self.end

    @property
    def is_point(self) -> bool:
        return self.status in POINT_STATUSES and self.start == self.end
