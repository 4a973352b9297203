import errno
import io
import json
import tempfile
import threading
from http.client import HTTPConnection

import pytest

from extract_engine.command.listening import listen


def echo(request, start):
    body = request["wsgi.input"].read() or b"x" * 2**22
    start("200 OK", [("Content-Length", str(len(body)))])
    return [body]


@pytest.fixture
def send():
    server = listen(echo, "127.0.0.1", 0)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()

    def send(body):
        connection = HTTPConnection("127.0.0.1", server.effective_port, timeout=30)
        connection.request("POST", "/", body)
        with connection.getresponse() as reply:
            answer = reply.status, reply.read()
        connection.close()
        return answer

    yield send
    server.task_dispatcher.shutdown()
    server.trigger.pull_trigger(lambda: server.asyncore.close_all(server._map))
    thread.join(10)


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
