"""The line at the foot of the page, where messages cover nothing."""

from dash import html
from dash.development.base_component import Component

from .controls import attributes, button, command_button

WARMING = "The engine is starting. The first time after installing, that takes a minute."


def layout() -> Component:
    busy: list[Component | str] = [
        "Finding instances",
        html.Progress(id="busy-bar", **attributes(aria_label="Progress of the search")),
        command_button("cancel", "Cancel", kind="small"),
        html.Small(WARMING, id="warming", hidden=True),
    ]
    sampling = [
        button("", "sample-count", kind="small"),
        button("Pause", "pause-sample", kind="small"),
    ]
    recutting = attributes(data_command="recut", hidden="hidden")
    dropouts = attributes(data_command="exclude-dropouts", hidden="hidden")
    return html.Footer(
        [
            html.Div(busy, id="busy", hidden=True),
            html.Div(sampling, id="sample-bar", className="row", hidden=True),
            html.Div(id="remark", hidden=True),
            button("Re-cut accepted regions to it", "offer-recut", kind="small", **recutting),
            html.Button(
                html.Span(), id="do-exclude-dropouts", className="button small", **dropouts
            ),
            html.Div(id="offers", className="row"),
            html.Div(id="toasts", role="status"),
        ],
        className="messages",
    )
