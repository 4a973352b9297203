"""The export window."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html
from dash.development.base_component import Component

from extract_engine.formats.labels.exporting import EXPORT_FORMATS

from .context import call_script
from .controls import button, command_button, dialog, group

SELECTIONS = {
    "kept": "All kept: accepted, proposed and excluded time",
    "accepted": "Accepted only",
    "everything": "Also rejected, weak and reviewed (label CSV)",
}
IN_SECONDS = ("audacity", "raven", "bids", "elan", "textgrid")
SUMMARY = "Download each label's count, rate and mean measurements"
NEEDS_RATE = "Needs a rate: click the summary in the top bar"


def window() -> Component:
    what = [
        group("Regions", dcc.RadioItems(SELECTIONS, "kept", id="export-selection")),
        group("From", dcc.RadioItems({}, "one", id="export-scope")),
        html.Div(html.Div(id="export-channels", className="row"), id="export-measuring"),
        html.Div(id="export-authors"),
    ]
    return dialog(
        "export-dialog",
        "Export labels",
        [
            group("Format", dcc.RadioItems(_formats(timed=True), "csv", id="export-format")),
            html.Div(what),
        ],
        [
            html.Div([html.Small(id="export-summary"), html.P(id="export-left")]),
            html.Span(className="spacer"),
            button("Summary", "export-summary-file", hidden=True, title=SUMMARY),
            command_button("report", "Report"),
            command_button("download", "Download", kind="primary"),
        ],
    )


def _formats(*, timed: bool) -> Any:
    options = []
    for key, each in EXPORT_FORMATS.items():
        disabled = key in IN_SECONDS and not timed
        label = html.Div([each.title, html.Small(NEEDS_RATE if disabled else each.description)])
        options.append({"value": key, "label": label, "disabled": disabled})
    return options


@callback(
    Output("export-format", "options"),
    Output("export-format", "value"),
    Input("timed", "data"),
    State("export-format", "value"),
    prevent_initial_call=True,
)
def offer_formats(timed: bool, chosen: str) -> tuple[Any, str]:
    return _formats(timed=timed), chosen if timed or chosen not in IN_SECONDS else "csv"


call_script(
    "chooseExport",
    Input("export-format", "value"),
    Input("export-selection", "value"),
    Input("export-scope", "value"),
    at_start=True,
)
