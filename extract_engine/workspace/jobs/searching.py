"""When each recording is searched: at once after a correction, and else as the engine has time."""

from collections.abc import Callable, Collection
from functools import partial
from sqlite3 import Connection

from ...core.progress import Progress
from ...errors import InputError
from ...storage import searches
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.errors import NotFoundError
from ...storage.labels import labels_shown, read_roles
from ...storage.regions import ACCEPTED
from ...storage.roles import with_families
from ..digests import digests_of
from ..presence import Presence
from . import proposals
from .outcomes import Outcome
from .queue import CancelledError, Job, JobQueue, Urgency
from .teaching import Teachers

PROPOSING = "proposing"


class Searching:
    def __init__(self, workspace: Workspace, jobs: JobQueue, presence: Presence) -> None:
        self._workspace, self._jobs, self._presence = workspace, jobs, presence
        self._teachers = Teachers(workspace)
        self._stuck: set[str] = set()  # their search failed, and even that could not be stored
        self.study_in_view = ""  # its recordings go before those of other studies
        self.outcomes: dict[str, Outcome] = {}  # of each recording's last job
        self.postponed: Callable[[], set[str]] = set  # those whose sheet may be on its way
        jobs.when_idle(self._next_job)

    def request(self, db: Connection, recording_id: str) -> None:
        """Within the write that calls for a search. `start` or `resume` follows once it is stored.

        Proposals that were made from what was known before must not land on top of that write.
        """
        self._jobs.cancel((PROPOSING, recording_id))
        self._stuck.discard(recording_id)
        searches.ask(db, recording_id)

    def stop(self, db: Connection, recording_id: str) -> None:
        self._jobs.cancel((PROPOSING, recording_id))
        searches.waive(db, recording_id)

    def teach(self, db: Connection, entry: Entry, labels: Collection[int] | None = None) -> None:
        """What this recording teaches of these labels, or of all that it shows, has changed."""
        labels = labels_shown(db, entry.id) if labels is None else labels
        if entry.settings.learning != "apart" and not searches.is_sampling(db, entry.study):
            searches.teach(
                db, entry.id, labels and with_families(labels, read_roles(db, entry.study))
            )

    def start(self, recording_id: str, window: str) -> None:
        """Someone is waiting for it. The update becomes a step of their window."""
        self.outcomes.pop(recording_id, None)
        self._jobs.submit(self._search(recording_id, Urgency.PROPOSAL, window))

    def resume(self) -> None:
        """Go on with whatever waits."""
        self._jobs.wake()

    def submit(self, recording_id: str, work: Callable[[Progress], Outcome | None]) -> None:
        """Other work on the recording's regions, in place of its search."""
        self.outcomes.pop(recording_id, None)
        self._jobs.submit(self._job(recording_id, work, Urgency.PROPOSAL))

    def attend(self, recording_id: str | None) -> None:
        """A page shows this recording, so its search goes before those of the others."""
        if recording_id and not self._jobs.hasten((PROPOSING, recording_id)):
            with self._workspace.reading() as db:
                waits = searches.is_due(db, recording_id) or (
                    searches.is_behind(db, recording_id) and not _is_begun(db, recording_id)
                )
            if waits and recording_id not in self._stuck:
                self._jobs.offer(self._search(recording_id, Urgency.PROPOSAL))
        self.resume()

    def held(self) -> set[str]:
        """Proposals hold still under someone who is reviewing them."""
        with self._workspace.reading() as db:
            shown = self._presence.shown()
            return {key for key in shown if _is_begun(db, key) and not searches.is_due(db, key)}

    def _next_job(self) -> Job | None:
        with self._workspace.reading() as db:
            recording_id = searches.next_waiting(
                db, self.held() | self._stuck | self.postponed(), self.study_in_view
            )
        return self._search(recording_id, Urgency.BATCH) if recording_id else None

    def _search(self, recording_id: str, urgency: Urgency, window: str | None = None) -> Job:
        def work(progress: Progress) -> Outcome | None:
            try:
                outcome = search(progress)
                if not is_shown:
                    digests_of(self._workspace, [recording_id])
                return outcome
            except CancelledError:
                raise
            except Exception as error:
                self._give_up(recording_id)
                if isinstance(error, NotFoundError):  # it was deleted meanwhile
                    return None
                raise

        is_shown = urgency == Urgency.PROPOSAL
        search = partial(
            proposals.propose,
            *(self._workspace, self._teachers, recording_id),
            window=window,
            is_shown=is_shown,
        )
        return self._job(recording_id, work, urgency)

    def _give_up(self, recording_id: str) -> None:
        try:
            with self._workspace.writing() as db:
                searches.waive(db, recording_id)
        except InputError:
            self._stuck.add(recording_id)

    def _job(
        self, recording_id: str, work: Callable[[Progress], Outcome | None], urgency: Urgency
    ) -> Job:
        def run(progress: Progress) -> None:
            if outcome := work(progress):
                self.outcomes[recording_id] = outcome

        return Job((PROPOSING, recording_id), run, urgency)


def _is_begun(db: Connection, recording_id: str) -> bool:
    query = f"SELECT 1 FROM regions WHERE recording = ? AND ({ACCEPTED} OR verdict = 'rejected')"
    return bool(db.execute(query, (recording_id,)).fetchone())
