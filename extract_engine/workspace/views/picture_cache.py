"""The last few explanations, drawn on the job thread when a page asks for one."""

import threading
from collections import OrderedDict
from functools import partial

from ...core.arrays import Interval
from ...core.progress import Progress
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ..jobs.finders import finder_for
from ..jobs.queue import Job, JobQueue, Urgency
from .pictures import Picture, draw_picture, picture_key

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

    def ask(self, entry: Entry, instances: list[Interval]) -> dict[str, str]:
        """The state of these instances' picture. Ask again while it is "working"."""
        if not instances:
            return {"state": "empty"}
        key, job_key = picture_key(entry, instances), (EXPLAINING, entry.id)
        with self._lock:
            if key in self._pictures:
                self._pictures.move_to_end(key)
                return {"state": "ready", "key": key}
            if entry.id in self._jobs.progress(EXPLAINING):
                return {"state": "working"}
            if self._last_asked.get(entry.id) == key and (why := self._jobs.failure(job_key)):
                return {"state": "failed", "message": why}
            self._last_asked[entry.id] = key
            work = partial(self._draw, key, entry, instances)
            self._jobs.submit(Job(job_key, work, Urgency.EXPLANATION))
        return {"state": "working"}

    def _draw(self, key: str, entry: Entry, instances: list[Interval], progress: Progress) -> None:
        explanation = finder_for(self._workspace, entry).explain(instances, progress)
        picture = draw_picture(explanation, entry.settings.searched_channels(), instances)
        with self._lock:
            self._pictures[key] = picture
            if len(self._pictures) > KEPT_PICTURES:
                self._pictures.popitem(last=False)
