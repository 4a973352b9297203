"""Labels from a file or a recording's label column, as stored regions."""

import hashlib
import json
from bisect import bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from sqlite3 import Connection

from ...core.arrays import Interval
from ...core.labels import DEFAULT_LABEL, Label
from ...storage import history
from ...storage.catalog import Entry
from ...storage.history import Step
from ...storage.labels import labels_named, placeholder_id, read_labels, read_roles
from ...storage.regions import (
    NO_LABEL,
    Change,
    StoredRegion,
    check_count,
    check_note,
    differences,
    from_label,
    read_regions,
)
from ...storage.roles import Roles, room_of
from ...storage.values import set_value
from ..edits.changes import signed
from ..edits.naming import blind_guesses
from ..edits.overlaps import make_room
from ..edits.roles import adopt_fields
from ..jobs.searching import Searching
from ..sound.bands import take_bands
from .label_roles import adopt_roles

FROM_COLUMN = "column-"  # starts the id of a weak label that came with the recording
# Starts the id of a sheet's row. A digest of the row follows, and one of the region as it came.
FROM_SHEET, DIGEST_LENGTH = "sheet-", 10
SHEET_WINDOW = "sheet"  # takes a sheet's steps, so that no undo in one recording takes a row away


def take_labels(
    db: Connection,
    searching: Searching,
    entry: Entry,
    labels: Sequence[Label],
    window: str,
    author: str = "",
) -> int:
    """`place_labels`, and the searches that it calls for. A file's own proposals stay."""
    left_out = place_labels(db, entry, labels, window, author)
    if any(label.status == "proposed" for label in labels):
        searching.stop(db, entry.id)
    else:
        searching.request(db, entry.id)
    shown = {own.label for own in map(_named, labels) if own.status not in ("proposed", "excluded")}
    taught = [own.id for own in read_labels(db, entry.study) if own.name in shown]
    searching.teach(db, entry, taught)
    return left_out


def place_labels(
    db: Connection, entry: Entry, labels: Sequence[Label], window: str, author: str = ""
) -> int:
    """Add a file's labels as one step. Returns how many were left out for an overlap."""
    labels = list(map(_named, labels))
    regions = _as_regions(db, entry, labels)
    adopt_roles(db, entry, labels)
    adopt_fields(db, entry.study, regions)
    if entry.reading.is_waveform:
        pairs = zip(regions, labels, strict=True)
        take_bands(db, entry, [(region.label, own.band) for region, own in pairs if own.band])
    return _place(db, entry, regions, window, author)


def place_sheet_rows(
    db: Connection, entry: Entry, labels: Sequence[Label], author: str = ""
) -> set[int]:
    """In place of an earlier sheet's. Returns the labels that it changed.

    A row that is the same as before stays as the annotator has left it, and so does any instance
    that they have corrected.
    """
    rows = {FROM_SHEET + _digest(own): own for own in labels}
    earlier = [own for own in read_regions(db, entry.id).values() if own.id.startswith(FROM_SHEET)]
    outdated = [
        Change(own, None)
        for own in earlier
        if own.id[:-DIGEST_LENGTH] not in rows and (own.kind != "instance" or is_sheets_own(own))
    ]
    for own in earlier:
        rows.pop(own.id[:-DIGEST_LENGTH], None)
    history.change_regions(db, entry.id, outdated)
    regions = _as_regions(db, entry, list(rows.values()))
    if regions:
        named = [own._replace(id=key + _state(own)) for key, own in zip(rows, regions, strict=True)]
        _place(db, entry, named, SHEET_WINDOW, author)
    return {own.label for own in (*regions, *(change.region for change in outdated))}


def is_sheets_own(region: StoredRegion) -> bool:
    """Whether it is a sheet's row that nobody has changed."""
    return region.id.startswith(FROM_SHEET) and region.id.endswith(_state(region))


def _state(own: StoredRegion) -> str:
    flags = bool(own.unsure), bool(own.pinned)
    return _digest((*_identity(own), own.expected, own.note, *flags))


def _digest(content: Label | tuple[object, ...]) -> str:
    if isinstance(content, Label):
        place = content.label, int(content.start), int(content.end)
        content = *place, content.status, content.count, content.note
    return hashlib.sha256(json.dumps(content, default=int).encode()).hexdigest()[:DIGEST_LENGTH]


def _place(
    db: Connection, entry: Entry, regions: list[StoredRegion], window: str, author: str
) -> int:
    old, roles = read_regions(db, entry.id), read_roles(db, entry.study)
    present = {_identity(region) for region in old.values()}
    arrived = list({_identity(r): r for r in regions}.values())
    replaced = {region.label for region in arrived if region.verdict == "proposed"}
    # The file says what is in the recording, so a guess at that makes way.
    guesses = blind_guesses(db, entry, old.values()) if arrived else set()
    kept = [
        r for r in old.values() if not (r.is_open and r.label in replaced) and r.id not in guesses
    ]
    new = [r for r in arrived if r.verdict == "proposed" or _identity(r) not in present]
    fitting = _without_clashes(kept, new, roles)
    changes = differences(old, make_room(_with_notes(kept, arrived) + fitting, roles))
    # A label that a file proposes is one that the recording has, also in later searches.
    named = replaced - {placeholder_id(db, entry.study)}
    settings = [own for label in named for own in set_value(db, entry.id, "asked", label, True)]
    history.take_step(
        db, entry.id, window, Step("import labels", signed(changes, author), settings)
    )
    return len(new) - len(fitting)


def place_second_opinion(db: Connection, entry: Entry, labels: Sequence[Label], window: str) -> int:
    """Put a file's instances beside the annotator's, in place of any before. Returns how many."""
    instances = [replace(label, status="accepted") for label in labels if label.is_instance]
    old = read_regions(db, entry.id)
    known = {label.id: label.name for label in read_labels(db, entry.study)}
    names = {label.label for label in instances}
    uses = Counter(region.label for region in old.values() if region.is_kept)
    if len(names) == 1 and uses and names.isdisjoint(known[label] for label in uses):
        # Another tool's "event" may stand for "stride".
        name = known[uses.most_common(1)[0][0]]
        instances = [replace(label, label=name) for label in instances]
    own = [region._replace(settled=False) for region in old.values() if region.source != "second"]
    theirs = [region._replace(source="second") for region in _as_regions(db, entry, instances)]
    if theirs:
        step = Step("open a second opinion", differences(old, own + theirs))
        history.take_step(db, entry.id, window, step)
    return len(theirs)


def place_column_labels(db: Connection, entry: Entry, labels: Sequence[Label]) -> None:
    """Replace the weak labels of an earlier reading of the file with those of this one."""
    old = {
        key: region
        for key, region in read_regions(db, entry.id).items()
        if key.startswith(FROM_COLUMN) and region.kind == "weak"
    }
    new = [
        region._replace(id=f"{FROM_COLUMN}{region.label}-{region.start}-{region.end}")
        for region in _as_regions(db, entry, labels)
    ]
    history.change_regions(db, entry.id, differences(old, new))


def _identity(region: StoredRegion) -> tuple[int, int, int, str | None]:
    return region.label, region.start, region.end, region.status


def _with_notes(kept: list[StoredRegion], arrived: list[StoredRegion]) -> list[StoredRegion]:
    """A region that is here already takes the file's flag, and the note and values it lacks."""
    twins = {_identity(region): region for region in arrived}
    return [
        region._replace(
            note=region.note or twin.note,
            unsure=region.unsure or twin.unsure,
            attributes={**twin.attributes, **region.attributes},
        )
        if (twin := twins.get(_identity(region)))
        else region
        for region in kept
    ]


def _as_regions(db: Connection, entry: Entry, labels: Sequence[Label]) -> list[StoredRegion]:
    check_count(len(labels))
    for label in labels:
        check_note(label.note)
    labels = list(map(_named, labels))
    named = labels_named(db, entry.study, (own.label for own in labels if own.label))
    return [from_label(own, named[own.label].id if own.label else NO_LABEL) for own in labels]


def _named(label: Label) -> Label:
    """Excluded time has no label, so its name, such as "BAD_blink", becomes its note."""
    if label.status == "excluded":
        return replace(label, label="", note=label.note or label.label)
    name = label.label.strip() or DEFAULT_LABEL
    return label if name == label.label else replace(label, label=name)


def _without_clashes(
    kept: list[StoredRegion], new: list[StoredRegion], roles: Roles
) -> list[StoredRegion]:
    """Those of `new` that overlap nothing accepted in their room. The earlier one wins."""
    taken: dict[int, list[Interval]] = defaultdict(list)

    def claim(region: StoredRegion) -> bool:
        own = taken[room_of(region.label, roles)]
        after = bisect_right(own, region.start, key=lambda interval: interval[1])
        if after < len(own) and own[after][0] < region.stop:
            return False
        insort(own, (region.start, region.stop))
        return True

    for region in kept:
        if region.is_accepted:
            claim(region)
    in_order = sorted(new, key=lambda region: region.start)  # so that each claim is an append
    return [region for region in in_order if not region.is_accepted or claim(region)]
