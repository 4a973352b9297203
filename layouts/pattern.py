"""What the engine has learned: the pattern, the channels that matter, the instances overlaid."""

from typing import Any

from dash import ALL, Input, Output, State, callback, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from . import figures
from .context import cache, call_script, workbench
from .controls import attributes, clicked_key, command_button, panel

MOST_SHARES = 6
WAITING = {
    "empty": "The pattern appears here once there are instances.",
    "working": "Learning the pattern…",
}
Shown = dict[str, Any]  # see publishPicture in assets/editor/evidence.mjs


def layout() -> Component:
    return html.Aside(id="explanation", className="side right", **attributes(aria_label="Pattern"))


@callback(Output("explanation", "children"), Input("started", "data"), prevent_initial_call=True)
def add_panels(_started: bool) -> list[Component]:
    """Loading Plotly takes the browser a second, which the editor should not wait for."""
    legend = html.Div(
        [html.Span("chance"), html.Span(className="ramp"), html.Span("in every instance")],
        className="legend",
    )
    heatmap = [
        html.P(id="pattern-caption", className="caption"),
        _graph("heatmap"),
        legend,
    ]
    overlay = [html.P(id="overlay-caption", className="caption name"), _graph("overlay")]
    return [
        dcc.Store(id="overlay-channel"),
        panel("Learned pattern", heatmap, name="pattern", tools=[command_button("save-pattern")]),
        panel("Channels that matter", [html.Div(id="shares")], name="shares"),
        panel("Instances, overlaid", overlay, name="overlay"),
    ]


def _graph(name: str) -> Component:
    config: Any = {"displayModeBar": False, "doubleClick": False, "showTips": False}
    return dcc.Graph(id=name, figure=figures.blank(), config=config, responsive=True)


def _share(name: str, channel: int, share: float, largest: float) -> Component:
    bar = html.Span(className="bar", style={"width": f"{share / largest:.0%}"})
    return html.Button(
        [html.Span(name, className="name"), html.Span(bar), html.Span(f"{share:.0%}")],
        id={"type": "share", "key": channel},
        className="share",
        title=f"Show {name}, and overlay the instances on it",
        **attributes(data_channel=channel),
    )


@callback(
    Output("heatmap", "figure"),
    Output("pattern-caption", "children"),
    Output("shares", "children"),
    Input("picture", "data"),
)
def show_pattern(shown: Shown | None) -> tuple[figures.Figure, str, list[Component]]:
    shown = shown or {"state": "empty"}
    picture = workbench().pictures.get(shown.get("key", ""))
    if picture is None:
        return figures.blank(), shown.get("message") or WAITING.get(shown["state"], ""), []
    if not picture.bands:
        return figures.blank(), "These regions have no shape in common yet.", []
    recording = workbench().recording(shown["recording"])
    key = f"heatmap/{shown['key']}/{shown['colour']}"
    if (heatmap := cache.get(key)) is None:
        heatmap = figures.heatmap(picture, recording, shown["colour"])
        cache.set(key, heatmap)
    ranked = picture.ranked_channels()[:MOST_SHARES]
    shares = [
        _share(recording.channels[channel], channel, share, ranked[0][1])
        for channel, share in ranked
    ]
    if picture.instances == 1:
        return (
            heatmap,
            "Each row is a shape. Colour shows when it occurs in the one instance.",
            shares,
        )
    whose = f"the {picture.instances:,} instances"
    return heatmap, f"Each row is a shape. Colour shows when {whose} share it.", shares


@callback(
    Output("overlay-channel", "data"),
    Input({"type": "share", "key": ALL}, "n_clicks"),
    State("recording", "data"),
    prevent_initial_call=True,
)
def choose_channel(_clicks: list[int], recording_id: str) -> dict[str, int]:
    return {recording_id: clicked_key()}


@callback(
    Output("overlay", "figure"),
    Output("overlay-caption", "children"),
    Input("picture", "data"),
    Input("overlay-extra", "data"),
    Input("overlay-channel", "data"),
)
def show_instances(
    shown: Shown | None, extra: str | None, chosen: dict[str, int] | None
) -> tuple[figures.Figure, str]:
    picture = workbench().pictures.get((shown or {}).get("key", ""))
    if not shown or picture is None:
        return figures.blank(), ""
    recording = workbench().recording(shown["recording"])
    channel = (chosen or {}).get(
        shown["recording"], max(picture.shares, key=picture.shares.__getitem__)
    )
    if channel >= len(recording.channels):
        raise PreventUpdate
    instances = workbench().instances(shown["recording"], shown["label"])
    figure = figures.overlay(recording, channel, instances, extra, shown["colour"])
    hint = "The seed is dotted" if any(own.pinned for own in instances) else "Click an odd one"
    return figure, f"{hint}. On {recording.channels[channel]}"


call_script("pickInstance", Input("overlay", "clickData"))
