"""How the engine's work is run: compiled kernels, threads, progress and cancelling."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ContextDecorator, ExitStack
from functools import cache, cached_property
from threading import Lock
from typing import TypeVar, cast

import numba
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Output = TypeVar("Output")
Function = TypeVar("Function", bound=Callable[..., object])

# Told the share of the work that is done. It may raise to cancel the work.
Progress = Callable[[float], None]

# Below this many values, starting threads costs more than they save.
THREADED_SIZE = 200_000


def kernel(function: Function) -> Function:
    """Compile a hot loop.

    Kernels release the GIL and run on ordinary threads: Numba's own parallel mode can abort a
    process that forks or calls it from two threads. Fast math excludes the flags that assume
    finite values, because scores use -inf.
    """
    fast = {"reassoc", "contract", "arcp", "nsz"}
    compiled = numba.njit(cache=True, nogil=True, fastmath=fast, error_model="numpy")(function)
    return cast(Function, compiled)


class _OneBlasThread(ContextDecorator):
    """Keeps matrix products on the calling thread, for as long as any search runs.

    The products are small, and BLAS's own threads spin while they wait: on a busy machine they
    made a search ten times slower.
    """

    def __init__(self) -> None:
        self._lock, self._users, self._limit = Lock(), 0, ExitStack()

    @cached_property
    def _controller(self) -> ThreadpoolController:
        return ThreadpoolController()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit.enter_context(self._controller.limit(limits=1, user_api="blas"))
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.close()


one_blas_thread = _OneBlasThread()


def no_progress(done: float) -> None:
    """For callers that neither show progress nor cancel."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Report one stage's own progress as the part of the whole from `start` to `end`."""
    return lambda done: progress(start + done * (end - start))


def map_in_order(
    work: Callable[[Item], Output], items: Iterable[Item], *, size: int, progress: Progress
) -> list[Output]:
    """Apply `work` to each item, on every core when the data's `size` makes that pay."""
    pending = list(items)
    outputs: list[Output] = []
    threaded = size >= THREADED_SIZE and core_count() > 1
    # Leaving the pool's iterator early, as cancelling does, drops the items that have not begun.
    for output in (_pool(os.getpid()).map if threaded else map)(work, pending):
        outputs.append(output)
        progress(len(outputs) / len(pending))
    return outputs


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since a fork has no threads. New threads would start on one core."""
    return ThreadPoolExecutor(core_count())


def core_count() -> int:
    """The cores that this process may use, which in a container are fewer than the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
