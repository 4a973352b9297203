import errno
import io
import json
import socket
import sys
import tempfile
from http.client import HTTPConnection

import pytest
from waitress.server import BaseWSGIServer

from extract_engine import InputError
from extract_engine.command.listening import in_background, listen


def echo(request, start):
    body = request["wsgi.input"].read() or b"x" * 2**22
    start("200 OK", [("Content-Length", str(len(body)))])
    return [body]


@pytest.fixture
def send():
    server = listen(echo, "127.0.0.1", 0)

    def send(body):
        connection = HTTPConnection("127.0.0.1", server.effective_port, timeout=30)
        connection.request("POST", "/", body)
        with connection.getresponse() as reply:
            answer = reply.status, reply.read()
        connection.close()
        return answer

    with in_background(server):
        yield send


@pytest.mark.skipif(not hasattr(socket, "SO_REUSEPORT"), reason="it stands in for Windows")
@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_a_port_in_use_is_refused_where_waitress_could_bind_it(monkeypatch, platform):
    def share_port(server):
        server.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)

    monkeypatch.setattr(BaseWSGIServer, "set_reuse_addr", share_port)
    monkeypatch.setattr(sys, "platform", platform)
    first = listen(echo, "127.0.0.1", 0)
    with in_background(first), pytest.raises(InputError, match="already running"):
        listen(echo, "127.0.0.1", int(first.effective_port))


@pytest.mark.parametrize("room", [0, 2**21])
def test_a_full_temporary_folder_is_named_and_stops_nothing_else(send, monkeypatch, room):
    class Cramped(io.BytesIO):
        def write(self, data):
            if self.tell() + len(data) > room:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data)

    assert send(b"y" * 2**23) == (200, b"y" * 2**23)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda *_: Cramped())
    status, body = send(b"y" * 2**23)
    assert status == 507
    assert "temporary folder cannot take this (No space left" in json.loads(body)["message"]
    assert send(b"") == (200, b"x" * 2**22)
