"""Stored regions, and changes to them."""

import json
import secrets
from collections import defaultdict
from collections.abc import Iterable, Mapping
from sqlite3 import Connection
from typing import Any, Literal, NamedTuple

from ..core.arrays import Interval
from ..core.hints import merged
from ..core.labels import Label, Status
from .errors import LimitError

# "reviewed" is a stretch in which every instance of the label is marked. Each one is kept as it
# was marked, so they may overlap, and two people's marks never clash.
# So may "excluded" stretches, which hold for all labels and are stored under `NO_LABEL`.
Kind = Literal["instance", "weak", "reviewed", "excluded"]
NO_LABEL = 0
# A spare is a near miss: hidden until the annotator asks for more. Other kinds are accepted.
Verdict = Literal["proposed", "spare", "accepted", "rejected"]
# "second" is a second opinion, which is neither exported nor learned from.
Source = Literal["engine", "drawn", "file", "second"]
MOST_REGIONS = 500_000  # in a recording
LONGEST_NOTE = 2000

# `StoredRegion.is_kept` and `.is_accepted`, for queries.
KEPT = "kind = 'instance' AND source != 'second' AND verdict IN ('proposed', 'accepted')"
ACCEPTED = "kind = 'instance' AND source != 'second' AND verdict = 'accepted'"


class StoredRegion(NamedTuple):
    """Samples `[start, end)`. With no length, a weak region is a mark and an instance a point."""

    id: str
    label: int
    start: int
    end: int
    kind: Kind = "instance"
    verdict: Verdict = "accepted"
    source: Source = "engine"
    confidence: float = 1.0
    pinned: bool = False
    held: bool = False  # shown or hidden with "more" or "fewer", which an update respects
    expected: int | None = None  # about how many instances a weak span holds
    note: str = ""
    unsure: bool = False
    settled: bool = False  # the annotator has answered a doubt or a disagreement about it
    author: str = ""  # who last decided on it, where people give their names
    time: float | None = None  # when, in seconds since 1970
    attributes: Mapping[str, str] = {}  # the values of its label's fields

    @property
    def is_open(self) -> bool:
        """Nobody has decided on it, so the engine may replace it."""
        return self.verdict in ("proposed", "spare")

    @property
    def takes_room(self) -> bool:
        """An instance with any verdict. All else may lie on any other region."""
        return self.kind == "instance" and self.source != "second"

    @property
    def stop(self) -> int:
        """Its end, for overlaps: a point takes up its own sample."""
        return max(self.end, self.start + 1)

    @property
    def is_accepted(self) -> bool:
        return self.verdict == "accepted" and self.takes_room

    @property
    def is_kept(self) -> bool:
        return self.verdict == "proposed" or self.is_accepted

    @property
    def status(self) -> Status | None:
        """In a label file's words. It has none for a near miss or a second opinion."""
        if self.verdict == "spare" or self.source == "second":
            return None
        return self.verdict if self.kind == "instance" else self.kind

    def as_label(self, name: str, *, state: bool = False) -> Label:
        confidence = self.confidence if self.is_kept else None
        place = name, self.start, self.end, self.status or "proposed"
        return Label(
            *(*place, confidence, self.expected),
            note=self.note,
            unsure=bool(self.unsure),
            state=state and self.kind == "instance",
            attributes=self.attributes,
        )

    def named(self) -> dict[str, Any]:
        """Its fields by name, without those that are at their default."""
        usual = self._field_defaults
        pairs = zip(self._fields, self, strict=True)
        return {name: value for name, value in pairs if value != usual.get(name, ...)}


COLUMNS = ", ".join(f'"{name}"' for name in StoredRegion._fields)


def from_label(label: Label, label_id: int, source: Source = "file") -> StoredRegion:
    status = label.status
    region = StoredRegion(
        *(new_id(), NO_LABEL if status == "excluded" else label_id, label.start, label.end),
        source=source,
        confidence=1.0 if label.confidence is None else label.confidence,
        expected=label.count,
        note=label.note,
        unsure=label.unsure,
        attributes=dict(label.attributes),
    )
    if status == "proposed" or status == "accepted" or status == "rejected":
        return region._replace(verdict=status)
    return region._replace(kind=status)


class Change(NamedTuple):
    """A region is added when `before` is None, and removed when `after` is."""

    before: StoredRegion | None
    after: StoredRegion | None

    @property
    def region(self) -> StoredRegion:
        either = self.after or self.before
        assert either is not None
        return either

    def reversed(self) -> "Change":
        return Change(self.after, self.before)


def new_id() -> str:
    return secrets.token_hex(6)


def shared_samples(first: StoredRegion, second: StoredRegion) -> int:
    return max(0, min(first.stop, second.stop) - max(first.start, second.start))


def by_label(regions: Iterable[StoredRegion]) -> defaultdict[int, list[StoredRegion]]:
    groups = defaultdict(list)
    for region in regions:
        groups[region.label].append(region)
    return groups


def bounds(regions: Iterable[StoredRegion]) -> list[Interval]:
    return [(region.start, region.end) for region in regions]


def differences(old: Mapping[str, StoredRegion], new: Iterable[StoredRegion]) -> list[Change]:
    """The changes that turn the regions `old`, by id, into `new`."""
    kept = {region.id: region for region in new}
    removed = [Change(region, None) for key, region in old.items() if key not in kept]
    return removed + [
        Change(old.get(key), region) for key, region in kept.items() if old.get(key) != region
    ]


def read_regions(
    db: Connection, recording_id: str, start: int = 0, end: int = 2**62
) -> dict[str, StoredRegion]:
    """By id, in time order: those that touch `[start, end]` and whose label is not deleted."""
    rows = db.execute(
        f'SELECT {COLUMNS} FROM regions WHERE recording = ? AND "end" >= ? AND start <= ? '
        'AND +label IN (SELECT id FROM labels WHERE NOT deleted) ORDER BY start, "end", id',
        (recording_id, start, end),
    )
    return {row[0]: _from_row(row) for row in rows}


def find_region(db: Connection, recording_id: str, region_id: str) -> StoredRegion | None:
    row = db.execute(
        f"SELECT {COLUMNS} FROM regions WHERE recording = ? AND id = ?", (recording_id, region_id)
    ).fetchone()
    return _from_row(row) if row else None


def excluded_time(db: Connection, recording_id: str) -> tuple[Interval, ...]:
    query = 'SELECT start, "end" FROM regions WHERE label = ? AND +recording = ?'
    return merged(db.execute(query, (NO_LABEL, recording_id)))


def _from_row(row: tuple[Any, ...]) -> StoredRegion:
    return StoredRegion._make((*row[:-1], json.loads(row[-1]) if row[-1] else {}))


def _as_row(region: StoredRegion) -> tuple[Any, ...]:
    return *region[:-1], json.dumps(region.attributes) if region.attributes else ""


def check_count(regions: int) -> None:
    if regions > MOST_REGIONS:
        raise LimitError(
            f"That would make {regions:,} regions, and the limit is {MOST_REGIONS:,} in a "
            "recording. Split it into shorter recordings."
        )


def check_note(note: str) -> None:
    if len(note) > LONGEST_NOTE:
        raise LimitError(
            f"The note “{note[:40]}…” has {len(note):,} characters, and the limit is "
            f"{LONGEST_NOTE:,}. Shorten it."
        )


def check_room(db: Connection, recording_id: str, changes: Iterable[Change]) -> None:
    """A recording that is already past the limit may still be changed, but not grow."""
    growth = sum((after is not None) - (before is not None) for before, after in changes)
    if growth > 0:
        query = (
            "SELECT count(*) FROM regions WHERE recording = ? "
            "AND +label IN (SELECT id FROM labels WHERE NOT deleted)"
        )
        check_count(db.execute(query, (recording_id,)).fetchone()[0] + growth)


def write_changes(db: Connection, recording_id: str, changes: Iterable[Change]) -> None:
    """Where a region changes more than once, the last change counts."""
    final = {change.region.id: change.after for change in changes}
    db.executemany(
        "DELETE FROM regions WHERE recording = ? AND id = ?",
        [(recording_id, key) for key, region in final.items() if region is None],
    )
    places = ", ?" * len(StoredRegion._fields)
    db.executemany(
        f"INSERT OR REPLACE INTO regions (recording, {COLUMNS}) VALUES (?{places})",
        [(recording_id, *_as_row(region)) for region in final.values() if region is not None],
    )
