"""What the browser is sent: few components for Dash, and scripts that are fetched once."""

import json
from urllib.request import urlopen

from dash import dcc, html

from app import create_app
from layouts.markup import plain
from layouts.pattern import add_overlay
from layouts.routes import scripts


def components(described):
    """Those that Dash will find, which are the ones under `children`."""
    if isinstance(described, list):
        return [found for child in described for found in components(child)]
    if not isinstance(described, dict):
        return []
    return [described, *components(described["props"].get("children"))]


def test_only_what_a_callback_can_reach_stays_a_component():
    inner = [html.B("x", id="script"), html.Button(id="pressed"), dcc.Store(id="kept")]
    page = html.Div([html.P(inner, id="filled"), html.Button(id={"key": 1}), "<i>"])
    described = plain(page, {"filled": {"children"}, "pressed": {"n_clicks"}})
    kept = [each["props"] for each in components(described) if each["type"] != "Plain"]
    assert [each["id"] for each in kept] == ["filled", "pressed", "kept", {"key": 1}]
    assert [each["id"] for each in kept if each.get("disable_n_clicks")] == ["filled"]
    assert described["props"]["nodes"] == [
        {"tag": "div", "props": {}, "in": [{"child": 0}, {"child": 1}, "<i>"]}
    ]


def test_every_id_that_a_callback_names_is_a_component(server):
    def fetch(name):
        with urlopen(f"{server.url}/_dash-{name}") as reply:
            return json.load(reply)

    named = set()
    for callback in fetch("dependencies"):
        named |= {each["id"] for each in callback["inputs"] + callback["state"]}
        written = [*callback.get("running", {}).get("running", ())]
        if not callback["no_output"]:
            written += callback["output"].strip(".").split("...")
        named |= {each.partition(".")[0] for each in written}
    later = plain(add_overlay(1), {"overlay-caption": set()})
    present = {str(each["props"].get("id")) for each in components([fetch("layout"), later])}
    assert {name for name in named - present if not name.startswith("{")} == set()


def test_a_changed_script_gets_a_new_address(bench, tmp_path, monkeypatch):
    monkeypatch.setattr(scripts, "MODULES", tmp_path)
    client, addresses = create_app(bench).server.test_client(), set()
    for text in ("// one", "// two"):
        (tmp_path / "main.mjs").write_text(text)
        reply = client.get("/_scripts/main.mjs", follow_redirects=True)
        assert (reply.text, reply.mimetype) == (text, "text/javascript")
        assert reply.cache_control.immutable
        addresses.add(reply.request.path)
    assert len(addresses) == 2
