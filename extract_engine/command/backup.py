"""`extract-labeler backup`."""

from argparse import Namespace

from ..storage.backup import back_up
from .console import say


def run(parsed: Namespace) -> int:
    problems = back_up(parsed.workspace, parsed.folder)
    for problem in problems:
        say(f"error: {problem}")
    done = "Copied all the rest" if problems else "Copied and checked the workspace"
    say(f"{done}. Open the copy with: extract-labeler --workspace {parsed.folder}")
    return 1 if problems else 0
