"""What the pattern panel explains for a label, which depends on the label's kind."""

from dataclasses import dataclass, field
from sqlite3 import Connection
from typing import Literal

import numpy as np

from ...core.arrays import Interval
from ...core.recording import Recording
from ...proposing.explanation import Basis
from ...storage.catalog import Entry
from ...storage.labels import read_roles
from ...storage.regions import StoredRegion, bounds, by_label, read_regions
from ...storage.roles import INTERVAL

Kind = Literal["interval", "point", "state"]
SHORTEST_REACH, LONGEST_REACH = 8, 200  # samples on each side of a point
LONGEST_SOUND_REACH = 0.1  # seconds


@dataclass(frozen=True)
class Subject:
    label: int
    kind: Kind
    instances: list[Interval]  # of a point, a window round each; of a state, every state's bouts
    basis: Basis = "auto"
    bouts: dict[int, list[Interval]] = field(default_factory=dict)  # by state


def subject_of(db: Connection, entry: Entry, recording: Recording, label: int) -> Subject:
    """A part is shown within its parent, and a state among all states."""
    roles, groups = read_roles(db, entry.study), by_label(read_regions(db, entry.id).values())
    label = roles.get(label, INTERVAL).parent or label
    kind = roles.get(label, INTERVAL).kind

    def kept(key: int) -> list[Interval]:
        return sorted(bounds(region for region in groups[key] if region.is_kept))

    if kind == "state":
        bouts = {key: kept(key) for key, role in roles.items() if role.kind == "state"}
        every = sorted(bout for own in bouts.values() for bout in own)
        return Subject(min(bouts), kind, every, bouts=bouts)
    if kind == "point":
        return Subject(label, kind, _windows([at for at, _ in kept(label)], recording))
    return Subject(label, kind, kept(label), _basis(entry, label, groups[label]))


def _windows(points: list[int], recording: Recording) -> list[Interval]:
    """With their context they reach halfway to the usual neighbour. All have one length."""
    samples, longest = len(recording.values), float(LONGEST_REACH)
    if recording._origin.is_waveform:
        longest = LONGEST_SOUND_REACH * (recording.rate or 1)
    apart = np.median(np.diff(points)) if len(points) > 1 else samples / 10
    room = max((min(at, samples - at) for at in points), default=0)
    reach = min(room, round(max(SHORTEST_REACH, min(apart / 3, longest))))
    return [(at - reach, at + reach) for at in points if 0 < reach <= min(at, samples - at)]


def _basis(entry: Entry, label: int, regions: list[StoredRegion]) -> Basis:
    if entry.settings.method == "paper":
        return "paper"
    is_reviewed = {"accepted", "reviewed"} <= {region.status for region in regions}
    return "taught" if is_reviewed or entry.settings.of(label).borrowed else "auto"
