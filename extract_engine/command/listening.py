"""The web server's socket, and its answer when it has no room to receive a request."""

import json
import logging
from contextlib import suppress
from typing import Any

from waitress import create_server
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
