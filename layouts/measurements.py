"""The strip that plots a measurement, and the summary. assets/editor/measuring/ fills them."""

from dash import html
from dash.development.base_component import Component

from .controls import attributes, button, choice, dialog, icon

PLOT = "The measurement over the whole recording. A click goes to that instance"


def switches() -> list[Component]:
    """For the table's toolbar."""
    return [
        _switch("in-samples", "number", "Show samples in the table, in place of times"),
        _switch("measure", "ruler", "Measure the instances"),
    ]


def _switch(component_id: str, icon_name: str, title: str) -> Component:
    about = attributes(aria_label=title, aria_pressed="false")
    return html.Button(
        icon(icon_name), id=component_id, className="button bare", title=title, **about
    )


def strip() -> Component:
    bar = [
        choice("plotted", "The measurement to plot", {}),
        html.Small(id="plotted-facts", className="name"),
        html.Span(className="spacer"),
        html.Div(id="measured-channels", className="row"),
        button("Summary", "open-summary", kind="small"),
    ]
    plot = html.Canvas(id="trend", role="img", **attributes(aria_label=PLOT))
    return html.Div([html.Div(bar, className="row"), plot], id="measuring", hidden=True)


def window() -> Component:
    return dialog(
        "summary-dialog",
        "Summary of the measurements",
        [
            html.Div(id="summary-tables"),
            html.Div(id="summary-remarks", className="remarks", role="status"),
        ],
        [
            html.Small("Of accepted and proposed instances. Excluded time does not count."),
            html.Span(className="spacer"),
            button("Download for each recording", "save-summary", kind="primary"),
        ],
    )
