"""Starting the web app."""

import logging
import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import quote

from waitress import create_server

from ..errors import InputError
from ..formats.limits import MAX_FILE_BYTES
from ..storage.database import default_folder
from ..workspace.access import access_token
from ..workspace.workbench import Workbench

THREADS = 12
OPEN_FILES = 10_000  # an export of all recordings maps up to three files of each
# Python's 5 ms would be paid again and again by an edit that is saved while a search runs.
SWITCH_INTERVAL = 0.0005


def serve(
    files: Sequence[Path], *, host: str, port: int, workspace: Path | None, open_browser: bool
) -> None:
    """Add `files` to the workspace, and serve it until interrupted."""
    token = access_token(host)
    workbench = Workbench(workspace or default_folder())
    try:
        server = _listen(_app_module().create_app(workbench, token).server, host, port)
        workbench.warm_up()
        opened = [workbench.open_file(path) for path in files]
        page = f"recordings/{opened[0]}" if opened else ""
        query = f"?token={quote(token, safe='')}" if token else ""
        url = f"http://{_browsable(host)}:{_port_of(server)}/{page}{query}"
        print(f"Extract Labeler is at {url}")
        print(f"Labels are saved in {workbench.workspace.folder}. Ctrl+C stops it.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        _tune_process()
        server.run()
    finally:
        workbench.close()


def _app_module() -> Any:
    """A wheel holds app.py in a private folder, and a checkout has it at the root."""
    package = Path(__file__).parents[1]
    root = package / "_app" if (package / "_app").is_dir() else package.parent
    sys.path.insert(0, str(root))
    return import_module("app")


def _listen(application: Any, host: str, port: int) -> Any:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        return create_server(
            application,
            host=host,
            port=port,
            threads=THREADS,
            max_request_body_size=MAX_FILE_BYTES + 1,
            asyncore_use_poll=True,  # select cannot watch a file number above 1023
            recv_bytes=2**20,
            clear_untrusted_proxy_headers=False,  # X-Forwarded-Proto marks the cookie Secure
        )
    except (OSError, ValueError, OverflowError) as error:
        raise InputError(
            f"The app cannot listen on {host}:{port} ({error}). If it is already running, use "
            "that one; otherwise choose another --port or --host."
        ) from error


def _tune_process() -> None:
    sys.setswitchinterval(SWITCH_INTERVAL)
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):
            wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))


def _port_of(server: Any) -> str:
    several = getattr(server, "effective_listen", None)  # a name such as localhost has two sockets
    return str(several[0][1] if several else server.effective_port)


def _browsable(host: str) -> str:
    if host in ("0.0.0.0", "::"):
        return "localhost"
    return f"[{host}]" if ":" in host and "[" not in host else host
