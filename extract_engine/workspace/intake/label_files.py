"""Labels from a file or a recording's label column, as stored regions."""

from bisect import bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from sqlite3 import Connection

from ...core.arrays import Interval
from ...core.hints import merged
from ...core.labels import DEFAULT_LABEL, Label
from ...errors import InputError
from ...storage import history
from ...storage.catalog import Entry
from ...storage.labels import change_label, labels_named, read_labels
from ...storage.regions import (
    KEPT,
    UNREVIEWED,
    StoredRegion,
    bounds,
    by_label,
    check_count,
    check_note,
    differences,
    new_id,
    read_regions,
)
from ..edits.overlaps import make_room
from ..sound.bands import take_bands

FROM_COLUMN = "column-"  # starts the id of a weak label that came with the recording


def place_labels(db: Connection, entry: Entry, labels: Sequence[Label]) -> list[str]:
    """Add a file's labels as one step. Returns remarks on what was left out."""
    old = read_regions(db, entry.id)
    present = {_identity(region) for region in old.values()}
    regions = _as_regions(db, entry, labels)
    if entry.reading.is_waveform:
        pairs = zip(regions, labels, strict=True)
        take_bands(db, entry, [(region.label, own.band) for region, own in pairs if own.band])
    arrived = list({_identity(r): r for r in regions}.values())
    replaced = {region.label for region in arrived if region.status == "proposed"}
    kept = [r for r in old.values() if not (r.status in UNREVIEWED and r.label in replaced)]
    new = [r for r in arrived if r.status == "proposed" or _identity(r) not in present]
    fitting = _without_clashes(kept, new)
    placed = _join_stretches(make_room(_with_notes(kept, arrived) + fitting))
    history.take_step(db, entry.id, "import labels", differences(old, placed))
    if clashes := len(new) - len(fitting):
        return [f"{clashes} left out for overlapping an accepted region of the same label."]
    return []


def place_second_opinion(db: Connection, entry: Entry, labels: Sequence[Label]) -> int:
    """Put a file's instances beside the annotator's, in place of any before. Returns how many."""
    instances = [label for label in labels if label.is_instance]
    if not instances:
        raise InputError("The file holds no instances, so there is nothing to compare.")
    old = read_regions(db, entry.id)
    known = {label.id: label.name for label in read_labels(db, entry.dataset)}
    names = {label.label for label in instances}
    uses = Counter(region.label for region in old.values() if region.status in KEPT)
    if len(names) == 1 and uses and names.isdisjoint(known.values()):
        # Another tool's "event" may stand for "stride".
        name = known[uses.most_common(1)[0][0]]
        instances = [replace(label, label=name) for label in instances]
    own = [region._replace(settled=False) for region in old.values() if region.status != "second"]
    theirs = [region._replace(status="second") for region in _as_regions(db, entry, instances)]
    history.take_step(db, entry.id, "open a second opinion", differences(old, own + theirs))
    return len(theirs)


def place_column_labels(db: Connection, entry: Entry, labels: Sequence[Label]) -> None:
    """Replace the weak labels of an earlier reading of the file with those of this one."""
    old = {
        key: region
        for key, region in read_regions(db, entry.id).items()
        if key.startswith(FROM_COLUMN) and region.status == "weak"
    }
    new = [
        region._replace(id=f"{FROM_COLUMN}{region.label}-{region.start}-{region.end}")
        for region in _as_regions(db, entry, labels)
    ]
    history.take_step(db, entry.id, "take weak labels from the file", differences(old, new))


def _identity(region: StoredRegion) -> tuple[int, int, int, str]:
    return region.label, region.start, region.end, region.status


def _with_notes(kept: list[StoredRegion], arrived: list[StoredRegion]) -> list[StoredRegion]:
    """A region that is here already takes the file's flag, and its note if it has none."""
    twins = {_identity(region): region for region in arrived}
    return [
        region._replace(note=region.note or twin.note, unsure=region.unsure or twin.unsure)
        if (twin := twins.get(_identity(region)))
        else region
        for region in kept
    ]


def _join_stretches(regions: list[StoredRegion]) -> list[StoredRegion]:
    """A label's reviewed stretches neither overlap nor touch."""
    joined = [region for region in regions if region.status != "reviewed"]
    for own in by_label(region for region in regions if region.status == "reviewed").values():
        first_at = {region.start: region for region in reversed(own)}
        joined += [first_at[start]._replace(end=end) for start, end in merged(bounds(own))]
    return joined


def _as_regions(db: Connection, entry: Entry, labels: Sequence[Label]) -> list[StoredRegion]:
    check_count(len(labels))
    for label in labels:
        check_note(label.note)
    names = {label.label: label.label.strip() or DEFAULT_LABEL for label in labels}
    _rename_placeholder(db, entry.dataset, list(names.values()))
    named = labels_named(db, entry.dataset, names.values())
    return [
        StoredRegion(
            new_id(),
            named[names[label.label]].id,
            label.start,
            label.end,
            label.status,
            1.0 if label.confidence is None else label.confidence,
            expected=label.count,
            note=label.note,
            unsure=label.unsure,
        )
        for label in labels
    ]


def _rename_placeholder(db: Connection, dataset: str, names: list[str]) -> None:
    """The first label's name is a placeholder until the annotator has put it to use."""
    first, *others = read_labels(db, dataset)
    if others or first.name != DEFAULT_LABEL or not names or DEFAULT_LABEL in names:
        return
    query = "SELECT 1 FROM regions WHERE label = ? AND status NOT IN (?, ?) LIMIT 1"
    if not db.execute(query, (first.id, *UNREVIEWED)).fetchone():
        change_label(db, dataset, first._replace(name=names[0]))


def _without_clashes(kept: list[StoredRegion], new: list[StoredRegion]) -> list[StoredRegion]:
    """Those of `new` that overlap no accepted region of their label. The earlier one wins."""
    taken: dict[int, list[Interval]] = defaultdict(list)

    def claim(region: StoredRegion) -> bool:
        own = taken[region.label]
        after = bisect_right(own, region.start, key=lambda interval: interval[1])
        if after < len(own) and own[after][0] < region.end:
            return False
        insort(own, (region.start, region.end))
        return True

    for region in kept:
        if region.status == "accepted":
            claim(region)
    in_order = sorted(new, key=lambda region: region.start)  # so that each claim is an append
    return [region for region in in_order if region.status != "accepted" or claim(region)]
