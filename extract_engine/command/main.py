"""The entry point. A subcommand's module, and the engine with it, is imported only to run it."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..errors import InputError
from .arguments import parse_arguments
from .console import explain, say

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parsed = parse_arguments(sys.argv[1:] if arguments is None else arguments)
    try:
        status: int = import_module(f".{parsed.command}", __package__).run(parsed)
        sys.stdout.flush()
    except InputError as error:
        say(f"error: {explain(error)}")
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # as in `propose … | head`; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
