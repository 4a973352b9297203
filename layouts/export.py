"""The export window."""

from typing import Any

from dash import Input, dcc, html
from dash.development.base_component import Component

from extract_engine.formats.labels.exporting import EXPORT_FORMATS

from .context import call_script
from .controls import command_button, dialog, group

SELECTIONS = {
    "kept": "All kept: accepted and proposed",
    "accepted": "Accepted only",
    "everything": "Also rejected and weak (label CSV)",
}
SCOPES = {"one": "This recording", "all": "All recordings"}


def window() -> Component:
    formats: Any = [
        {"value": key, "label": html.Div([each.title, html.Small(each.description)])}
        for key, each in EXPORT_FORMATS.items()
    ]
    what = [
        group("Regions", dcc.RadioItems(SELECTIONS, "kept", id="export-selection")),
        group("From", dcc.RadioItems(SCOPES, "one", id="export-scope")),
    ]
    return dialog(
        "export-dialog",
        "Export labels",
        [group("Format", dcc.RadioItems(formats, "csv", id="export-format")), html.Div(what)],
        [
            html.Small(id="export-summary"),
            html.Span(className="spacer"),
            command_button("download", "Download", kind="primary"),
        ],
    )


call_script(
    "chooseExport",
    Input("export-format", "value"),
    Input("export-selection", "value"),
    Input("export-scope", "value"),
    at_start=True,
)
