"""Checking a random sample of a study, from drawing it to its estimates.

Nothing is stored about the checking itself: a stretch is finished when no proposal and no unseen
time is left in it. So it can be shared between people, undone, and done with the server down.
"""

import hashlib
import time
import zlib
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Set
from dataclasses import asdict, replace
from functools import lru_cache
from sqlite3 import Connection
from typing import Any

from pydantic import BaseModel

from ...core.arrays import Interval
from ...errors import InputError
from ...evaluation.estimate_text import describe_estimate, describe_sample
from ...evaluation.estimates import Findings, estimate
from ...evaluation.sampling import Sample, Stretch, Unchecked, draw_sample, extend_sample
from ...storage import catalog, searches, studies
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.labels import read_labels, roles_in
from ...storage.regions import StoredRegion, bounds, by_label, read_regions
from ..digests import digests_of
from ..progress import unseen_gaps

Json = dict[str, Any]
Instances = dict[str, list[Interval]]  # by the label's id, as text

# A sample survives a few verdicts beside its stretches, since a faded neighbour invites them.
STRAY_VERDICTS, MOST_DRIFT = 3, 0.05


class Check(BaseModel):
    sample: Sample
    seed: int
    findings: Findings | None = None  # once it has ended
    ended: float | None = None
    fingerprint: str = ""  # of the proposals that the findings are about


def draw(workspace: Workspace, study: str, size: int, held: Set[str] = frozenset()) -> None:
    """It takes the place of an earlier one. The proposals hold still until it ends.

    The same proposals give the same sample, so nobody can draw again until one looks easy.
    """
    with workspace.writing() as db:  # so that no search or edit slips in between
        _hold_still(db, study, held)
        unchecked = [_unchecked(db, entry) for entry in catalog.read_entries(db, study)]
        seed = zlib.crc32(repr([[*own.proposals.values()] for own in unchecked]).encode())
        check = Check(sample=draw_sample(unchecked, size, seed=seed), seed=seed)
        studies.store_sample(db, study, check.model_dump_json())


def extend(workspace: Workspace, study: str, size: int, held: Set[str] = frozenset()) -> None:
    check = _stored(workspace, study)
    if check is None or check.fingerprint != _fingerprint(workspace, study):
        raise InputError("The proposals have changed since the sample. Draw a new one.")
    longer = Check(sample=extend_sample(check.sample, size), seed=check.seed)
    with workspace.writing() as db:
        _hold_still(db, study, held)
        studies.store_sample(db, study, longer.model_dump_json())


def end(workspace: Workspace, study: str) -> None:
    """The stretches that are finished by now give the estimates. With none, it is dropped."""
    with workspace.reading() as db:
        check = _stored(workspace, study)
        if not searches.is_sampling(db, study):
            return
        finished = dict(_finished(workspace, db, check)) if check else {}
    if check and finished:
        stands = _still_stands(workspace, study, check.sample)
        check = Check(
            sample=check.sample,
            seed=check.seed,
            findings=estimate(check.sample, finished),
            ended=time.time(),
            fingerprint=_fingerprint(workspace, study) if stands else "",
        )
    with workspace.writing() as db:
        studies.store_sample(db, study, check.model_dump_json() if check and check.ended else None)
        studies.set_sampling(db, study, is_sampling=False)


def progress(workspace: Workspace, study: str, here: str | None, elsewhere: Container[str]) -> Json:
    """How far it is, the stretches that lie `here`, and the next recording that has one left.

    One that is open `elsewhere` comes last.
    """
    check = _stored(workspace, study)
    with workspace.reading() as db:
        if check is None or not searches.is_sampling(db, study):
            return {"isOpen": False}
        finished, present = dict(_finished(workspace, db, check)), _revisions(db, check)
    stretches = check.sample.stretches
    left = [own for place, own in enumerate(stretches) if place not in finished]
    left = [own for own in left if own.recording in present]
    others = (own.recording for own in left if own.recording != here)
    return {
        "isOpen": True,
        "finished": len(finished),
        "left": len(left),
        "stretches": sorted((own.start, own.end) for own in stretches if own.recording == here),
        "next": min(others, key=lambda key: key in elsewhere, default=None),
    }


def results(workspace: Workspace, study: str) -> Json | None:
    """The last estimates, in words."""
    check = _stored(workspace, study)
    if check is None or (findings := check.findings) is None:
        return None
    with workspace.reading() as db:
        labels = [*read_labels(db, study), *read_labels(db, study, deleted=True)]
    names = {str(label.id): label.name for label in labels}
    each = [replace(own, label=names.get(own.label or "", "")) for own in findings.labels]
    estimates = [findings.overall, *each] if len(each) > 1 else each
    return {
        "ended": check.ended,
        "seed": check.seed,
        "isOutdated": check.fingerprint != _fingerprint(workspace, study),
        "checked": describe_sample(findings),
        "more": findings.overall.more if findings.overall.more < findings.overall.others else 0,
        "estimates": [
            asdict(own)
            | {"label": own.label or "All labels", "sentences": describe_estimate(findings, own)}
            for own in estimates
        ],
    }


def _hold_still(db: Connection, study: str, held: Set[str]) -> None:
    """The search of a recording that is `held` under its reviewer is not waited for."""
    if searches.is_sampling(db, study):
        raise InputError("A sample is being checked already. Go on with it, or end it first.")
    waiting = searches.waiting(db, study)
    if count := len(waiting - held):
        raise InputError(
            f"The proposals are still changing, with {count:,} left to search. Wait for that, or "
            "stop the search."
        )
    for recording_id in waiting:
        searches.waive(db, recording_id)
    studies.set_sampling(db, study, is_sampling=True)


def _still_stands(workspace: Workspace, study: str, sample: Sample) -> bool:
    """Whether the proposals outside the sample are still about those that it was drawn from.

    Meanwhile a label or recordings may have been deleted, or someone has gone on reviewing.
    """
    with workspace.reading() as db:
        ids, labels = catalog.ids_in(db, study), {str(own.id) for own in read_labels(db, study)}
    now: Counter[str] = Counter()
    for digest in digests_of(workspace, ids).values():
        now.update({own.label: own.proposals for own in digest.labels})
    then, outside = Counter(sample.study.proposals), Counter(sample.study.proposals)
    for stretch in sample.stretches:
        outside.subtract({label: len(own) for label, own in stretch.proposals.items()})
    drift = (outside - now).total() + (now - then).total()
    return labels >= set(+then) and drift <= max(STRAY_VERDICTS, MOST_DRIFT * outside.total())


def _unchecked(db: Connection, entry: Entry) -> Unchecked:
    regions = read_regions(db, entry.id).values()
    sought = [own for own in regions if own.is_kept or own.kind == "weak"]
    proposals: Instances = {str(own.label): [] for own in sought}
    proposals |= _instances([own for own in sought if own.verdict == "proposed"])
    accepted = _instances([own for own in sought if own.is_accepted])
    gaps = unseen_gaps(regions, entry.samples, roles_in(db, entry.id))
    return Unchecked(entry.id, entry.samples, gaps, proposals, accepted)


def _instances(regions: list[StoredRegion]) -> Instances:
    return {str(label): bounds(own) for label, own in by_label(regions).items()}


def _revisions(db: Connection, check: Check) -> dict[str, int]:
    """Of the sample's recordings that have not been deleted."""
    query = "SELECT id, revision FROM recordings WHERE id = ? AND deleted_at IS NULL"
    ids = dict.fromkeys(own.recording for own in check.sample.stretches)
    return dict(row for key in ids for row in db.execute(query, (key,)))


def _finished(
    workspace: Workspace, db: Connection, check: Check
) -> Iterator[tuple[int, Instances]]:
    """By its place in the sample, the instances that each finished stretch was left with."""
    groups: dict[str, dict[int, Stretch]] = defaultdict(dict)
    for place, stretch in enumerate(check.sample.stretches):
        groups[stretch.recording][place] = stretch
    for key, revision in _revisions(db, check).items():
        spans = tuple((own.start, own.end) for own in groups[key].values())
        for place, final in zip(groups[key], _finals(workspace, key, revision, spans), strict=True):
            if final is not None:
                yield place, final


@lru_cache(maxsize=2048)
def _finals(
    workspace: Workspace, recording_id: str, _revision: int, spans: tuple[Interval, ...]
) -> list[Instances | None]:
    """`openGaps` in assets/editor/model/coverage.mjs stops at all that leaves one unfinished."""
    with workspace.reading() as db:
        samples = catalog.find_entry(db, recording_id, even_deleted=True).samples
        regions, roles = read_regions(db, recording_id).values(), roles_in(db, recording_id)
    proposals = [(own.start, own.stop) for own in regions if own.verdict == "proposed"]
    open_time = [*unseen_gaps(regions, samples, roles), *proposals]
    accepted = [own for own in regions if own.is_accepted]
    return [
        None
        if any(low < end and start < high for low, high in open_time)
        else _instances([own for own in accepted if own.start < end and start < own.stop])
        for start, end in spans
    ]


def _fingerprint(workspace: Workspace, study: str) -> str:
    with workspace.reading() as db:
        ids = catalog.ids_in(db, study)
    prints = [own.fingerprint for own in digests_of(workspace, ids).values()]
    return hashlib.sha256("".join(prints).encode()).hexdigest()


def _stored(workspace: Workspace, study: str) -> Check | None:
    with workspace.reading() as db:
        content = studies.read_sample(db, studies.find_study(db, study).id)
    return _parsed(content) if content else None


_parsed = lru_cache(maxsize=2)(Check.model_validate_json)
