"""Who is let in, and what bad requests get, without a browser."""

import mimetypes
import re
import socket
import threading
from contextlib import closing
from io import BytesIO
from pathlib import PurePath
from urllib.parse import urlsplit

import pytest

from app import create_app
from extract_engine import InputError
from extract_engine.command.server import serve
from extract_engine.storage import searches
from extract_engine.workspace.access import TOKEN_VARIABLE, access_token
from extract_engine.workspace.jobs import proposals
from extract_engine.workspace.jobs.queue import Job, Urgency
from extract_engine.workspace.workbench import Workbench
from tests.stocked import own_channels, plant


@pytest.fixture
def bench(tmp_path):
    with closing(Workbench(tmp_path)) as bench:
        yield bench


@pytest.fixture
def client(bench):
    return create_app(bench).server.test_client()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8050", "Origin": "http://127.0.0.1:8050"}, 200),
        ({"Host": "[::1]:8050"}, 200),
        ({"Host": "elsewhere.example"}, 403),
        ({"Host": "localhost.elsewhere.example"}, 403),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://localhost:9999"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers, status):
    assert client.get("/_editor/status", headers=headers).status_code == status


def test_a_host_beyond_loopback_needs_a_token(monkeypatch):
    monkeypatch.delenv(TOKEN_VARIABLE, raising=False)
    assert access_token("127.0.0.1") is access_token("localhost") is None
    assert len(access_token("0.0.0.0")) >= 32
    monkeypatch.setenv(TOKEN_VARIABLE, "chosen")
    assert access_token("127.0.0.1") == "chosen"


def test_every_route_needs_the_token_which_is_then_kept_in_a_cookie(bench):
    server = create_app(bench, "secret").server
    client = server.test_client()
    for rule in server.url_map.iter_rules():
        _, path = rule.build(dict.fromkeys(rule.arguments, 1))
        method = "POST" if "POST" in rule.methods else "GET"
        assert client.open(f"{path}?token=wrong", method=method).status_code == 401

    asking = [client.get(path, headers={"Accept": "text/html"}) for path in ("/", "/?token=wrong")]
    assert ["not right" in reply.text for reply in asking] == [False, True]
    reply = client.get("/recordings/x?token=secret")
    assert reply.location == "/recordings/x"
    assert "HttpOnly" in reply.headers["Set-Cookie"]
    assert "SameSite=Lax" in reply.headers["Set-Cookie"]
    assert client.get("/_editor/status").status_code == 200


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("recordings/absent/signal", 404, "not in the workspace"),
        ("recordings/{id}/envelope?start=0&end=99999&step=1&channel=0", 400, "`end`"),
        ("recordings/{id}/envelope?start=0&end=10&step=1&channel=4", 400, "channel"),
        ("recordings/{id}/sample?time=noon", 400, "not a time"),
        ("recordings/{id}/piece?start=0&end=10&speed=1", 400, "no sound"),
        ("export?format=csv&selection=some", 400, "selection"),
        ("recordings/{id}/gallery?label=first", 400, "label"),
        ("recordings/absent/comparison", 404, "not in the workspace"),
        ("export?format=doc&selection=kept", 400, "doc"),
    ],
)
def test_a_bad_request_is_told_its_cause(bench, client, path, status, cause):
    reply = client.get("/_editor/" + path.format(id=plant(bench.workspace).id))
    assert reply.status_code == status
    assert cause in reply.json["message"]


@pytest.mark.parametrize(
    ("bounds", "status"), [([9, 9], 400), ([-9, -1], 200), ([10**6, 10**7], 200)]
)
def test_a_plot_of_no_region_is_refused_or_blank(bench, client, bounds, status):
    asked = {"channels": ["acc_x"], "instances": [[plant(bench.workspace).id, *bounds]]}
    assert client.post("/_editor/plots", json=asked).status_code == status


def test_an_odd_name_stays_text_in_the_download_header(bench, client):
    entry = plant(bench.workspace, name='é"; x=\r\n1.csv')
    reply = client.get(f"/_editor/export?format=csv&selection=kept&recording={entry.id}")
    assert reply.headers["Content-Disposition"].isascii()
    assert "\n" not in reply.headers["Content-Disposition"]


def test_a_port_in_use_is_a_clear_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        serve(
            [],
            host="127.0.0.1",
            port=taken.getsockname()[1],
            workspace=tmp_path,
            open_browser=False,
        )


def test_the_open_recording_is_searched_before_the_rest_of_a_drop(bench, client, monkeypatch):
    searched, gate = [], threading.Event()

    def propose(workspace, _teachers, key, _progress, **_):
        searched.append(key)
        with workspace.writing() as db:
            searches.record(db, key, {})

    monkeypatch.setattr(proposals, "propose", propose)
    bench.jobs.submit(Job(("blocking", ""), lambda _: gate.wait(), Urgency.PROPOSAL))
    first, second, shown = (bench.take_file(BytesIO(own_channels()), f"{n}.csv") for n in "abc")
    client.get("/_editor/status", query_string={"recording": shown})
    gate.set()
    bench.jobs.wait()
    assert searched == [shown, first, second]


def test_an_export_is_sent_from_disk_with_its_losses_or_refused_with_the_cause(
    client, bench, monkeypatch
):
    entry = plant(bench.workspace, [(0, 900, "accepted"), (10, 20, "proposed")])
    address = f"/_editor/export?recording={entry.id}&selection=kept&format="
    monkeypatch.setattr("layouts.routes.api.EXPORT_MEMORY", 1000)
    reply = client.get(address + "label-column")
    assert (reply.content_length, reply.data.count(b"\n")) == (len(reply.data), entry.samples + 1)
    assert "one label for a sample" in reply.headers["Export-Problems"]
    monkeypatch.setattr("extract_engine.formats.labels.sample_writers.MOST_PADDING_BYTES", 1000)
    refusal = client.get(address + "instances")
    assert (refusal.status_code, "from sample 0 to 900" in refusal.json["message"]) == (400, True)


def test_scripts_keep_their_type_where_the_system_calls_them_plain_text(client, monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".mjs", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    paths = [*re.findall(r'(?:src|href)="(/[^"]+)"', client.get("/").text), "/_scripts/1/main.mjs"]
    found = {(PurePath(urlsplit(own).path).suffix, client.get(own).mimetype) for own in paths}
    assert found == {
        *((".js", "text/javascript"), (".mjs", "text/javascript")),
        *((".css", "text/css"), (".svg", "image/svg+xml")),
    }


def test_no_page_may_frame_the_app_unless_a_notebook_started_it(client):
    assert "frame-ancestors 'none'" in client.get("/").headers["Content-Security-Policy"]
