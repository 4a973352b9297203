"""`serve FOLDER`: the files come in while the page is already served."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError
from ..workspace.intake.drops import Drops
from ..workspace.intake.unattended import LocalStudy, take_all
from .console import say

PROGRESS_SECONDS = 5


@contextmanager
def taking_in(drops: Drops, study: LocalStudy) -> Iterator[None]:
    """In the background. When the block ends, it stops after the file in hand."""
    stopped, told_at = threading.Event(), time.monotonic()

    def before_each(done: int) -> None:
        nonlocal told_at
        if stopped.is_set():
            raise InputError("Not all files are in. The same command goes on with the rest.")
        if time.monotonic() - told_at > PROGRESS_SECONDS:
            say(f"Taking files in: {done:,} of {len(study.plan.parcels):,}")
            told_at = time.monotonic()

    def work() -> None:
        try:
            for line in take_all(drops, study, before_each):
                say(line)
        except InputError as error:
            say(str(error))

    thread = threading.Thread(target=work, name="intake", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
