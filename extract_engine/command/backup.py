"""`extract-labeler backup`."""

from argparse import Namespace

from ..storage.backup import back_up
from .console import say


def run(parsed: Namespace) -> int:
    back_up(parsed.workspace, parsed.folder)
    say(f"Copied the workspace. Open the copy with: extract-labeler --workspace {parsed.folder}")
    return 0
