"""The window that previews a label file. assets/editor/files/importing.mjs fills it."""

from dash import Input, dcc, html
from dash.development.base_component import Component

from .context import call_script
from .controls import button, command_button, dialog, group
from .reading import pane

FORMATS = (
    "The label CSV, Audacity, Raven, BirdNET, ELAN, Praat, BORIS, BIDS, MNE, EDF+, WFDB, Label "
    "Studio, Edge Impulse, TRAINSET, or any table of times. A label file can also be dropped on "
    "the page. Imported rows keep their own status."
)
STATUSES = {
    "weak": "Weak labels: the event is somewhere in here",
    "accepted": "Exact instances or points",
    "second": "A second opinion, to compare with mine",
}
UNITS = {"": "Work it out", "samples": "Samples", "seconds": "Seconds"}


def window() -> Component:
    preview = [
        html.Div(id="import-remarks", className="remarks", role="status"),
        pane("In the file", "import-lines", "lines"),
        pane("As labels", "import-table", "cells"),
        pane("On the signal", "import-plot", "plot"),
    ]
    return dialog(
        "import-dialog",
        "Import or compare labels",
        [
            html.P(FORMATS, id="import-formats", className="caption"),
            html.Div(preview, id="import-preview"),
            html.Div(html.Strong(id="import-routes", role="status"), className="routes"),
            html.Div(id="import-extras", className="extras"),
            group("Take it as", dcc.RadioItems(STATUSES, "weak", id="import-status")),
            group(
                "Unit of plain numbers", dcc.RadioItems(UNITS, "", id="import-unit", inline=True)
            ),
        ],
        [
            html.Small(id="import-file", className="name"),
            html.Span(className="spacer"),
            command_button("import-labels", "Choose a file", kind="primary"),
            button("Open it as a recording", "open-as-recording", hidden=True),
            button("Skip this file", "skip-labels", hidden=True),
            button("Take all", "take-all-labels", hidden=True),
            button("Take the labels", "take-labels", kind="primary", hidden=True),
        ],
    )


call_script("chooseImport", Input("import-status", "value"), Input("import-unit", "value"))
