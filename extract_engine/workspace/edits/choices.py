"""What the annotator chooses besides regions. It travels as an edit, so that it is kept as one."""

from dataclasses import dataclass, field
from sqlite3 import Connection
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from ...core.hints import length_around
from ...core.recording import Recording
from ...storage import catalog, labels, searches
from ...storage.catalog import Entry
from ...storage.history import SettingChange
from ...storage.roles import Role
from ...storage.values import set_value
from ...storage.videos import find_video
from ..lengths import typed_count, typed_length
from ..sound.bands import checked_band
from ..video import aligning
from .roles import change_role

Seconds = Annotated[float, Field(gt=-1e9, lt=1e9)]
Typed = Annotated[str, Field(max_length=80)]


@dataclass
class Chosen:
    settings: list[SettingChange] = field(default_factory=list)  # what an undo takes back
    searches: bool = False
    corrects: bool = False  # the proposals are out of date
    label: int | None = None  # for the page to choose


class Search(BaseModel):
    """Search for the label, even with no hint, with the length and count as they were typed."""

    what: Literal["search"]
    label: int
    shortest: Typed = ""
    longest: Typed = ""
    unit: Literal["samples", "seconds"] = "samples"
    count: Typed = ""

    def make(self, db: Connection, entry: Entry, recording: Recording) -> Chosen:
        per_unit = (recording.rate or 1) if self.unit == "seconds" else 1
        length = typed_length(self.shortest, self.longest, per_unit, entry.samples)
        return _search_with(db, entry, self.label, length=length, count=typed_count(self.count))


class Length(BaseModel):
    """One number of samples is a typical length, and two are the shortest and the longest."""

    what: Literal["length"]
    label: int
    samples: tuple[Annotated[int, Field(ge=1)]] | tuple[int, int]

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        length = self.samples if len(self.samples) == 2 else length_around(self.samples[0])
        return _search_with(db, entry, self.label, length=length)


class LabelBand(BaseModel):
    what: Literal["band"]
    label: int
    band: tuple[float, float] | None

    def make(self, db: Connection, entry: Entry, recording: Recording) -> Chosen:
        labels.find_label(db, entry.study, self.label)
        band = self.band and checked_band(recording, self.band)
        return Chosen(set_value(db, entry.id, "band", self.label, band), searches=True)


class Switches(BaseModel):
    what: Literal["switches"]
    auto_update: bool | None = None
    method: Literal["auto", "paper"] | None = None
    learning: Literal["study", "apart"] | None = None

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        with catalog.changing_settings(db, entry.id) as settings:
            for name, value in self.model_dump(exclude={"what"}, exclude_none=True).items():
                setattr(settings, name, value)
            if self.learning:
                settings.learn(self.learning)
                searches.teach(db, entry.id, labels.labels_shown(db, entry.id))
        before = entry.settings
        return Chosen(
            searches=(settings.method, settings.learning) != (before.method, before.learning)
        )


class NewLabel(BaseModel):
    what: Literal["new label"]
    name: str
    role: Role = Role()

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        label = labels.add_label(db, entry.study, self.name).id
        if values := self.role.model_dump(exclude_defaults=True):
            change_role(db, entry, label, **values)
        return Chosen(label=label)


class LabelRole(BaseModel):
    """The fields of `role` that are left out stay as they are."""

    what: Literal["role"]
    label: int
    role: Role

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        values = self.role.model_dump(exclude_unset=True)
        changes = change_role(db, entry, self.label, **values)
        return Chosen(changes, corrects=bool(changes) and values.keys() != {"fields"})


class MarksAt(BaseModel):
    what: Literal["marks at"]
    label: int
    place: Annotated[float, Field(ge=0, le=1)] | Literal["peak"] | None

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        return _search_with(db, entry, self.label, marks_at=self.place)


class DeletedLabel(BaseModel):
    what: Literal["delete label"]
    label: int

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        with searches.sparing_sample(db, entry.study):
            return Chosen(set_value(db, entry.id, "deleted", self.label, True))


class VideoOffset(BaseModel):
    what: Literal["video offset"]
    seconds: Seconds

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        video = aligning.with_offset(find_video(db, entry.id), self.seconds)
        return Chosen(set_value(db, entry.id, "video", None, video))


class VideoMatch(BaseModel):
    what: Literal["video match"]
    moment: tuple[Seconds, Seconds]  # in the recording, and in the video
    mends_drift: bool = False

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        align = aligning.with_drift if self.mends_drift else aligning.with_match
        video = align(find_video(db, entry.id), self.moment)
        return Chosen(set_value(db, entry.id, "video", None, video))


class NoVideo(BaseModel):
    what: Literal["remove video"]

    def make(self, db: Connection, entry: Entry, _recording: Recording) -> Chosen:
        return Chosen(set_value(db, entry.id, "video", None, None))


Choice = Annotated[
    Search
    | Length
    | LabelBand
    | Switches
    | NewLabel
    | LabelRole
    | MarksAt
    | DeletedLabel
    | VideoOffset
    | VideoMatch
    | NoVideo,
    Field(discriminator="what"),
]


def _search_with(db: Connection, entry: Entry, label: int, **values: Any) -> Chosen:
    labels.find_label(db, entry.study, label)
    with catalog.changing_settings(db, entry.id) as settings:
        settings.of(label).asked = True
    changes = [
        change
        for name, own in values.items()
        for change in set_value(db, entry.id, name, label, own)
    ]
    return Chosen(changes, searches=True)
