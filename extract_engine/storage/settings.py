"""What is remembered about a recording besides its regions, and about a study."""

from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from ..core.arrays import Interval
from ..core.labels import Band
from ..core.steps import Steps
from ..errors import InputError


class StoredLength(BaseModel):
    length: Interval
    typical: int
    count: int


class Lender(NamedTuple):
    """A label of another recording, whose accepted regions are examples here too."""

    recording: str
    label: int


class LabelSettings(BaseModel):
    length: Interval | None = None  # in samples
    count: int | None = None
    band: Band | None = None
    # Where in an instance its marks lie, as a share of its length. None is unknown.
    marks_at: float | Literal["peak"] | None = None
    asked: bool = False  # search for it even with no example or weak label
    lenders: list[Lender] = []  # as an earlier release left them
    # The rest is left by the last proposal.
    readings: list[StoredLength] = []  # the other lengths, under their stored name
    remark: str = ""
    borrowed: bool = False  # other recordings taught it
    disputed: list[tuple[int, int, float]] = []  # examples that look like none, with a confidence


class ChannelSettings(BaseModel):
    index: int
    shown: bool = True
    overlaid: bool = False  # drawn in the lane of the channel above
    searched: bool = True
    group: str = ""  # the lanes of one group share a scale


class StudySettings(BaseModel):
    """Channels go by name, since a study's recordings need not have the same."""

    channels: dict[str, ChannelSettings] = {}  # in the order drawn; their indices mean nothing
    steps: Steps = Steps()
    scales: dict[str, float] = {}  # the range of values in a lane that was zoomed by hand


class FileReading(BaseModel):
    """How the file was read, or why it could not be."""

    options: dict[str, Any] = {}  # as the annotator gave them
    report: dict[str, Any] | None = None
    problem: str = ""
    question: tuple[str, list[str]] | None = None  # the option that settles it, and its choices

    @property
    def is_waveform(self) -> bool:
        return self.options.get("audio") == "waveform"


class Settings(BaseModel):
    method: str = "auto"
    auto_update: bool = True
    # With the "study", it learns from the other recordings and teaches them. "Apart", it does
    # neither. One from an earlier release teaches them, but learns from its "lenders" alone.
    learning: Literal["study", "apart", "lenders"] = "study"
    first_revision: int = 0  # that had these samples
    labels: dict[int, LabelSettings] = {}
    channels: list[ChannelSettings] = []  # in the order drawn; derived ones have the last indices
    steps: Steps = Steps()
    own_channels: bool = False  # it does not follow its study's choices about them

    def of(self, label_id: int) -> LabelSettings:
        return self.labels.setdefault(label_id, LabelSettings())

    def learn(self, learning: Literal["study", "apart"]) -> None:
        """The labels that it borrowed stay its own."""
        self.learning = learning
        for own in self.labels.values():
            own.asked, own.lenders = own.asked or bool(own.lenders), []

    def searched_channels(self) -> tuple[int, ...]:
        return tuple(sorted(channel.index for channel in self.channels if channel.searched))

    def arrange(self, channels: list[ChannelSettings], count: int) -> None:
        if sorted(channel.index for channel in channels) != list(range(count)):
            raise InputError("The recording's channels have changed. Open the window again.")
        if not any(channel.shown for channel in channels):
            raise InputError("Show at least one channel.")
        if not any(channel.searched for channel in channels):
            raise InputError("Search at least one channel.")
        self.channels = channels
