"""Text for the terminal. Results go to standard output, and everything else to standard error."""

import sys
from collections.abc import Iterable, Sequence

from ..errors import InputError
from ..formats.recordings.options import AmbiguousFileError


def flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def explain(error: InputError) -> str:
    if isinstance(error, AmbiguousFileError):
        return f"{error} Use {flag(error.option)}."
    return str(error)


def printable(text: str) -> str:
    """A file's text, with nothing left that a terminal would act on."""
    return "".join(own if own.isprintable() else repr(own)[1:-1] for own in text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def print_table(rows: Iterable[Sequence[str]]) -> None:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
