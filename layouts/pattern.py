"""What the engine has learned: the pattern, the channels that matter, the instances overlaid."""

from typing import Any

from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from . import figures
from .context import call_script, workbench
from .controls import attributes, button, command_button, panel
from .markup import plain

MOST_SHARES = 4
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
            [html.Span("start"), html.Span(id="pattern-length"), html.Span("end")],
            className="event-axis",
        ),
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
            html.Div(id="later-panels"),
        ],
        id="explanation",
        className="side right",
        **attributes(aria_label="Pattern"),
    )


@callback(Output("later-panels", "children"), Input("started", "data"), prevent_initial_call=True)
def add_panels(_started: bool) -> list[Component]:
    """Loading Plotly takes the browser a second, which the editor should not wait for."""
    overlay = [html.P(id="overlay-caption", className="caption name"), _graph("overlay")]
    return [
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
        className="share",
        title=f"Show {name}, and draw the instances on it",
        **attributes(data_channel=channel),
    )


@callback(Output("shares", "children"), Input("picture", "data"))
def show_shares(shown: Shown | None) -> Any:
    picture = workbench().pictures.get((shown or {}).get("key", ""))
    if not shown or picture is None:
        return plain([])
    names = workbench().channels(shown["recording"]).names
    ranked = picture.ranked_channels()[:MOST_SHARES]
    return plain([_share(names[place], place, share, ranked[0][1]) for place, share in ranked])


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
    channels = workbench().channels(shown["recording"])
    channel = (chosen or {}).get(
        shown["recording"], max(picture.shares, key=picture.shares.__getitem__)
    )
    if channel >= len(channels.names):
        raise PreventUpdate
    instances = workbench().instances(shown["recording"], shown["label"])
    figure = figures.overlay(channels.column(channel), instances, extra, shown["colour"])
    hint = "The seed is dotted" if any(own.pinned for own in instances) else "Click an odd one"
    return figure, f"{hint}. On {channels.names[channel]}"


call_script("pickInstance", Input("overlay", "clickData"))
