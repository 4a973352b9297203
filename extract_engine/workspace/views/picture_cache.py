"""The last few explanations, drawn on the job thread when a page asks for one."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...core.progress import Progress
from ...proposing.explanation import Explanation
from ...proposing.finder import Finder
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...study.kinds import kinds_of
from ...study.known import masked
from ..jobs.finders import finder_for, what_is_searched
from ..jobs.queue import Job, JobQueue, Urgency
from .pictures import Picture, draw_picture
from .pooling import Part, pooled
from .subjects import Subject

EXPLAINING = "explaining"
KEPT_PICTURES = 6


class PictureCache:
    def __init__(self, workspace: Workspace, jobs: JobQueue) -> None:
        self._workspace, self._jobs = workspace, jobs
        self._pictures: OrderedDict[str, Picture] = OrderedDict()
        self._last_asked: dict[str, str] = {}  # a picture's key, by recording
        self._lock = threading.Lock()

    def get(self, key: str) -> Picture | None:
        return self._pictures.get(key)

    def ask(self, entry: Entry, subject: Subject, others: Sequence[Part] = ()) -> dict[str, str]:
        """The state of the subject's picture. Ask again while it is "working"."""
        if not subject.instances and not others:
            return {"state": "empty"}
        band = entry.settings.of(subject.label).band
        parts = (entry.signal, what_is_searched(self._workspace, entry), band, subject, others)
        key, job_key = hashlib.sha256(repr(parts).encode()).hexdigest()[:24], (EXPLAINING, entry.id)
        with self._lock:
            if key in self._pictures:
                self._pictures.move_to_end(key)
                return {"state": "ready", "key": key}
            if entry.id in self._jobs.progress(EXPLAINING):
                return {"state": "working"}
            if self._last_asked.get(entry.id) == key and (why := self._jobs.failure(job_key)):
                return {"state": "failed", "message": why}
            self._last_asked[entry.id] = key
            work = partial(self._draw, key, entry, subject, others)
            self._jobs.submit(Job(job_key, work, Urgency.EXPLANATION))
        return {"state": "working"}

    def _draw(
        self, key: str, entry: Entry, subject: Subject, others: Sequence[Part], progress: Progress
    ) -> None:
        pool, added = pooled(self._workspace, entry, others) if others else (None, [])
        if pool:
            finder = Finder(masked(pool, what_is_searched(self._workspace, entry).excluded))
        else:
            finder = finder_for(self._workspace, entry)
        recordings = len(others) + bool(subject.instances)
        subject = replace(subject, instances=[*subject.instances, *added])
        picture = draw_picture(_explained(finder, entry, subject, progress), entry, subject)
        picture = replace(picture, pool=pool, recordings=recordings)
        with self._lock:
            self._pictures[key] = picture
            if len(self._pictures) > KEPT_PICTURES:
                self._pictures.popitem(last=False)


def _explained(finder: Finder, entry: Entry, subject: Subject, progress: Progress) -> Explanation:
    if subject.kind == "state":
        return kinds_of(finder).explain_states(
            {str(key): own for key, own in subject.bouts.items()}
        )
    band = entry.settings.of(subject.label).band
    return finder.explain(subject.instances, progress, band=band, basis=subject.basis)
