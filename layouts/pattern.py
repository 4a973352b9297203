"""What the engine has learned: the pattern by channel, and the instances overlaid."""

from typing import Any

from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from . import figures
from .context import call_script, workbench
from .controls import attributes, button, command_button, panel

SPECTROGRAM = "The mean of the instances’ spectrograms"
WAVEFORM = "The typical waveform and its spread, with the selected instance and the seed"
STUDY = "Show the pattern of the whole study, and not of this recording alone"
Shown = dict[str, Any]  # see publishPicture in assets/editor/pattern/evidence.mjs


def layout() -> Component:
    """assets/editor/pattern/pattern.mjs fills the first panel, and sonograms.mjs a sound's."""
    drawing = [
        html.P(id="waveform-name", className="caption name"),
        html.Canvas(id="waveform", role="img", **attributes(aria_label=WAVEFORM)),
        html.P(id="typical-sound-name", className="caption name for-sound"),
        html.Canvas(
            id="typical-sound",
            className="for-sound",
            role="img",
            **attributes(aria_label=SPECTROGRAM),
        ),
        html.Div(
            [html.Span(id=f"pattern-{name}") for name in ("start", "length", "end")],
            className="event-axis",
        ),
        html.Div(id="pattern-labels", className="swatches"),
        html.Div(id="traits", role="group", **attributes(aria_label="What the search relies on")),
        html.Div(
            [
                html.Span("typical"),
                html.Span("selected", className="selection"),
                html.Span("seed", className="seed"),
            ],
            className="legend",
        ),
        html.P(id="pattern-remark", className="caption"),
    ]
    body = [html.P(id="pattern-caption", className="caption"), html.Div(drawing, id="pattern")]
    whole = button("Study", "pattern-scope", kind="small quiet", title=STUDY, hidden=True)
    tools = [whole, command_button("save-pattern")]
    return html.Aside(
        [
            panel("Learned pattern", body, name="pattern", tools=tools),
            panel("Least sure instances", [html.Div(id="sounds")], name="sounds for-sound"),
            html.Details(
                [
                    html.Summary("Instances, overlaid", id="overlay-opener"),
                    html.Div(id="overlay-body"),
                ],
                className="panel overlay",
            ),
        ],
        id="explanation",
        className="side right",
        **attributes(aria_label="Pattern"),
    )


@callback(
    Output("overlay-body", "children"),
    Input("overlay-opener", "n_clicks"),
    prevent_initial_call=True,
)
def add_overlay(clicks: int) -> list[Component]:
    """Loading Plotly takes the browser a second, so it waits until it is wanted."""
    if clicks > 1:
        raise PreventUpdate
    config: Any = {"displayModeBar": False, "doubleClick": False, "showTips": False}
    graph = dcc.Graph(id="overlay", figure=figures.blank(), config=config, responsive=True)
    return [html.P(id="overlay-caption", className="caption name"), graph]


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
    if not shown or picture is None or picture.kind != "interval":
        return figures.blank(), ""
    channels = workbench().channels(shown["recording"])
    channel = (chosen or {}).get(
        shown["recording"], max(picture.shares, key=picture.shares.__getitem__)
    )
    if channel >= len(channels.names):
        raise PreventUpdate
    instances = workbench().instances(shown["recording"], picture.label)
    if not instances:
        return figures.blank(), ""
    figure = figures.overlay(channels.column(channel), instances, extra, shown["colour"])
    hint = "The seed is dotted" if any(own.pinned for own in instances) else "Click an odd one"
    return figure, f"{hint}. On {channels.names[channel]}"


call_script("pickInstance", Input("overlay", "clickData"))
