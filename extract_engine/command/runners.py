"""Run jobs here, on every core, or on a Dask cluster. Each yields outcomes as they come."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import Any

from ..errors import InputError
from .console import say
from .job import Job, Outcome, run_job

CONNECT_SECONDS = 10
WATCH_SECONDS = 2
# With a process on each core, the libraries' own threads would only contend.
ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "POLARS_MAX_THREADS")

Outcomes = Generator[tuple[Job, Outcome], None, None]


def run_jobs(jobs: Sequence[Job], *, workers: int | None, scheduler: str | None) -> Outcomes:
    if scheduler is not None:
        return _on_cluster(jobs, scheduler)
    if len(jobs) == 1:
        return ((job, run_job(job)) for job in jobs)
    return _on_processes(deque(jobs), min(workers or _cores(), len(jobs)))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _on_processes(waiting: deque[Job], workers: int) -> Outcomes:
    """A worker's death ends its whole pool. The jobs then in hand are tried again, one by one."""
    while waiting:
        suspects = yield from _until_broken(waiting, workers)
        for job in suspects:
            if (yield from _until_broken(deque([job]), 1)):
                yield job, Outcome(error="The process died on this file, perhaps out of memory.")


def _until_broken(
    waiting: deque[Job], workers: int
) -> Generator[tuple[Job, Outcome], None, list[Job]]:
    running: dict[Future[Outcome], Job] = {}
    with _pool(workers) as pool:
        try:
            while waiting or running:
                while waiting and len(running) < workers:
                    future = pool.submit(run_job, waiting[0])
                    running[future] = waiting.popleft()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    if isinstance(error := future.exception(), BrokenProcessPool):
                        raise error
                    yield running.pop(future), _outcome(future)
        except BrokenProcessPool:
            pass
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


def _on_cluster(jobs: Sequence[Job], address: str) -> Outcomes:
    """The scheduler gives a dead worker's jobs to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
        ) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Check the address.") from error
    with client, _watching_workers(client, address):
        futures = {client.submit(run_job, job, pure=False): job for job in jobs}
        for future in as_completed(list(futures), loop=client.loop):
            yield futures.pop(future), _outcome(future)
            future.release()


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
