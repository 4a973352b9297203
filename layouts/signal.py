"""The signal and the strips that share its time axis. assets/editor/ draws all of them."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from . import media_bar
from .controls import attributes, command_button, opener


def layout() -> Component:
    zooming = [command_button(name) for name in ("zoom-out", "zoom-in", "zoom-region", "fit")]
    paging = [
        command_button("channels-up"),
        html.Span(id="channel-page"),
        command_button("channels-down"),
    ]
    scaling = [command_button(f"lane-{name}") for name in ("out", "in", "fit")]
    choose = opener(
        "channel-dialog",
        "Filter, derive and arrange channels",
        "sliders",
        "Channels",
        kind="small quiet",
    )
    weak_help = "Drag for a span, and only spans are searched. Click for a mark in an instance."
    return html.Div(
        [
            media_bar.layout(),
            html.Canvas(id="overview-content", className="track overview"),
            *_strip(
                "overview", zooming, "The whole recording, green where reviewed. Drag to move."
            ),
            *_strip("ruler", [choose, command_button("spectrogram")], "Time. Drag to pan."),
            *_strip("weak", ["Weak labels"], weak_help),
            *_strip("second", ["Second opinion"], "The other label file’s instances"),
            *_strip("sound", [_picture("frequencies")], "The spectrogram"),
            _picture("band", "track sound"),
            html.Div(
                [
                    html.Div(html.Div(paging, id="channel-pager"), id="caption-rows"),
                    html.Div(id="lane-names"),
                    html.Div(scaling, id="lane-tools"),
                ],
                className="gutter lanes",
            ),
            _picture("ghost", "track lanes"),
            _picture("lanes", "track lanes"),
            *_strip(
                "match",
                [command_button("features", "Match", kind="small quiet")],
                "How well an instance centred here would fit",
            ),
            *_strip(
                "features",
                [html.Div(id="bands")],
                "Where each of the pattern's rows occurs",
            ),
            html.Canvas(
                id="regions",
                tabIndex=0,
                role="img",
                **attributes(aria_label="The signal and its regions, which the table below lists"),
            ),
            _picture("playhead", "track"),
        ],
        id="stage",
    )


def _picture(name: str, kind: str = "") -> Component:
    return html.Canvas(id=name, className=kind, **attributes(aria_hidden="true"))


def _strip(name: str, gutter: list[Any], title: str) -> list[Component]:
    canvas = html.Canvas(
        id=name, className=f"track {name}", title=title, role="img", **attributes(aria_label=title)
    )
    return [html.Div(gutter, className=f"gutter {name}"), canvas]
