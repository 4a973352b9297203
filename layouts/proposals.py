"""What the search is told. assets/editor/page/searching.mjs adds the switches, and sends it."""

import json
from typing import Any

from dash import Input, Output, State, callback, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from extract_engine.workspace.lengths import duration_text, length_text

from .controls import attributes, choice, command_button, field, group, panel

UNITS = ["seconds", "samples"]
MARKS = {
    "": "anywhere in its instance",
    "start": "at the start",
    "middle": "in the middle",
    "end": "at the end",
    "peak": "on the peak",
}
Search = dict[str, Any]  # see publishSettings in assets/editor/server/sync.mjs


def layout() -> Component:
    length = html.Div(
        [_bound("shortest", "Shortest length"), "to", _bound("longest", "Longest length")],
        className="row",
    )
    unit = dcc.RadioItems(["samples"], "samples", id="length-unit", inline=True)
    from_region = command_button("take-length", "From region", kind="small quiet")
    tuning = [command_button("fewer", "Fewer"), command_button("more", "More")]
    options = [
        html.Summary("Length, count and method"),
        html.Div([group("Event length", length, unit), from_region], className="length"),
        field("About how many", dcc.Input(id="count", placeholder="not known", autoComplete="off")),
        group("Method", html.Div(id="method", className="row")),
    ]
    body = [
        field("Each mark is", choice("marks-at", "Where in an instance each mark is", MARKS)),
        command_button("propose", "Propose", kind="primary"),
        html.Div(tuning, className="row even"),
        html.Div(id="auto-update"),
        html.Div(id="learning", hidden=True),
        html.Div(id="readings"),
        html.Details(options, id="search-options"),
    ]
    return panel("Proposals", body, name="proposals for-editor")


def _bound(name: str, title: str) -> Component:
    box = dcc.Input(id=name, placeholder="auto", autoComplete="off", inputMode="numeric")
    return html.Label([html.Span(title, className="unseen"), box])


def _per_unit(search: Search, unit: str) -> float:
    return float(search["rate"]) if unit == "seconds" and search["rate"] else 1.0


@callback(
    Output("shortest", "value"),
    Output("longest", "value"),
    Output("length-unit", "options"),
    Output("length-unit", "value"),
    Output("count", "value"),
    Input("search", "data"),
    Input("length-unit", "value"),
    State("length-unit", "options"),
    State("shortest", "value"),
    State("longest", "value"),
    State("count", "value"),
    prevent_initial_call=True,
)
def fill_form(search: Search | None, unit: str, offered: list[Any], *typed: str) -> tuple[Any, ...]:
    if not search:
        raise PreventUpdate
    units = UNITS if search["rate"] else UNITS[1:]
    options = [{"label": each, "value": each, "disabled": each not in units} for each in UNITS]
    # Writing back an unchanged unit could undo a click that was made meanwhile.
    chosen: tuple[Any, Any] = (no_update, no_update)
    if options != offered:
        chosen = options, (unit := units[0])
    shown = {
        each: [length_text(size, _per_unit(search, each)) for size in search["length"] or []]
        for each in units
    }
    if ctx.triggered_id == "length-unit":  # numbers typed just before the unit was chosen stay
        bounds = list(typed[:2])
        return *(shown[unit] if bounds in shown.values() else bounds), *chosen, typed[2]
    return *(shown[unit] or ["", ""]), *chosen, str(search["count"] or "")


@callback(Output("readings", "children"), Input("outcome", "data"))
def offer_readings(outcome: dict[str, Any] | None) -> Component | None:
    if not outcome or not outcome["readings"]:
        return None
    choices = [
        html.Button(
            f"{duration_text(reading['typical'], outcome['rate'])} × {reading['count']:,}",
            className="button small",
            **attributes(data_length=json.dumps(reading["length"])),
        )
        for reading in outcome["readings"]
    ]
    return group("Or is the event about…", html.Div(choices, className="row wraps"))
