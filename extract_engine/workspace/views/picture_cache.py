"""The last few explanations, drawn on the job thread when a page asks for one."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...core.progress import Progress
from ...proposing.explanation import Basis
from ...proposing.finder import Finder
from ...storage.catalog import Entry
from ...storage.database import Workspace
from ...storage.regions import StoredRegion, bounds
from ...study.known import masked
from ..jobs.finders import finder_for, what_is_searched
from ..jobs.queue import Job, JobQueue, Urgency
from .pictures import Picture, draw_picture
from .pooling import Part, pooled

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

    def ask(
        self, entry: Entry, label: int, regions: list[StoredRegion], others: Sequence[Part] = ()
    ) -> dict[str, str]:
        """The state of the picture of this label's regions. Ask again while it is "working"."""
        instances = bounds(region for region in regions if region.is_kept)
        if not instances and not others:
            return {"state": "empty"}
        basis = _basis(entry, label, regions)
        searched = what_is_searched(self._workspace, entry), entry.settings.of(label).band
        parts = (entry.signal, searched, label, basis, instances, others)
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
            work = partial(self._draw, key, entry, label, regions, others)
            self._jobs.submit(Job(job_key, work, Urgency.EXPLANATION))
        return {"state": "working"}

    def _draw(
        self,
        key: str,
        entry: Entry,
        label: int,
        regions: list[StoredRegion],
        others: Sequence[Part],
        progress: Progress,
    ) -> None:
        instances = bounds(region for region in regions if region.is_kept)
        pool, added = pooled(self._workspace, entry, others) if others else (None, [])
        if pool:
            finder = Finder(masked(pool, what_is_searched(self._workspace, entry).excluded))
        else:
            finder = finder_for(self._workspace, entry)
        instances += added
        explanation = finder.explain(
            instances,
            progress,
            band=entry.settings.of(label).band,
            basis=_basis(entry, label, regions),
        )
        picture = draw_picture(explanation, entry, label, instances)
        picture = replace(
            picture, pool=pool, recordings=len(others) + (len(instances) > len(added))
        )
        with self._lock:
            self._pictures[key] = picture
            if len(self._pictures) > KEPT_PICTURES:
                self._pictures.popitem(last=False)


def _basis(entry: Entry, label: int, regions: list[StoredRegion]) -> Basis:
    if entry.settings.method == "paper":
        return "paper"
    is_reviewed = {"accepted", "reviewed"} <= {region.status for region in regions}
    return "taught" if is_reviewed or entry.settings.of(label).borrowed else "auto"
