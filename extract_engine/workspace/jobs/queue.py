"""One background thread for the engine's work, which can be followed and cancelled."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from ...core.progress import Progress
from ...errors import InputError

log = logging.getLogger(__name__)


class Urgency(IntEnum):
    """More urgent work goes first, and interrupts the rest."""

    BATCH = 0
    EXPLANATION = 1
    PROPOSAL = 2


class CancelledError(Exception):
    pass


@dataclass(eq=False)
class Job:
    key: tuple[str, str]  # what kind of work, and on which recording
    work: Callable[[Progress], None]
    urgency: Urgency
    done: float = 0.0
    cancelled: bool = False
    finished: bool = False

    def report(self, done: float) -> None:
        if self.cancelled:
            raise CancelledError
        self.done = done


class JobQueue:
    """Holds at most one job for each key: a later one replaces an earlier one."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting: dict[tuple[str, str], Job] = {}
        self._running: Job | None = None
        self._rerun: Job | None = None  # of the running job, once it is told to give way
        self._failures: dict[tuple[str, str], str] = {}
        self._closed = False
        self._next_job: Callable[[], Job | None] = lambda: None
        self._is_awake = False  # `_next_job` may have something
        self._thread = threading.Thread(target=self._work, name="engine", daemon=True)
        self._thread.start()

    def submit(self, job: Job) -> None:
        with self._changed:
            self.cancel(job.key)
            self._waiting[job.key] = job
            self._make_way(job)
            self._changed.notify_all()

    def offer(self, job: Job) -> None:
        """Submit it, unless there is a job with its key."""
        with self._changed:
            if not self._find(job.key):
                self.submit(job)

    def when_idle(self, next_job: Callable[[], Job | None]) -> None:
        """Ask for work after each job and each `wake`, so that no long list is held here."""
        self._next_job = next_job

    def wake(self) -> None:
        with self._changed:
            self._is_awake = True
            self._changed.notify_all()

    def hasten(self, key: tuple[str, str]) -> bool:
        """Make the job, if there is one, as urgent as any: someone is waiting for it."""
        with self._changed:
            if job := self._find(key):
                job.urgency = max(Urgency)
                self._make_way(job)
            return job is not None

    def cancel(self, key: tuple[str, str]) -> None:
        with self._changed:
            self._waiting.pop(key, None)
            self._failures.pop(key, None)
            if self._running and self._running.key == key:
                self._running.cancelled = True

    def progress(self, kind: str) -> dict[str, float]:
        """By recording, the share done of each job of this kind that waits or runs."""
        with self._changed:
            jobs = [*self._waiting.values(), *filter(None, [self._running])]
            return {
                job.key[1]: job.done for job in jobs if job.key[0] == kind and not job.cancelled
            }

    def failure(self, key: tuple[str, str]) -> str | None:
        return self._failures.get(key)

    def wait(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not (self._waiting or self._running or self._is_awake))

    def close(self) -> None:
        with self._changed:
            self._closed = True
            if self._running:
                self._running.cancelled = True
            self._changed.notify_all()
        self._thread.join(timeout=3)  # compiling cannot be interrupted, and is not worth a wait

    def _find(self, key: tuple[str, str]) -> Job | None:
        job = self._waiting.get(key, self._running)
        return job if job and job.key == key and not job.cancelled else None

    def _ask_for_work(self) -> None:
        self._is_awake = False
        try:
            if job := self._next_job():
                self.offer(job)
        except Exception:  # the next wake asks again
            log.exception("The next job could not be found")
        self._changed.notify_all()

    def _make_way(self, job: Job) -> None:
        running = self._running
        if running and not running.cancelled and running.urgency < job.urgency:
            running.cancelled = True
            self._rerun = Job(running.key, running.work, running.urgency)
            self._waiting[running.key] = self._rerun

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._is_awake or self._closed)
                if self._closed:
                    return
                if not self._waiting:
                    self._ask_for_work()
                    continue
                job = max(self._waiting.values(), key=lambda job: job.urgency)
                self._running = self._waiting.pop(job.key)
            failure = _run(job)
            with self._changed:
                if failure and not job.cancelled:
                    self._failures[job.key] = failure
                # Told to give way after its last report, it has done its work all the same.
                if job.finished and self._rerun and self._waiting.get(job.key) is self._rerun:
                    del self._waiting[job.key]
                self._running = self._rerun = None
                self._is_awake = True
                self._changed.notify_all()


def _run(job: Job) -> str | None:
    """Returns why the job failed, if it did."""
    try:
        job.work(job.report)
        job.finished = True
    except CancelledError:
        pass
    except InputError as error:
        return str(error)
    except MemoryError:
        return "The search ran out of memory. Give an event length, or search fewer channels."
    except Exception as error:  # the thread must outlive any one job
        log.exception("The job %s failed", job.key)
        return f"The search failed unexpectedly ({error!r}). Your labels are unchanged."
    return None
