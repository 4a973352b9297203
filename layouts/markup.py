"""Sends what no callback touches as plain markup, which assets/markup.js renders.

Dash visits each of its components at every step of every callback. With the page's 900 elements
as components, that took the browser seconds at each load and held up the next key after each edit.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, ClassVar

from dash import Dash
from dash.development.base_component import Component

Used = Mapping[str, set[str]]  # by id, the properties that callbacks read or write


class PlainDash(Dash):
    _first: ClassVar["PlainDash | None"] = None

    def take_callbacks(self) -> None:
        """Dash gives them to the first app that it sets up, but a notebook may start several."""
        if (first := PlainDash._first) is None:
            PlainDash._first = self
        else:
            self.callback_map = dict(first.callback_map)
            self._callback_list = list(first._callback_list)
            self._inline_scripts = list(first._inline_scripts)
        with self.server.test_request_context():
            self._setup_server()  # type: ignore[no-untyped-call]

    def get_layout(self) -> Any:
        used = defaultdict(set)
        for callback in self.callback_map.values():
            for each in (*callback["inputs"], *callback["state"]):
                used[each["id"]].add(each["property"])
            for output in _listed(callback["output"]):
                used[output.component_id_str()].add(output.component_property)
        return plain(self.layout, used)


def plain(children: Any, used: Used | None = None) -> dict[str, Any]:
    """The same elements, as one component. Those that Dash must know of are its children."""
    kept: list[dict[str, Any]] = []

    def describe(node: Any) -> Any:
        if not isinstance(node, Component):
            return node
        described = node.to_plotly_json()  # type: ignore[no-untyped-call]
        props = described["props"]
        is_html, name = described["namespace"] == "dash_html_components", props.get("id")
        inner = _listed(props.get("children"))
        if is_html and not isinstance(name, dict) and name not in (used or {}):
            props.pop("children", None)
            return {"tag": described["type"].lower(), "props": props, "in": [*map(describe, inner)]}
        if any(isinstance(child, Component) for child in inner):
            props["children"] = plain(inner, used)
        if is_html and used and isinstance(name, str) and "n_clicks" not in used[name]:
            props["disable_n_clicks"] = True  # or each click within it is a step for Dash
        kept.append(described)
        return {"child": len(kept) - 1}

    nodes = [describe(child) for child in _listed(children)]
    return {"namespace": "markup", "type": "Plain", "props": {"nodes": nodes, "children": kept}}


def _listed(value: Any) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]
