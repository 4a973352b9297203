"""The web server's socket, and its answer when it has no room to receive a request."""

import json
import logging
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from waitress import create_server, wasyncore
from waitress.adjustments import Adjustments
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer

from ..errors import InputError
from ..formats.limits import MAX_FILE_BYTES
from ..storage.errors import reason

THREADS = 12


def listen(application: Any, host: str, port: int) -> Any:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    sockets: dict[int, Any] = {}
    try:
        _check_free(host, port)
        server = create_server(
            application,
            map=sockets,
            host=host,
            port=port,
            threads=THREADS,
            max_request_body_size=MAX_FILE_BYTES + 1,
            asyncore_use_poll=True,  # select cannot watch a file number above 1023
            recv_bytes=2**20,
            outbuf_overflow=MAX_FILE_BYTES,  # a reply is in memory already, and needs no file
            clear_untrusted_proxy_headers=False,  # X-Forwarded-Proto marks the cookie Secure
        )
    except (OSError, ValueError, OverflowError) as error:
        raise InputError(
            f"The app cannot listen on {host}:{port} ({error}). If it is already running, use "
            "that one; otherwise choose another --port or --host."
        ) from error
    for own in sockets.values():
        if isinstance(own, BaseWSGIServer):
            own.channel_class = _Channel
    return server


@contextmanager
def in_background(server: Any) -> Iterator[None]:
    """Serve for the length of the block. The server has one socket, which is closed after it."""
    thread = threading.Thread(target=server.run, name="server", daemon=True)
    thread.start()
    try:
        yield
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
        thread.join()


def _check_free(host: str, port: int) -> None:
    """Waitress sets SO_REUSEADDR, with which Windows binds a port in use without an error."""
    for family, kind, _, address in Adjustments(host=host, port=port).listen:
        # Windows also lets one address be bound beside a server that listens on all of them.
        for own in (address, ("", port)) if sys.platform == "win32" else (address,):
            with socket.socket(family, kind) as probe:
                if sys.platform != "win32":  # here it only overlooks connections that have ended
                    probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                if family == socket.AF_INET6:
                    probe.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
                probe.bind(own)


class _Body(OverflowableBuffer):  # type: ignore[misc]
    """Waitress spools a large body to a temporary file, and hangs up if that fails.

    This takes the rest and drops it, since a browser reads no answer before it has sent all.
    """

    failure: OSError | None = None

    def append(self, data: bytes) -> None:
        if self.failure is None:
            try:
                super().append(data)
            except OSError as error:
                self.failure = error
                self.close()

    def close(self) -> None:
        with suppress(OSError):  # closing tries the failed write again
            super().close()


class _NoRoom:
    """An error as waitress sends one."""

    def __init__(self, cause: OSError) -> None:
        self.message = (
            f"The server's temporary folder cannot take this ({reason(cause)}). Free some space "
            "there, or start the app with TMPDIR set to another folder."
        )

    def to_response(self, _server_name: object = None) -> tuple[str, list[tuple[str, str]], bytes]:
        body = json.dumps({"message": self.message}).encode()
        return "507 Insufficient Storage", [("Content-Type", "application/json")], body


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    _body: _Body | None = None

    def parse_header(self, header: bytes) -> None:
        super().parse_header(header)
        if self.body_rcv is not None:
            self._body = self.body_rcv.buf = _Body(self.adj.inbuf_overflow)

    def received(self, data: bytes) -> int:
        consumed: int = super().received(data)
        if self.completed and self._body is not None and self._body.failure:
            self.error = _NoRoom(self._body.failure)
        return consumed


class _Channel(HTTPChannel):  # type: ignore[misc]
    parser_class = _Parser
