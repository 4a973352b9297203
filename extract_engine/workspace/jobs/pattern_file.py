"""A label's pattern as the app saves it, with all that is known here and all that was borrowed."""

import secrets
from concurrent.futures import Future
from dataclasses import replace

from ...core.progress import Progress, no_progress
from ...core.result import Pattern
from ...errors import InputError
from ...filtering.applying import steps_for
from ...proposing.clips import accumulated
from ...proposing.pattern import pattern_of
from ...storage import catalog
from ...storage.database import Workspace
from ...storage.regions import bounds, read_regions
from .finders import finder_for
from .hints import label_hints
from .queue import Job, JobQueue, Urgency
from .teaching import Teachers


def pattern_to_save(workspace: Workspace, jobs: JobQueue, recording_id: str, label: int) -> Pattern:
    """Waits its turn on the job thread, which alone may use the engine's state."""
    result: Future[Pattern] = Future()

    def work(_progress: Progress) -> None:
        try:
            result.set_result(_pattern(workspace, recording_id, label))
        except Exception as error:  # raised again in the thread that waits
            result.set_exception(error)

    jobs.submit(Job(("saving", secrets.token_hex(8)), work, Urgency.PROPOSAL))
    return result.result()


def _pattern(workspace: Workspace, recording_id: str, label: int) -> Pattern:
    with workspace.reading() as db:
        entry = catalog.find_entry(db, recording_id)
        regions = [own for own in read_regions(db, recording_id).values() if own.label == label]
    references = Teachers(workspace).references(entry, [label], no_progress)
    borrowed = [
        clip for reference in references if not reference.is_guess for clip in reference.clips
    ]
    instances = tuple(sorted(bounds(own for own in regions if own.is_kept)))
    if not instances:
        raise InputError("This label has no instances here, so it has no pattern to save.")
    band = entry.settings.of(label).band
    hints = replace(label_hints(entry.samples, regions, band=band), examples=instances)
    own = finder_for(workspace, entry).clips(hints)
    pattern = pattern_of(own, accumulated(borrowed, own), random_state=0)
    return replace(pattern, _steps=steps_for(entry.settings.steps, own[0].recording.channels))
