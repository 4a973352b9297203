"""A study's recordings side by side, and the order in which they need a person."""

import json
from collections.abc import Collection, Container, Set
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ...evaluation.ordering import Need, order_by_need
from ...storage import searches
from ...storage.database import Workspace
from ...storage.labels import read_labels
from ..digests import Digest, digests_of, total_left
from ..presence import Visit

# A search brings its recording's digest up to date, so more are behind only after an upgrade or a
# sheet. The table then fills in over a few requests, and opens at once.
MOST_FRESH = 200


class Listed(NamedTuple):
    id: str
    name: str
    attributes: str  # as JSON
    assignee: str
    done: bool
    problem: str  # why it cannot be read
    learning: str


@dataclass(frozen=True)
class Overview:
    recordings: list[Listed]
    digests: dict[str, Digest]
    names: dict[str, str]  # of the labels, by their ids as text
    waiting: set[str]  # for a search
    needs: list[Need]  # the neediest first
    is_sampling: bool


def overview_of(workspace: Workspace, study: str, *, most: int | None = MOST_FRESH) -> Overview:
    with workspace.reading() as db:
        rows = db.execute(
            "SELECT id, name, attributes, assignee, done, "
            "iif(signal = '', json_extract(reading, '$.problem'), ''), "
            "json_extract(settings, '$.learning') FROM recordings "
            "WHERE study = ? AND deleted_at IS NULL ORDER BY name",
            (study,),
        )
        recordings = [Listed._make(row) for row in rows]
        names = {str(label.id): label.name for label in read_labels(db, study)}
        waiting, is_sampling = searches.waiting(db, study), searches.is_sampling(db, study)
    digests = digests_of(workspace, [own.id for own in recordings], most=most)
    summaries = {}
    for own in recordings:
        # One that is done needs nobody, but still shows what its labels look like.
        finished: dict[str, Any] = {"proposals": 0, "unseen": 0} if own.done else {}
        summaries[own.id] = [
            replace(summary, label=names[summary.label], **finished)
            for summary in digests[own.id].labels
            if summary.label in names
        ]
    needs = order_by_need(summaries)
    listed = {need.recording for need in needs}
    needs += [
        Need(own.id, "", "unreviewed", "Nothing was found in it.", 0)
        for own in recordings
        if not (own.id in listed or own.done or summaries[own.id]) and digests[own.id].unseen
    ]
    return Overview(recordings, digests, names, waiting, needs, is_sampling)


def next_need(
    overview: Overview, author: str, elsewhere: Container[str], visited: Collection[str]
) -> Need | None:
    """One's own recordings, or with none, those that are nobody's.

    Those that are open `elsewhere` are left out, and those just `visited` come last.
    """
    assignees = {own.id: own.assignee.casefold() for own in overview.recordings}
    owner = author.casefold() if author.casefold() in assignees.values() else ""
    needs = [
        need
        for need in overview.needs
        if (assignees[need.recording] == owner or not author) and need.recording not in elsewhere
    ]
    turns = {key: turn for turn, key in enumerate(visited, 1)}
    return min(needs, key=lambda need: turns.get(need.recording, 0), default=None)


def describe_overview(
    overview: Overview, visits: Collection[Visit], held: Set[str] = frozenset()
) -> dict[str, Any]:
    """As the study's page reads it. No search is under way in a recording that is `held`."""
    waiting = overview.waiting - held
    needs = {need.recording: (place, need) for place, need in enumerate(overview.needs)}
    rows = []
    for own in overview.recordings:
        digest = overview.digests[own.id]
        labels = [each for each in digest.labels if each.label in overview.names]
        counts = [each.expected for each in labels if each.expected]
        place, need = needs.get(own.id, (len(needs), None))
        row = {
            "id": own.id,
            "name": own.name,
            "attributes": json.loads(own.attributes),
            "labels": ", ".join(overview.names[each.label] for each in labels),
            "found": digest.accepted + digest.proposed,
            "expected": sum(counts) if counts else None,
            "reviewed": round(digest.reviewed_share, 3),
            "strip": digest.strip,
            "place": -1 if own.problem else place,
            "need": own.problem or (need.reason if need else "Done" if own.done else ""),
            "isUrgent": bool(own.problem or (need and need.kind != "unreviewed")),
            "isWaiting": own.id in waiting,
            "isApart": own.learning == "apart",
            "assignee": own.assignee,
            "openBy": sorted({each.author for each in visits if each.recording == own.id} - {""}),
        }
        rows.append(row)
    return {
        "rows": rows,
        "labels": [{"id": int(key), "name": name} for key, name in overview.names.items()],
        "waiting": len(waiting),
        "isSampling": overview.is_sampling,
        "left": total_left(overview.digests.values()).text(),
        "isPartial": any(
            not (row.problem or overview.digests[row.id].samples) for row in overview.recordings
        ),
    }
