"""What the command asks of the operating system for its own process."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

OPEN_FILES = 10_000  # an export of all recordings maps up to three files of each
STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")


def allow_many_open_files() -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):
            wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))


@contextmanager
def stopping_in_order() -> Iterator[None]:
    """A request to stop, or a closed terminal, unwinds the block as Ctrl+C does."""
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in STOP_SIGNALS if hasattr(signal, name)):
                if signal.getsignal(number) == signal.SIG_DFL:  # nohup, for one, has its own
                    signal.signal(number, lambda *_: sys.exit())
                    restore.callback(signal.signal, number, signal.SIG_DFL)
        yield
