"""Run another library's reader in a process of its own.

A small file can claim a huge table, and a damaged one can crash its reader or keep it busy for
ever. Then only that process ends, and the file is refused.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import IO, Any

import psutil

from ..errors import InputError
from . import limits
from .files import reading

LONGEST_SECONDS = 900
MEMORY_SHARE = 0.75  # of what is free; the rest is left to the caller
# Starting takes longer than reading a small file, so a process that did little is used again.
_idle: list["subprocess.Popen[bytes]"] = []


def isolated(format_name: str, function: str, *arguments: object) -> Any:
    """Call `function`, which is given as "module:name" so that only the other process loads it."""
    process = _process()
    assert process.stdin is not None
    assert process.stdout is not None
    timer = threading.Timer(LONGEST_SECONDS, process.kill)
    timer.start()
    is_reusable = False
    try:
        sent = _send(process.stdin, (format_name, function, arguments))
        result, received = _receive(process.stdout)
        is_reusable = sent + received < limits.SMALL_BYTES and not _idle
    except (EOFError, OSError, pickle.UnpicklingError):
        raise InputError(
            f"The file looks like {format_name}, but it is damaged or unfolds into more memory "
            "than is free. Export it again with only the rows and columns that matter, or as CSV."
        ) from None
    finally:
        timer.cancel()
        if is_reusable:
            _idle.append(process)
        else:
            _stop(process)
    if isinstance(result, InputError):
        raise result
    return result


def _process() -> "subprocess.Popen[bytes]":
    with suppress(IndexError):
        while (process := _idle.pop()).poll() is not None:
            _stop(process)
        return process
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(own or "." for own in sys.path)},
    )


def _stop(process: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), process:
        process.kill()


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _stop(_idle.pop())


def _send(pipe: IO[bytes], message: object) -> int:
    """Arrays go beside the pickle, so that neither side holds a second copy of them."""
    arrays: list[pickle.PickleBuffer] = []
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL, buffer_callback=arrays.append)
    parts = [memoryview(data), *(own.raw() for own in arrays)]
    pickle.dump([len(part) for part in parts], pipe)
    pipe.writelines(parts)
    pipe.flush()
    return sum(map(len, parts))


def _receive(pipe: Any) -> tuple[Any, int]:
    sizes = pickle.load(pipe)
    limits.check_memory(2 * sum(sizes) + sizes[0])
    parts = [bytearray(size) for size in sizes]
    if [pipe.readinto(part) for part in parts] != sizes:
        raise EOFError
    return pickle.loads(parts[0], buffers=parts[1:]), sum(sizes)


def _cap_memory() -> None:
    """Fail at once, before the system starts to swap or picks a process to end."""
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(resource.RLIMIT_AS, (hard, hard))
        cap = psutil.Process().memory_info().vms + int(MEMORY_SHARE * limits.free_memory())
        resource.setrlimit(resource.RLIMIT_AS, (cap, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _answer(format_name: str, function: str, arguments: tuple[object, ...]) -> object:
    module, _, name = function.partition(":")
    try:
        with reading(format_name):
            reader = getattr(import_module(module), name)
            _cap_memory()
            return reader(*arguments)
    except InputError as error:
        return error


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints is no reply
    with suppress(EOFError):
        while True:
            _send(replies, _answer(*_receive(sys.stdin.buffer)[0]))


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle.clear)
if __name__ == "__main__":
    _serve()
