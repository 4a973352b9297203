"""The bar above the signal that plays it and sets its spectrogram."""

from dash import html
from dash.development.base_component import Component

from .controls import choice, command_button

SPEEDS = {"2": "2×", "1": "1×", "0.5": "½×", "0.25": "¼×", "0.1": "1/10×", "0.05": "1/20×"}


def layout() -> Component:
    playing = [
        command_button("play"),
        command_button("loop"),
        choice("speed", "Speed. A slowed sound is lower, so ultrasound can be heard", SPEEDS),
        html.Span(id="playhead-time", className="caption"),
    ]
    stepping = ("frame-back", "frame-on", "start-here", "end-here")
    return html.Div(
        [
            html.Div(playing, className="row for-playing"),
            html.Div([command_button(name) for name in stepping], className="cluster for-video"),
            html.Span(className="spacer"),
            html.Div(
                command_button("clear-band"), id="spectrogram-controls", className="row sound"
            ),
        ],
        id="media-bar",
        className="row",
    )
