"""Run tasks here, on every core, or on a Dask cluster. Each yields outcomes as they come."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..core.threads import core_count
from ..errors import InputError
from ..study.references import Reference
from .console import say
from .job import Outcome, Task, run_task

CONNECT_SECONDS = 10
WATCH_SECONDS = 2
DIED = "The process died on this file, perhaps out of memory."
# With a process on each core, the libraries' own threads would only contend.
ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "POLARS_MAX_THREADS")

Outcomes = Generator[tuple[Task, Outcome], None, None]
Run = Callable[[Sequence[Task]], Outcomes]


@contextmanager
def runner(recordings: int, *, workers: int | None, scheduler: str | None) -> Iterator[Run]:
    """The processes last from one batch of tasks to the next, since each takes seconds to start."""
    if scheduler is not None:
        with _client(scheduler) as client, _watching_workers(client, scheduler):
            yield partial(_on_cluster, client)
    elif recordings == 1:
        yield lambda tasks: ((task, run_task(task)) for task in tasks)
    else:
        with ExitStack() as stack:
            yield _Processes(min(workers or core_count(), recordings), stack).run


class _Processes:
    def __init__(self, workers: int, stack: ExitStack) -> None:
        self._workers, self._stack = workers, stack
        self._pool: ProcessPoolExecutor | None = None

    def run(self, tasks: Sequence[Task]) -> Outcomes:
        """A worker's death ends its pool. The tasks then in hand are tried again, one by one."""
        waiting = deque(tasks)
        while waiting:
            # One more than can run, so that no worker waits while a result is written.
            for task in (yield from self._until_broken(waiting, self._workers + 1)):
                if (yield from self._until_broken(deque([task]), 1)):
                    yield task, Outcome(error=DIED)

    def _until_broken(
        self, waiting: deque[Task], at_once: int
    ) -> Generator[tuple[Task, Outcome], None, list[Task]]:
        running: dict[Future[Outcome], Task] = {}
        pool = self._pool = self._pool or self._stack.enter_context(_pool(self._workers))
        try:
            while waiting or running:
                while waiting and len(running) < at_once:
                    future = pool.submit(run_task, waiting[0])
                    running[future] = waiting.popleft()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    if isinstance(error := future.exception(), BrokenProcessPool):
                        raise error
                    yield running.pop(future), _outcome(future)
        except BrokenProcessPool:
            self._stack.close()
            self._pool = None
        return list(running.values())


@contextmanager
def _pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    added = [name for name in ONE_THREAD if workers > 1 and name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    others = set(multiprocessing.active_children())
    # Forking a process that has threads can deadlock.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        for name in added:
            del os.environ[name]


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
        ) from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Check the address.") from error


def _on_cluster(client: Any, tasks: Sequence[Task]) -> Outcomes:
    """The scheduler gives a dead worker's tasks to the others. A reference is sent to it once."""
    from distributed import as_completed

    references = {reference for task in tasks for reference in task.references}
    sent = {own: client.submit(pickle.loads, pickle.dumps(own), pure=False) for own in references}
    futures = {
        client.submit(
            _run_pickled,
            pickle.dumps(replace(task, references=())),
            *(sent[reference] for reference in task.references),
            pure=False,
        ): task
        for task in tasks
    }
    for future in as_completed(list(futures), loop=client.loop):
        yield futures.pop(future), _outcome(future)
        future.release()


def _run_pickled(task: bytes, *references: Reference) -> Outcome:
    """Dask would take a dataclass apart, in search of its own objects."""
    return run_task(replace(pickle.loads(task), references=references))


@contextmanager
def _watching_workers(client: Any, address: str) -> Iterator[None]:
    """Say when there are none. That is no error: a cluster may start them once there is work."""
    ended = threading.Event()

    def watch() -> None:
        had_workers = True
        with suppress(OSError):  # a scheduler that is lost fails the jobs themselves
            while not ended.wait(WATCH_SECONDS):
                has_workers = bool(client.nthreads())
                if had_workers and not has_workers:
                    say(
                        f"note: The Dask scheduler at {address} has no workers. Waiting for one; "
                        f"start it with: dask worker {address}"
                    )
                had_workers = has_workers

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join(WATCH_SECONDS)


def _outcome(future: Any) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:  # one file's failure must not cost the others their results
        return Outcome(error=f"Failed with {type(error).__name__}: {error}")
    return outcome
