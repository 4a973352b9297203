"""`extract-labeler serve`."""

from argparse import Namespace
from difflib import get_close_matches

from ..errors import InputError
from .arguments import SUBCOMMANDS


def run(parsed: Namespace) -> int:
    for path in parsed.files:
        if not path.exists():
            commands = get_close_matches(str(path), SUBCOMMANDS, n=1)
            remedy = f"Did you mean the command '{commands[0]}'?" if commands else "Check the path."
            raise InputError(f"There is no file {path}. {remedy}")
    from .server import serve

    serve(
        parsed.files,
        host=parsed.host,
        port=parsed.port,
        workspace=parsed.workspace,
        open_browser=not parsed.no_browser,
    )
    return 0
