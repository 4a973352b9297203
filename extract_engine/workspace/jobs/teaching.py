"""What a study's other recordings teach a search of one of them. Only the job thread uses it."""

from collections import Counter, OrderedDict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from sqlite3 import Connection

from ...core.hints import Hints
from ...core.progress import Progress
from ...errors import InputError
from ...storage import catalog, searches
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.errors import LostFilesError, NotFoundError
from ...storage.labels import read_roles
from ...storage.regions import ACCEPTED, StoredRegion, excluded_time, read_regions
from ...storage.roles import with_families
from ...storage.settings import Lender
from ...study.learning import learn
from ...study.panel import Member, choose_panels
from ...study.references import Reference
from ...study.search import Finding, Question, Search
from ..channels import Channels
from .finders import finder_for
from .hints import engine_roles, gather_hints

KEPT_LABELS = 64  # whose references stay in memory


def search_of(
    workspace: Workspace,
    entry: Entry,
    hints: dict[int, Hints],
    regions: Iterable[StoredRegion],
    *,
    keep: bool = False,
) -> Search:
    """The engine knows a label by its id, as text."""
    channels = Channels(workspace, entry)
    with workspace.reading() as db:
        roles, excluded = read_roles(db, entry.study), excluded_time(db, entry.id)
    return Search(
        entry.name,
        finder_for(workspace, entry, keep=keep),
        [channels.names[index] for index in entry.settings.searched_channels()],
        {str(label): own for label, own in hints.items()},
        entry.settings.method,
        standing=Counter(str(region.label) for region in regions if region.is_kept),
        roles=engine_roles(roles, channels.original.rate),
        excluded=excluded,
    )


def members_of(db: Connection, label: int) -> dict[str, Member]:
    """By id, the recordings that are known to hold the label, and may teach it."""
    rows = db.execute(
        f"SELECT r.id, r.name, count(*) FILTER (WHERE {ACCEPTED}) AS examples, "
        "max(kind = 'reviewed') FROM regions JOIN recordings r ON r.id = recording "
        "WHERE label = ? AND verdict = 'accepted' AND deleted_at IS NULL "
        "AND json_extract(settings, '$.learning') != 'apart' GROUP BY r.id "
        "HAVING examples OR max(kind = 'weak')",
        (label,),
    )
    return {
        key: Member(name, str(label), examples, bool(examples and is_reviewed))
        for key, name, examples, is_reviewed in rows
    }


class Teachers:
    """It keeps each label's references, since the engine keeps its work on them."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._known: OrderedDict[int | Lender, tuple[int, list[Reference]]] = OrderedDict()

    def references(
        self, entry: Entry, labels: Iterable[int], progress: Progress, *, at_once: bool = False
    ) -> list[Reference]:
        """`at_once` makes do with references that are a little out of date, if there are any."""
        found = []
        for label in labels:
            if entry.settings.learning == "study":
                found += self._of_study(entry, label, progress, at_once=at_once)
            for lender in entry.settings.of(label).lenders:
                with suppress(NotFoundError, LostFilesError):
                    found += [replace(own, label=str(label)) for own in self._of_lender(lender)]
        while len(self._known) > KEPT_LABELS:
            self._known.popitem(last=False)
        return [reference for reference in found if reference.source != entry.name]

    def _of_study(
        self, entry: Entry, label: int, progress: Progress, *, at_once: bool
    ) -> list[Reference]:
        with self._workspace.reading() as db:
            taught = searches.taught(db, entry.study)[label]
            if (known := self._known.get(label)) and (at_once or known[0] == taught):
                self._known.move_to_end(label)
                return known[1]
            members = members_of(db, label)
        if not members.keys() - {entry.id}:
            return []
        ids = {member.name: key for key, member in members.items()}

        def ask(questions: Sequence[Question]) -> list[dict[str, Finding]]:
            return [self._answer(ids[own.name], label, own, progress) for own in questions]

        self._known[label] = taught, learn(choose_panels(members.values()), ask)
        return self._known[label][1]

    def _of_lender(self, lender: Lender) -> list[Reference]:
        with self._workspace.reading() as db:
            revision = catalog.find_entry(db, lender.recording).revision
        if lender not in self._known or self._known[lender][0] != revision:
            question = Question("", (str(lender.label),), is_search=False)
            answers = self._answer(*lender, question, lambda _: None).values()
            references = [replace(own.reference, source=lender.recording) for own in answers]
            self._known[lender] = (
                revision,
                [reference for reference in references if reference.clips],
            )
        return self._known[lender][1]

    def _answer(
        self, recording_id: str, label: int, question: Question, progress: Progress
    ) -> dict[str, Finding]:
        """A recording that cannot be searched teaches nothing, and says why in its own turn."""
        try:
            with self._workspace.reading() as db:
                entry = catalog.find_entry(db, recording_id)
                regions = read_regions(db, recording_id).values()
                family = with_families([label], read_roles(db, entry.study)) or [label]
            search = search_of(self._workspace, entry, gather_hints(entry, family, regions), ())
            return search.answer(question, lambda _: progress(0.0))
        except InputError:
            return {}
