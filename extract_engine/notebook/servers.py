"""This process's servers: one for each workspace, shared by the editors that are open on it."""

import atexit
import secrets
import threading
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from os import fsencode
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..command.listening import in_background, listen
from ..command.process import allow_many_open_files
from ..command.server import app_module
from ..errors import InputError
from ..workspace.access import access_token
from ..workspace.workbench import Workbench

HOST = "127.0.0.1"
USUAL_PORTS = range(20_000, 30_000)  # below those that a system hands out by itself

_running: dict[Path, "Server"] = {}
_changing = threading.RLock()


class Server:
    def __init__(self, folder: Path, port: int | None) -> None:
        self.editors: set[frozenset[str]] = set()  # by their recordings, so a rerun adds none
        self._token = access_token(HOST)
        # A notebook is saved with its frame's address, so this one ends with the server.
        self._frame_token = secrets.token_urlsafe()
        with ExitStack() as stack:
            self.workbench = stack.enter_context(closing(Workbench(folder)))
            create_app = app_module().create_app
            app = create_app(self.workbench, self._token, frame_token=self._frame_token)
            server = _listen(app.server, folder, port)
            stack.enter_context(in_background(server))
            self._opened = stack.pop_all()
        self.port = int(server.effective_port)
        self.root = f"http://{HOST}:{self.port}/"
        self.workbench.lock.announce(self.root)
        allow_many_open_files()

    @property
    def is_running(self) -> bool:
        return self in _running.values()

    def address(self, page: str, *, framed: bool = False) -> str:
        if not self._token:
            return self.root + page
        token = self._frame_token if framed else self._token
        return f"{self.root}{page}?token={quote(token, safe='')}"

    def stop(self) -> None:
        del _running[self.workbench.workspace.folder]
        self._opened.close()


@contextmanager
def serving(folder: Path, port: int | None) -> Iterator[Server]:
    """The workspace's server. It is stopped again if the block leaves it with no editor."""
    with _changing:
        folder = folder.resolve()
        server = _running.get(folder)
        if server and not server.workbench.workspace.database.exists():  # removed, to start anew
            server.stop()
        if folder not in _running:
            _running[folder] = _started(folder, port)
        server = _running[folder]
        try:
            if port and port != server.port:
                raise InputError(
                    f"This workspace is already open on port {server.port}. Leave `port` out, or "
                    "close its editors first."
                )
            yield server
        finally:
            if not server.editors:
                server.stop()


def release(server: Server, recording_ids: Iterable[str]) -> None:
    with _changing:
        server.editors.discard(frozenset(recording_ids))
        if server.is_running and not server.editors:
            server.stop()


@atexit.register
def _stop_all() -> None:
    for server in list(_running.values()):
        server.stop()


def _started(folder: Path, port: int | None) -> Server:
    try:
        return Server(folder, port)
    except InputError as error:  # it names the command's flags
        message = str(error).replace("--port or --host", "`port`")
        raise InputError(message.replace("--workspace", "`workspace`")) from error


def _listen(application: Any, folder: Path, port: int | None) -> Any:
    """A browser keeps unsent edits and preferences by port, so a workspace has a usual one."""
    if port is None:
        with suppress(InputError):
            usual = USUAL_PORTS[zlib.crc32(fsencode(folder)) % len(USUAL_PORTS)]
            return listen(application, HOST, usual)
    return listen(application, HOST, port or 0)
