"""Labels from a file or a recording's label column, as stored regions."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Sequence
from sqlite3 import Connection

from ...core.arrays import Interval
from ...core.labels import DEFAULT_LABEL, Label
from ...storage import history
from ...storage.catalog import Entry
from ...storage.labels import change_label, labels_named, read_labels
from ...storage.regions import (
    UNREVIEWED,
    StoredRegion,
    check_count,
    differences,
    new_id,
    read_regions,
)
from ..edits.overlaps import make_room

FROM_COLUMN = "column-"  # starts the id of a weak label that came with the recording


def place_labels(db: Connection, entry: Entry, labels: Sequence[Label]) -> list[str]:
    """Add a file's labels as one step. Returns remarks on what was left out."""
    old = read_regions(db, entry.id)
    present = {_identity(region) for region in old.values()}
    arrived = list({_identity(r): r for r in _as_regions(db, entry, labels)}.values())
    replaced = {region.label for region in arrived if region.status == "proposed"}
    kept = [r for r in old.values() if not (r.status in UNREVIEWED and r.label in replaced)]
    new = [r for r in arrived if r.status == "proposed" or _identity(r) not in present]
    fitting = _without_clashes(kept, new)
    history.take_step(db, entry.id, "import labels", differences(old, make_room(kept + fitting)))
    if clashes := len(new) - len(fitting):
        return [f"{clashes} left out for overlapping an accepted region of the same label."]
    return []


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


def _as_regions(db: Connection, entry: Entry, labels: Sequence[Label]) -> list[StoredRegion]:
    check_count(len(labels))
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
