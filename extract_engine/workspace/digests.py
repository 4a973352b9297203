"""What lists and tables show of a recording. It is stored, and made anew for each revision."""

import hashlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from sqlite3 import Connection

import numpy as np
from pydantic import BaseModel

from ..evaluation.summaries import LabelSummary, summarise
from ..storage import catalog
from ..storage.catalog import Entry
from ..storage.database import Workspace
from ..storage.errors import LostFilesError, StorageError
from ..storage.files import load_recording
from ..storage.labels import read_roles
from ..storage.regions import StoredRegion, bounds, by_label, read_regions
from .channels import Channels
from .progress import Left, count_verdicts, unseen_gaps

STRIP_PLACES = 80


class Digest(BaseModel):
    proposed: int = 0
    accepted: int = 0
    rejected: int = 0
    unseen: int = 0  # samples
    samples: int = 0
    labels: list[LabelSummary] = []  # each under its id, as text
    # Along the recording: "a" accepted, "p" proposed, "r" reviewed, " " unseen. Capitals begin.
    strip: str = ""
    fingerprint: str = ""  # of the proposals

    @property
    def left(self) -> Left:
        return Left(self.proposed, self.unseen, self.samples)

    @property
    def decided(self) -> int:
        return self.accepted + self.rejected

    @property
    def reviewed_share(self) -> float:
        """Of the regions or of the time, whichever is less."""
        regions = self.decided / (self.decided + self.proposed) if self.proposed else 1
        return min(regions, 1 - self.left.unseen_share) if self.samples else 0


def digests_of(
    workspace: Workspace, recording_ids: Collection[str], *, most: int | None = None
) -> dict[str, Digest]:
    """In this order. After `most` have been worked out, the others stay as they last were."""
    found: dict[str, Digest] = {}
    fresh: list[tuple[str, int, str]] = []
    with workspace.reading() as db:
        for key, revision, stored_at, content in _stored(db, recording_ids):
            if stored_at != revision and (most is None or len(fresh) < most):
                found[key] = _digest(workspace, db, catalog.find_entry(db, key, even_deleted=True))
                fresh.append((key, revision, found[key].model_dump_json()))
            else:
                found[key] = Digest.model_validate_json(content or "{}")
    if fresh:
        with suppress(StorageError), workspace.writing() as db:  # else they are made again
            db.executemany("INSERT OR REPLACE INTO digests VALUES (?, ?, ?)", fresh)
    return found


def total_left(digests: Iterable[Digest]) -> Left:
    return Left(*map(sum, zip(*(own.left for own in digests), strict=True)))


def _stored(db: Connection, ids: Iterable[str]) -> list[tuple[str, int, int | None, str | None]]:
    query = (
        "SELECT id, r.revision, d.revision, content FROM recordings r "
        "LEFT JOIN digests d ON recording = id WHERE id = ?"
    )
    return [row for key in ids for row in db.execute(query, (key,))]


def _digest(workspace: Workspace, db: Connection, entry: Entry) -> Digest:
    if not entry.signal:
        return Digest()
    regions, roles = read_regions(db, entry.id).values(), read_roles(db, entry.study)
    gaps, verdicts = unseen_gaps(regions, entry.samples, roles), count_verdicts(regions, roles)
    proposals = [region for region in regions if region.verdict == "proposed"]
    accepted = [region for region in regions if region.is_accepted]
    strip = np.full(STRIP_PLACES, "r")
    for letter, intervals in ((" ", gaps), ("p", bounds(proposals)), ("a", bounds(accepted))):
        for start, end in np.array(intervals).reshape(-1, 2) * STRIP_PLACES / entry.samples:
            strip[int(start) : max(int(start) + 1, round(end))] = letter
            if end - start >= 2:  # so that neighbours that touch can be counted
                strip[int(start)] = letter.upper()
    places = repr([(own.label, own.start, own.end) for own in proposals]).encode()
    digest = Digest(
        proposed=verdicts["proposed"],
        accepted=verdicts["accepted"],
        rejected=verdicts["rejected"],
        unseen=sum(end - start for start, end in gaps),
        samples=entry.samples,
        strip="".join(strip),
        fingerprint=hashlib.sha256(places).hexdigest()[:12] if proposals else "",
    )
    with suppress(LostFilesError):
        digest.labels = _summaries(workspace, db, entry, regions, digest.left.unseen_share)
    return digest


def _summaries(
    workspace: Workspace,
    db: Connection,
    entry: Entry,
    regions: Iterable[StoredRegion],
    unseen: float,
) -> list[LabelSummary]:
    recording = load_recording(workspace, entry)
    groups = by_label(region for region in regions if region.is_kept or region.kind == "weak")
    given = {key for key, own in entry.settings.labels.items() if own.asked}
    summaries = []
    roles = read_roles(db, entry.study)
    for label in (own for own in roles if own in {*groups, *given}):
        own, weak = groups[label], [region for region in groups[label] if region.kind == "weak"]
        counts = [region.expected or int(region.start == region.end) for region in weak]
        summary = summarise(
            recording,
            str(label),
            examples=bounds(region for region in own if region.is_accepted),
            proposals=[(r.start, r.end, r.confidence) for r in own if r.verdict == "proposed"],
            expected=entry.settings.of(label).count or (all(counts) and sum(counts)) or None,
            unseen=unseen,
            channels=Channels(workspace, entry).sources(entry.settings.searched_channels()),
            is_state=roles[label].kind == "state",
        )
        summaries.append(summary)
    return summaries
